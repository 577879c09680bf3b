models:
  - name: stg_favorita__demand
    description: train.csv. One row per store, item and day that sold.
    data_tests: [shelfcast.grain: {arguments: {columns: [keys, period], file: train.csv}}]

  - name: stg_favorita__requests
    description: test.csv, if it is there. One row per id.
    data_tests: [shelfcast.grain: {arguments: {columns: [id]}}]

  - name: stg_favorita__plans
    description: One row per store, item and day on promotion.
    data_tests: [shelfcast.grain: {arguments: {columns: [keys, period]}}]

  - name: stg_favorita__series
    description: One row per store and item, with items.csv and stores.csv. Perishables weigh 1.25.
    data_tests: [shelfcast.grain: {arguments: {columns: [keys]}}]

  - name: stg_favorita__events
    description: holidays_events.csv. One row per store, day and event that applies there.
    data_tests: [shelfcast.grain: {arguments: {columns: [place, period, name, kind]}}]

  - name: stg_favorita__drivers
    description: oil.csv and transactions.csv. One row per driver, place and day.
    data_tests: [shelfcast.grain: {arguments: {columns: [driver, place, period]}}]
