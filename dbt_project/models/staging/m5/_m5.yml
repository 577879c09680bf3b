models:
  - name: stg_m5__calendar
    description: calendar.csv. One row per day.
    data_tests: [shelfcast.grain: {arguments: {columns: [period]}}]

  - name: stg_m5__period_names
    description: One row per way to name a day.
    data_tests: [shelfcast.grain: {arguments: {columns: [name]}}]

  - name: stg_m5__demand
    description: The wide sales file. One row per item, store and day that sold.
    data_tests: [shelfcast.grain: {arguments: {columns: [keys, period]}}]

  - name: stg_m5__plans
    description: sell_prices.csv. One row per item, store and week.
    data_tests: [shelfcast.grain: {arguments: {columns: [keys, period]}}]

  - name: stg_m5__series
    description: One row per item and store. Its place is its state.
    data_tests: [shelfcast.grain: {arguments: {columns: [keys]}}]

  - name: stg_m5__events
    description: One row per day, place and event or SNAP day.
    data_tests: [shelfcast.grain: {arguments: {columns: [place, period, name]}}]
