models:
  - name: cycles
    description: One row per period that seasons are learnt from or forecast for, with its cycle.
    data_tests: [shelfcast.grain: {arguments: {columns: [period]}}]

  - name: own_seasons
    description: One row per series and cycle, with its season in earlier years.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, cycle]}}]

  - name: peer_groups
    description: One row per series, with the group whose season it may follow.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id]}}]

  - name: seasons
    description: One row per series and cycle, with its own season, its group's, and the weight of each before that cycle.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, cycle]}}]

  - name: place_days
    description: One row per place and past day.
    data_tests: [shelfcast.grain: {arguments: {columns: [place, period]}}]

  - name: day_names
    description: One row per place, day and name by which the day comes round again.
    data_tests: [shelfcast.grain: {arguments: {columns: [place, period, kind, name]}}]

  - name: special_days
    description: One row per place and day, with its lift.
    data_tests: [shelfcast.grain: {arguments: {columns: [place, period]}}]

  - name: levels
    description: One row per series and origin.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]

  - name: weekday_lifts
    description: One row per series, origin and horizon.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]

  - name: baseline
    description: One row per series, origin and horizon, on the scale of `target_transform`.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]
