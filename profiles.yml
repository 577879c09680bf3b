shelfcast:
  target: duckdb
  outputs:
    duckdb:
      type: duckdb
      # Private to the build: BI tools read published/forecasts.duckdb.
      path: "{{ env_var('SHELFCAST_DATABASE', 'target/shelfcast.duckdb') }}"
      threads: 1
      # Unless the setting memory_limit is given. DuckDB overshoots its limit, and its own default is 80%.
      config_options:
        memory_limit: 25%
      settings:
        preserve_insertion_order: false

    # A local session, tuned for small data. docs/cluster.md shows what to put here for a cluster.
    spark:
      type: spark
      method: session
      host: 127.0.0.1
      schema: shelfcast
      threads: 1
      server_side_parameters:
        spark.master: "local[*]"
        spark.driver.host: 127.0.0.1
        spark.driver.bindAddress: 127.0.0.1
        spark.driver.memory: 4g
        spark.driver.extraJavaOptions: >-
          -Xss16m -XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseParallelGC
          -Dderby.stream.error.method=java.io.OutputStream.nullOutputStream
        spark.ui.enabled: "false"
        spark.ui.showConsoleProgress: "false"
        spark.log.level: "OFF"
        # `python -m train` builds everything anew, and saves the start of a metastore.
        spark.sql.catalogImplementation: "{{ env_var('SHELFCAST_SPARK_CATALOG', 'hive') }}"
        spark.sql.warehouse.dir: >-
          {{ env_var('SHELFCAST_SPARK_DIR', 'target/spark') }}/{{ env_var('SHELFCAST_SPARK_CATALOG', 'hive') }}
        spark.hadoop.javax.jdo.option.ConnectionURL: >-
          jdbc:derby:{{ env_var('SHELFCAST_SPARK_DIR', 'target/spark') }}/metastore;create=true
        spark.buffer.pageSize: 1m
        spark.sql.shuffle.partitions: "2"
        spark.sql.adaptive.enabled: "false"
        spark.sql.codegen.wholeStage: "false"
        spark.sql.subexpressionElimination.enabled: "false"
        spark.sql.constraintPropagation.enabled: "false"
        spark.sql.maxPlanStringLength: "1000"
        spark.sql.ui.explainMode: simple
        spark.sql.session.timeZone: UTC
        spark.sql.variable.substitute: "false"
