name: shelfcast
version: 0.1.0
profile: shelfcast
require-dbt-version: [">=1.11.0", "<2.0.0"]

model-paths: [dbt_project/models]
macro-paths: [dbt_project/macros]
test-paths: [dbt_project/tests]
clean-targets: [target, logs]

flags:
  send_anonymous_usage_stats: false
  # Macros decide which models are enabled, and dbt's partial parse misses an edit of them.
  partial_parse: false

# Your settings go here, for example `horizon: 7`. docs/settings.md lists them all.
vars:
  shelfcast: {}

on-run-start: "{{ shelfcast.start_build() }} {{ shelfcast.prepare_trainer_tables() }}"
on-run-end: "{{ shelfcast.finish_build(results) }}"

models:
  shelfcast:
    +materialized: table
    # As a package in somebody's project, keep out of their schema.
    +schema: "{{ (none if target.profile_name == 'shelfcast' else 'shelfcast') | as_native }}"
    # `python -m train run` skips the grain tests of derived models, which no input can break.
    contract: {+tags: derived}
    overrides: {+tags: derived}
    compat: {+tags: derived}
    grid: {+tags: derived}
    baseline: {+tags: derived}
    features: {+tags: derived, +materialized: view}
    marts: {+tags: derived}
    # Views, so that they show a run's tables as soon as the trainer has written them.
    reporting:
      +tags: derived
      +materialized: view
      +enabled: "{{ (target.type == 'duckdb') | as_bool }}"
