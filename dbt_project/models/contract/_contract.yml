models:
  - name: settings
    description: One row per setting, with its resolved value as JSON.
    data_tests: [shelfcast.grain: {arguments: {columns: [name]}}]

  - name: timeline
    description: "One row: the first and last period with demand, and the cutoff."
    data_tests: [shelfcast.grain: {arguments: {columns: []}}]

  - name: periods
    description: One row per period, with the date or number that users see.
    data_tests: [shelfcast.grain: {arguments: {columns: [period]}}]

  - name: series
    description: "One row per series: its keys and attributes (the attr_ columns), weight and lifetime."
    data_tests: [shelfcast.grain: {arguments: {columns: [series_key]}}]
    columns:
      - name: series_id
        description: Numbers the series in key order. It holds within one build only.
      - name: series_key
        description: The keys as one text. It holds across builds.
      - name: label_*
        description: Its supplier and its name, as text, where the settings name them.
      - name: weight
        description: Weight in training and in NWRMSLE.
      - name: unit_value
        description: What a unit is worth, for profit and value weights.
      - name: stock
        description: Units on hand at the cutoff. A negative figure counts as 0.
      - name: place
        description: Joins the series to its events and drivers.
      - name: row_count
        description: Rows of demand up to the cutoff.
      - name: sale_count
        description: Periods that sold before any backtest fold, by which a category is rare or not.
      - name: selling_share
        description: The share of its periods that sold, before any backtest fold.
      - name: mean_units
        description: Its mean demand since its first sale, before any backtest fold.
      - name: start_period
        description: Demand before this period is unknown, not zero.
      - name: first_sale
        description: The first period in which it sold.
      - name: has_like
        description: Whether it names another series, whose history it takes over.
      - name: history_start
        description: The start_period of what is learnt from, which may have been taken over from another series.
      - name: known_from
        description: A model for an earlier cutoff must not know that the series exists.
      - name: draw
        description: A fixed number from 0 to 1, by which series are sampled.

  - name: demand
    description: >-
      One row per series and period that has a record, up to the cutoff. NULL units are unknown, as in a
      stock-out.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, period]}}]

  - name: empty_shelves
    description: One row per series and period that the stock column shows as sold out.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, period]}}]

  - name: like_matches
    description: One row per series and key in which the name under `like` is found. Preference 1 is the one that is meant.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, key_number, other_id]}}]

  - name: like_links
    description: One row per series that replaces or resembles another.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id]}}]

  - name: like_sources
    description: One row per series that has a `like` and series down its chain, with the periods in which that one counts.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, depth]}}]

  - name: plan_sources
    description: One row per series and series whose plans it takes, which is mostly itself alone.

  - name: plans
    description: One row per series and period that has a promotion or a price.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, period]}}]

  - name: plan_visibility
    description: One row for promotions and one for prices, with how their past and their future are recorded.
    data_tests: [shelfcast.grain: {arguments: {columns: [plan]}}]

  - name: regular_prices
    description: One row per series whose prices end on a markdown.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id]}}]

  - name: known_values
    description: >-
      One row per series and period that has a value of a column known ahead, and per series and coming period.
      Each column has a twin that ends in _is_assumed.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, period]}}]

  - name: inferred_promos
    description: One row per series and period whose demand peaked as if promoted.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, period]}}]

  - name: events
    description: One row per place, period and event. The kind holiday is a day off, and benefit a pay-out day.
    data_tests: [shelfcast.grain: {arguments: {columns: [place, period, name, kind]}}]

  - name: drivers
    description: One row per place, period and driver, up to the cutoff.
    data_tests: [shelfcast.grain: {arguments: {columns: [place, period, driver]}}]

  - name: listed_rows
    description: One row per series and period to train on or to forecast.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, period]}}]
