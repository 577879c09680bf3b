models:
  - name: features_steadiness
    description: The level over several windows, and the noise around it. One row per series and origin.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]
    columns:
      - name: baseline_*_level
        description: The level over the * window, with seasons and special days taken out.
        config: {meta: {in_units: true}}
      - name: baseline_peer_level
        description: Mean demand in the smallest group of the series.
        config: {meta: {in_units: true}}
      - name: baseline_*_mean
        description: Mean demand over the * window.
        config: {meta: {in_units: true}}
      - name: baseline_change
        description: The usual change in demand from one week, or period, to the next.
        config: {meta: {in_units: true}}
      - name: baseline_recent_change
        description: The recent change in demand from one week, or period, to the next.
        config: {meta: {in_units: true}}
      - name: baseline_*_effect
        description: How far the * mean lies from the level, up to 15%.
      - name: baseline_zero_share
        description: Share of periods without a sale.
      - name: baseline_known_share
        description: Share of recent periods whose demand is known.

  - name: features_seasons
    description: The season at the target. One row per series, origin and horizon.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]
    columns:
      - name: baseline_season
        description: The target's time of the year against an average one.
      - name: baseline_growth_effect
        description: What steady growth adds to the level by the target, as a share of it.
      - name: baseline_event_lift
        description: The series' own lift from the events in the target period.
      - name: baseline_season_years
        description: Earlier years that the season is learnt from, up to two.
      - name: baseline_own_season_weight
        description: How far the series has followed its own earlier years.
      - name: baseline_*_season_gap
        description: How far the * season at the target lies from the baseline's.

  - name: features_special_days
    description: The target day's lifts. One row per series, origin and horizon.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]
    columns:
      - name: baseline_weekday_lift
        description: The target's weekday against an average day.
      - name: baseline_special_day_lift
        description: The target as a special day, against an ordinary one.
      - name: baseline_date_lift
        description: The target's date in earlier years, against an ordinary day.
      - name: baseline_weekday_of_year_lift
        description: The same weekday of the year in earlier years, against an ordinary day.
