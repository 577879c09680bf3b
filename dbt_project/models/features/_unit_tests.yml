# Examples to copy: a few rows in, and the rows that should come out. A column that a row leaves out is NULL.
# Each test pins the settings that its model reads, by overriding `family`, so it holds whatever yours are.
# A test runs when its family is in use. For rolling and recency, that takes `extra_features: [rolling, recency]`.
unit_tests:
  - name: lags_count_back_from_the_origin
    model: features_lags
    config: &on_duckdb {enabled: "{{ (target.type == 'duckdb') | as_bool }}"}
    overrides:
      macros:
        family: {lags: [1, 2, 3], frame: rows}
    given:
      - input: ref('shelfcast', 'history')
        rows:
          - {series_id: 1, period: 1, units: 4, is_origin: false, lead_in: 2}
          - {series_id: 1, period: 2, units: 0, is_origin: false, lead_in: 1}
          - {series_id: 1, period: 3, units: 6, is_origin: true, lead_in: 0}
          - {series_id: 2, period: 3, units: 9, is_origin: true, lead_in: 0}
    expect:
      rows:
        - {series_id: 1, origin: 3, lag_1: 6, lag_2: 0, lag_3: 4}
        - {series_id: 2, origin: 3, lag_1: 9, lag_2: null, lag_3: null}

  - name: rolling_leaves_out_unknown_periods
    model: features_rolling
    config: *on_duckdb
    overrides:
      macros:
        family: {mean_windows: [2, 4], spread_windows: [2], half_lives: [], memory: 4, frame: rows}
        whole_weeks: 4
    given:
      - input: ref('shelfcast', 'origins')
        rows:
          - {origin: 4}
      - input: ref('shelfcast', 'history')
        rows:
          - {series_id: 1, period: 1, units: 8, is_origin: false, lead_in: 3}
          - {series_id: 1, period: 2, units: null, is_origin: false, lead_in: 2}
          - {series_id: 1, period: 3, units: 0, is_origin: false, lead_in: 1}
          - {series_id: 1, period: 4, units: 4, is_origin: true, lead_in: 0}
    expect:
      rows:
        - {series_id: 1, origin: 4, mean_2: 2, mean_4: 4, spread_2: 2, zero_share_2: 0.5}

  - name: recency_shares_out_the_periods_since_the_first
    model: features_recency
    config: *on_duckdb
    overrides:
      macros:
        family: {memory: 8}
    given:
      - input: ref('shelfcast', 'timeline')
        rows:
          - {first_period: 1}
      - input: ref('shelfcast', 'long_run')
        rows:
          - {series_id: 1, origin: 4, since_sale: 2, mean_when_sold: 4, known_periods: 3}
    expect:
      rows:
        - {series_id: 1, origin: 4, since_sale: 2, mean_when_sold: 4, known_share: 0.75}

  - name: promo_history_stops_at_the_origin
    model: features_promo_history
    config: *on_duckdb
    overrides:
      macros:
        family: {promo_windows: [1, 3], frame: rows}
    given:
      - input: ref('shelfcast', 'history')
        rows:
          - {series_id: 1, period: 1, promo: 1, is_origin: false, lead_in: 2}
          - {series_id: 1, period: 2, promo: 0.5, is_origin: false, lead_in: 1}
          - {series_id: 1, period: 3, promo: 0, is_origin: true, lead_in: 0}
          - {series_id: 1, period: 4, promo: 1, is_origin: false, lead_in: 0}
    expect:
      rows:
        - {series_id: 1, origin: 3, promos_1: 0, promos_3: 1.5}

  - name: calendar_knows_weekdays_and_paydays
    model: features_calendar
    config: *on_duckdb
    overrides:
      macros:
        family: {calendar_parts: [weekday, payday, since_payday], season_repeats_after: 455}
    given:
      - input: ref('shelfcast', 'timeline')
        rows:
          - {first_period: 1, cutoff: 1}
      - input: ref('shelfcast', 'periods')
        rows:
          - {period: 1, label: 2024-02-15}
          - {period: 5, label: 2024-02-19}
          - {period: 15, label: 2024-02-29}
    expect:
      rows:
        - {period: 1, target_weekday: 3, target_payday: 1, target_since_payday: 0}
        - {period: 5, target_weekday: 0, target_payday: 0, target_since_payday: 4}
        - {period: 15, target_weekday: 3, target_payday: 1, target_since_payday: 0}

  - name: same_weekday_reads_the_weekday_of_the_target
    model: features_same_weekday
    config: *on_duckdb
    overrides:
      macros:
        family: {weekday_weeks: [1, 2], frame: range}
    given:
      - input: ref('shelfcast', 'targets')
        rows:
          - {series_id: 1, origin: 14, horizon: 1, latest_same_weekday: 8}
      - input: ref('shelfcast', 'history')
        rows:
          - {series_id: 1, period: 1, units: 4, is_origin: false, lead_in: 13}
          - {series_id: 1, period: 7, units: 1, is_origin: false, lead_in: 7}
          - {series_id: 1, period: 8, units: 8, is_origin: false, lead_in: 6}
          - {series_id: 1, period: 14, units: 3, is_origin: true, lead_in: 0}
    expect:
      rows:
        - {series_id: 1, origin: 14, horizon: 1, weekday_mean_1w: 8, weekday_mean_2w: 6, weekday_lift: 1.5}
