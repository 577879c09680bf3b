models:
  - name: origins
    description: One row per origin, with the share of series that training takes, and whether it is quick.
    data_tests: [shelfcast.grain: {arguments: {columns: [origin]}}]

  - name: horizons
    description: One row per horizon.
    data_tests: [shelfcast.grain: {arguments: {columns: [horizon]}}]

  - name: series_origins
    description: One row per series and origin that gets features.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]

  - name: targets
    description: One row per series, origin and horizon, for features that line up with the target.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]

  - name: series_groups
    description: One row per series, with an id for each of its groups.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id]}}]

  - name: price_spans
    description: One row per series and unbroken run of one price.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, first_period]}}]

  - name: demand_by_cycle
    description: One row per series and cycle, which ends at its origin. Feature windows run over these rows.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]
    columns:
      - name: y_*
        description: Demand on the target scale, * periods before the origin. NULL is unknown.
      - name: promo_*
        description: Promotion, * periods before the origin.
      - name: price
        description: The price at the origin.
      - name: is_origin
        description: Whether the marts need this row, or only later windows do.

  - name: plans_by_period
    description: One row per series and period around the targets, with running counts of promotions.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, period]}}]

  - name: shop_by_origin
    description: One row per origin, over all series.
    data_tests: [shelfcast.grain: {arguments: {columns: [origin]}}]

  - name: baselines
    description: One row per series and origin, with its level and moving average.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]

  - name: seasons
    description: One row per series and cycle, up to a year before the last target.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]
