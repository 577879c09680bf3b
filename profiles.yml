shelfcast:
  target: duckdb
  outputs:
    duckdb:
      type: duckdb
      # Private to the build: BI tools read published/forecasts.duckdb.
      path: "{{ env_var('SHELFCAST_DATABASE', 'target/shelfcast.duckdb') }}"
      threads: 1
      settings:
        preserve_insertion_order: false
