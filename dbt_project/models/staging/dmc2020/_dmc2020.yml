models:
  - name: stg_dmc2020__demand
    description: orders.csv, summed. One row per item and day that sold.
    data_tests: [shelfcast.grain: {arguments: {columns: [keys, period]}}]

  - name: stg_dmc2020__infos
    description: infos.csv. One row per item.
    data_tests: [shelfcast.grain: {arguments: {columns: [keys]}}]

  - name: stg_dmc2020__plans
    description: One row per item and day with a price paid or a promotion planned.
    data_tests: [shelfcast.grain: {arguments: {columns: [keys, period, promo]}}]

  - name: stg_dmc2020__series
    description: One row per item.
    data_tests: [shelfcast.grain: {arguments: {columns: [keys]}}]
