models:
  - name: origin_features
    description: One row per series and origin, with the features that all horizons share.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]

  - name: target_features
    description: One row per series, origin and horizon, with the features that line up with the target.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]

  - name: feature_rows
    description: One row per series, origin and horizon, with every feature in the catalog.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]
    columns:
      - name: actual
        description: Units in the target period. NULL after the cutoff, or where unknown.
      - name: baseline_units
        description: The baseline's forecast, or the level where the objective is not robust.
      - name: level_noise
        description: The mean change from one cycle to the next, as a share of the level.
      - name: level_zero_share
        description: The share of recent periods without a sale.
      - name: label_units
        description: What the models learn, which is `actual` with outliers capped, as if open all period.
      - name: open_part
        description: The share of the target period in which the series trades. It multiplies the forecast.
      - name: seasonal_naive
        description: Units one season before the target, or else at the origin.
      - name: moving_average
        description: Mean demand over the level window, in units.
      - name: is_open
        description: False before a launch, after an end, and on a weekday on which the shop never trades.

  - name: feature_rows_of_totals
    description: One row per total, origin and horizon, with the columns of `feature_rows`.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]

  - name: total_rows
    description: One row per series and origin, labelled with the total over the periods to cover.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]

  - name: input_notes
    description: One row per note that a run prints about its input.
    data_tests: [shelfcast.grain: {arguments: {columns: [message]}}]

  - name: feature_catalog
    description: One row per feature.
    data_tests: [shelfcast.grain: {arguments: {columns: [name]}}]
    columns:
      - name: name
        description: The feature's column in the marts.
      - name: family
        description: The dbt model that computes it, without the prefix features_.
      - name: type
        description: number or category.
      - name: horizon
        description: all if every horizon shares the value, each if it lines up with the target.
      - name: meaning
        description: One line for people.
      - name: in_recursion
        description: False where forecasts fed back would mislead, as they are never zero and never vary.
