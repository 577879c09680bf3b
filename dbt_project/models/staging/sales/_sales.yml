models:
  - name: sales_import
    description: Reads the user's files into Parquet. One row per remark on what it understood.
    # `python -m train` imports the files before it starts dbt, and says so through SHELFCAST_IMPORTED.
    config: &while_files_need_importing
      enabled: >-
        {{ (
          target.type == 'duckdb' and not env_var('SHELFCAST_IMPORTED', '')
          and var('dataset', 'sample') in ('sample', 'sales')
          and (
            not var('sales_model', '') or var('attributes_file', '') or var('plans_file', '')
            or var('events_file', '') or var('drivers_file', '') or var('incoming_file', '') or var('holidays', '')
            or var('overrides_file', '')
          ) not in ('', none, false, [])
        ) | as_bool }}
    data_tests: [shelfcast.grain: {arguments: {columns: [position]}}]

  - name: sales_import_settings
    description: One row, with the settings that sales_import reads the files by, as JSON.
    config: *while_files_need_importing

  - name: stg_sales__lines
    description: One row per row of the sales. Order lines may repeat, so it has no key to test.

  - name: stg_sales__plan_lines
    description: One row per row of the plans. Several may fall in one period, so it has no key to test.

  - name: stg_sales__incoming
    description: One row per delivery on its way. Several may fall in one period, so it has no key to test.

  - name: stg_sales__overrides
    description: One row per override. A row may be repeated, so it has no key to test.

  - name: stg_sales__demand
    description: One row per series and period that has a row in the sales. Units are NULL where unknown.
    # It is grouped by its grain if any row repeats, so no input can break that.
    config: {tags: derived}
    data_tests: [shelfcast.grain: {arguments: {columns: [keys, period]}}]

  - name: stg_sales__series
    description: One row per series.
    data_tests: [shelfcast.grain: {arguments: {columns: [keys]}}]

  - name: stg_sales__stock
    description: One row per series that has a stock figure in the sales, with the figure that holds at the cutoff.
    config: {tags: derived}
    data_tests: [shelfcast.grain: {arguments: {columns: [keys]}}]

  - name: stg_sales__newcomers
    description: One row per series that is not in the sales, and that the column `like` implies.
    config: {tags: derived}
    data_tests: [shelfcast.grain: {arguments: {columns: [keys]}}]

  - name: stg_sales__plans
    description: One row per series and period that has a promotion flag or a price.
    data_tests: [shelfcast.grain: {arguments: {columns: [keys, period]}}]

  - name: stg_sales__known
    description: One row per series and period, with the columns that are known ahead.
    data_tests: [shelfcast.grain: {arguments: {columns: [keys, period]}}]

  - name: stg_sales__events
    description: One row per period, place and event.
    data_tests: [shelfcast.grain: {arguments: {columns: [period, day, place, name, kind]}}]

  - name: stg_sales__drivers
    description: One row per period, place and driver.
    data_tests: [shelfcast.grain: {arguments: {columns: [period, place, driver]}}]
