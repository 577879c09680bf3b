# These are built only where there are overrides. No feature reads them.
models:
  - name: override_rows
    description: The overrides that still count, with their days. One row per override.
    data_tests: [shelfcast.grain: {arguments: {columns: [override_id]}}]

  - name: override_picks
    description: One row per override and series that it picks.
    data_tests: [shelfcast.grain: {arguments: {columns: [override_id, series_id]}}]

  - name: override_claims
    description: One row per override, series and stretch of days.
    data_tests: [shelfcast.grain: {arguments: {columns: [override_id, series_id, first_day]}}]

  - name: override_clashes
    description: One row per pair of overrides that disagree.
    data_tests: [shelfcast.grain: {arguments: {columns: [override_id, other_id]}}]

  - name: override_faults
    description: One row per reason to refuse the overrides. An override may have several, so it has no key to test.

  - name: override_cells
    description: What the trainer applies. One row per override, series and stretch of days.
    data_tests: [shelfcast.grain: {arguments: {columns: [override_id, series_id, first_day]}}]
    columns:
      - {name: precedence, description: "The order in which overrides are applied, the most specific first."}
      - {name: horizon, description: The period that the stretch lies in. NULL before the horizon and beyond it.}
      - {name: wins, description: Whether this override sets the stretch. Otherwise it only counts towards this one's total.}
