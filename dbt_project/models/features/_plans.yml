models:
  - name: features_promo_history
    description: Past promotions. One row per series and origin.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]
    columns:
      - name: promos_*
        description: Periods on promotion among the last *.

  - name: features_promo_response
    description: Demand on and off promotion. One row per series and origin.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]
    columns:
      - name: mean_on_promo_*
        description: Mean demand on promotion over the last * periods.
        config: {meta: {in_units: true}}
      - name: mean_off_promo_*
        description: Mean demand off promotion over the last * periods.
        config: {meta: {in_units: true}}
      - name: since_promo
        description: Periods since the last promotion.

  - name: features_promo_plan
    description: The whole promotion plan. One row per series and origin.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]
    columns:
      - name: promo_at_*
        description: Promotion planned at horizon *.
        config: {meta: {recursive: false}}
      - name: promos_planned
        description: Promotions planned within the horizon.
        config: {meta: {recursive: false}}

  - name: features_promo_window
    description: Promotions around the target. One row per series, origin and horizon.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]
    columns:
      - name: promo
        description: Promotion in the target period.
      - name: promo_before
        description: Promotion in the period before the target.
      - name: promo_after
        description: Promotion in the period after the target.
      - name: promo_cycle_before
        description: Promotion a week before the target (two periods, unless data is daily).
      - name: promos_lately
        description: Promotions in the 7 periods before the target.
      - name: promos_until
        description: Promotions between the origin and the target.
      - name: promos_in_horizon
        description: Promotions planned within the horizon.
        config: {meta: {recursive: false}}

  - name: features_price_history
    description: Past prices. One row per series and origin.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]
    columns:
      - name: last_price
        description: Price at the origin.
      - name: price_against_mean_*
        description: Price against its mean over the last * periods.
      - name: price_against_peak
        description: Price against its recent highest.
      - name: price_against_*
        description: Price against the mean of the * group.

  - name: features_price_window
    description: The planned price. One row per series, origin and horizon.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]
    columns:
      - name: price
        description: Price in the target period.
      - name: planned_against_mean_*
        description: Planned price against the mean of the last * periods.
      - name: planned_against_last
        description: Planned price against the price at the origin.
      - name: price_change
        description: Planned price against that of a cycle earlier.

  - name: features_known
    description: Columns that are known ahead. One row per series, origin and horizon.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]
    columns:
      - name: plan_*
        description: The * planned for the target period.
      - name: plan_*_before
        description: The * planned for the period before the target.
      - name: plan_*_after
        description: The * planned for the period after the target.
      - name: plan_*_against_usual
        description: The planned * against the series' usual value.
      - name: plan_*_effect
        description: What the planned * does to demand, going by the series' past.
      - name: open_share
        description: The share of the target period in which the series is open.
      - name: open_share_before
        description: Whether the series is open in the period before the target.
      - name: open_share_after
        description: Whether the series is open in the period after the target.

  - name: features_plan_effects
    description: The series' response to its plan. One row per series, origin and horizon.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]
    columns:
      - name: promo_effect
        description: What the planned promotion does to demand, going by the series' past.
      - name: price_effect
        description: What the planned price does to demand, going by the series' past.
