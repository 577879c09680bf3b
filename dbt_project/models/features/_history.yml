models:
  - name: features_lags
    description: Demand in single periods. One row per series and origin.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]
    columns:
      - name: lag_*
        description: Demand at lag *, where lag 1 is the origin.
        config: {meta: {in_units: true}}

  - name: features_rolling
    description: Means, spread and zero share. One row per series and origin.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]
    columns:
      - name: mean_*
        description: Mean demand over the last * periods.
        config: {meta: {in_units: true}}
      - name: decayed_mean_*
        description: Mean demand, with weights that halve every * periods.
        config: {meta: {in_units: true}}
      - name: spread_*
        description: Standard deviation of demand over the last * periods.
        config: {meta: {in_units: true, recursive: false}}
      - name: zero_share_*
        description: Share of the last * periods without a sale.
        config: {meta: {recursive: false}}

  - name: features_recency
    description: Time since a sale, and length of history. One row per series and origin.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]
    columns:
      - name: since_sale
        description: Periods since the last sale.
        config: {meta: {recursive: false}}
      - name: mean_when_sold
        description: Mean demand in periods that sold.
        config: {meta: {in_units: true, recursive: false}}
      - name: known_share
        description: Share of recent periods whose demand is known.

  - name: features_shape
    description: The shape of recent demand. One row per series and origin.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]
    columns:
      - name: peak
        description: Highest recent demand.
        config: {meta: {in_units: true, recursive: false}}
      - name: longest_zero_run
        description: Longest run of periods without a sale that reaches into the window.
        config: {meta: {recursive: false}}
      - name: variation
        description: Standard deviation of demand over its mean.
        config: {meta: {recursive: false}}
      - name: skew
        description: Skewness of recent demand.
        config: {meta: {recursive: false}}
      - name: trend
        description: Correlation of recent demand with time.
        config: {meta: {recursive: false}}
      - name: autocorrelation
        description: Correlation of demand with the period before.
        config: {meta: {recursive: false}}

  - name: features_weekday_profile
    description: Every weekday's mean. One row per series and origin.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]
    columns:
      - name: day_*_mean_*w
        description: Mean demand on the weekday * days before the origin, over * weeks.
        config: {meta: {in_units: true}}

  - name: features_same_weekday
    description: Demand on the target's weekday. One row per series, origin and horizon.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]
    columns:
      - name: weekday_mean_*w
        description: Mean demand on the target's weekday over the last * weeks.
        config: {meta: {in_units: true}}
      - name: weekday_lift
        description: The target's weekday against an average day.

  - name: features_target_lags
    description: Lags counted from the target. One row per series, origin and horizon.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]
    columns:
      - name: target_lag_*
        description: Demand * periods before the target.
        config: {meta: {in_units: true}}
      - name: target_lag_*_mean_*
        description: Mean demand up to * periods before the target, over * periods.
        config: {meta: {in_units: true}}

  - name: features_last_year
    description: Demand a year earlier. One row per series, origin and horizon that has such history.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]
    columns:
      - name: last_year
        description: Demand a year before the target.
        config: {meta: {in_units: true}}
      - name: last_year_week
        description: Mean demand in the week of the target, a year earlier.
        config: {meta: {in_units: true}}
      - name: last_year_lift
        description: How demand moved from the origin to the target, a year earlier.
      - name: "*_last_year_lift"
        description: How demand in the * group moved from the origin to the target, a year earlier.

  - name: features_series_drivers
    description: A series' own drivers. One row per series and origin.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]
    columns:
      - name: own_*_mean_*
        description: Mean * over the last * periods.
        config: {meta: {recursive: false}}
