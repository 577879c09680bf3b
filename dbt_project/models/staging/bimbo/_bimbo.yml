models:
  - name: stg_bimbo__demand
    description: train.csv. One row per delivery of a product in a week.
    data_tests: [shelfcast.grain: {arguments: {columns: [keys, period], file: train.csv}}]

  - name: stg_bimbo__requests
    description: test.csv, if it is there. One row per id.
    data_tests: [shelfcast.grain: {arguments: {columns: [id]}}]

  - name: stg_bimbo__products
    description: producto_tabla.csv with its names parsed. One row per product.
    data_tests: [shelfcast.grain: {arguments: {columns: [producto_id]}}]

  - name: stg_bimbo__clients
    description: cliente_tabla.csv, if it is there. One row per client.
    data_tests: [shelfcast.grain: {arguments: {columns: [cliente_id]}}]

  - name: stg_bimbo__series
    description: One row per combination of the five keys.
    data_tests: [shelfcast.grain: {arguments: {columns: [keys]}}]
