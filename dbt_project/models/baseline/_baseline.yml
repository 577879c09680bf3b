models:
  - name: buckets
    description: One row per period that the baseline learns from or forecasts, with its bucket.
    data_tests: [shelfcast.grain: {arguments: {columns: [period]}}]

  - name: stockouts
    description: One row per run of zeros that was most likely a stock-out.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, first_period]}}]

  - name: easters
    description: One row per year.

  - name: event_occurrences
    description: One row per place, event and time that it took place.
    data_tests: [shelfcast.grain: {arguments: {columns: [place, name, first_period]}}]

  - name: event_periods
    description: One row per place, period, and phase of an occurrence that falls in it.
    data_tests: [shelfcast.grain: {arguments: {columns: [place, period, name, first_period, phase]}}]

  - name: long_event_periods
    description: One row per place and period that a long event touches.

  - name: place_days
    description: One row per place and past day.
    data_tests: [shelfcast.grain: {arguments: {columns: [place, period]}}]

  - name: day_names
    description: One row per place, day and name by which the day comes round again.
    data_tests: [shelfcast.grain: {arguments: {columns: [place, period, kind, name]}}]

  - name: special_days
    description: One row per place and day, with its lift.
    data_tests: [shelfcast.grain: {arguments: {columns: [place, period]}}]

  - name: peer_groups
    description: One row per series, with the group whose season and event lifts it may follow.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id]}}]

  - name: event_readings
    description: One row per phase of a past occurrence, and period that it is measured in or against.
    data_tests: [shelfcast.grain: {arguments: {columns: [reading_id, period, event_weight]}}]

  - name: event_departures
    description: One row per series and phase of a past occurrence.

  - name: event_effects
    description: One row per series and phase of a past occurrence, where the event has an effect.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, name, first_period, phase]}}]

  - name: event_lifts
    description: One row per series and period in which an event lifts or lowers it.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, period]}}]

  - name: bucket_lifts
    description: One row per series and bucket that holds a stock-out or an event.

  - name: bucket_demand
    description: One row per series and bucket.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, bucket]}}]

  - name: steps
    description: One row per series and bucket at which it stepped to a new level.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, bucket]}}]

  - name: own_seasons
    description: One row per series and bucket, with its season in earlier years.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, bucket]}}]

  - name: seasons
    description: One row per series and bucket, with its own season, its group's, and the weight of each before that bucket.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, bucket]}}]

  - name: growth
    description: One row per series and bucket up to which it grew, or shrank, in a straight line, of the buckets that its origins read.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, bucket]}}]

  - name: known_without_season
    description: One row per series and period with known values.

  - name: level_windows
    description: One row per series and origin.

  - name: peer_levels
    description: One row per series and origin.

  - name: levels
    description: One row per series and origin.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]

  - name: weekday_lifts
    description: One row per series, origin and horizon.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]

  - name: baseline
    description: One row per series, origin and horizon, on the scale of `target_transform`.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]
