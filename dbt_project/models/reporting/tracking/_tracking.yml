# The trainer publishes these under the names of its own tables, which it keeps from run to run. So the
# scores outlive the build database, and a run that is cut off earlier cannot take any away.
models:
  - name: tracking_errors
    description: The next forecast_vs_actual. One row per run, series and horizon.
    config: {meta: {in_catalog: false}}
    data_tests: [shelfcast.grain: {arguments: {columns: [run_id, series_key, horizon]}}]

  - name: tracking_accuracy
    description: The next forecast_accuracy. One row per run and horizon.
    config: {meta: {in_catalog: false}}
    data_tests: [shelfcast.grain: {arguments: {columns: [run_id, horizon]}}]

  - name: tracking_override_errors
    description: The next override_vs_actual. One row per run, override and horizon.
    config: {meta: {in_catalog: false}}
    data_tests: [shelfcast.grain: {arguments: {columns: [run_id, override_id, horizon]}}]

  - name: tracking_override_accuracy
    description: The next override_accuracy. One row per override.
    config: {meta: {in_catalog: false}}
    data_tests: [shelfcast.grain: {arguments: {columns: [picks, first_date, last_date, units, factor]}}]
