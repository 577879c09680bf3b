# The baseline's rules as examples: a few rows in, and the rows that should come out. A column that is left out is NULL.
# Each test pins the settings that its model reads, so it holds whatever yours are. It runs when its model is in use.
unit_tests:
  # Series 1 and 2 had sold in every period, and only 1 came back. Series 3 seldom sells, so its zeros say nothing.
  - name: a_steady_sellers_zeros_are_a_stockout
    model: stockouts
    config: &on_duckdb {enabled: "{{ (target.type == 'duckdb') | as_bool }}"}
    overrides:
      macros:
        settings: {year: 4, cycle: 1, missing: zero}
    given:
      - input: ref('shelfcast', 'timeline')
        rows: [{cutoff: 15}]
      - input: ref('shelfcast', 'clean_demand')
        format: csv
        rows: |
          series_id,period,units
          1,5,9
          1,6,9
          1,7,9
          1,8,9
          1,9,9
          1,15,9
          2,5,9
          2,6,9
          2,7,9
          2,8,9
          2,9,9
          3,1,9
          3,3,9
          3,5,9
          3,7,9
          3,9,9
          3,15,9
    expect:
      format: csv
      rows: |
        series_id,first_period,last_period,has_ended
        1,10,14,true
        2,10,15,false

  # The fair comes 365 days later, and the feast 354.
  - name: an_event_keeps_its_date_or_moves
    model: event_occurrences
    config: *on_duckdb
    overrides:
      macros:
        settings: &days {year: 364, is_daily: true}
        shelfcast.settings: *days
    given:
      - input: ref('shelfcast', 'events')
        format: csv
        rows: |
          place,name,period,first_day,last_day
          town,fair,10,10,10
          town,fair,11,11,11
          town,fair,375,375,375
          town,feast,100,100,100
          town,feast,454,454,454
    expect:
      format: csv
      rows: |
        name,first_day,last_day,keeps_its_date,moves
        fair,10,11,true,false
        fair,375,375,true,false
        feast,100,100,false,true
        feast,454,454,false,true

  # Week 10 is the days 70 to 76. The feast takes its first day, and the week after the feast takes the other six.
  - name: a_feast_that_moves_is_felt_before_and_after
    model: event_periods
    config: *on_duckdb
    overrides:
      macros:
        settings: &weeks {grain: week, week_start: thursday, is_daily: false, event_known_after: 3, last_horizon: 4, oldest_fold_age: 0}
        shelfcast.settings: *weeks
    given:
      - input: ref('shelfcast', 'timeline')
        rows: [{first_period: 0, cutoff: 12}]
      - input: ref('shelfcast', 'buckets')
        rows: [{period: 7}, {period: 8}, {period: 9}, {period: 10}, {period: 11}, {period: 12}]
      - input: ref('shelfcast', 'event_occurrences')
        format: csv
        rows: |
          place,name,first_period,last_period,first_day,last_day,is_long,is_fixed,moves
          town,feast,10,10,70,70,false,false,true
          town,May Day,12,12,85,85,false,true,false
    expect:
      format: csv
      rows: |
        name,period,phase,share
        feast,8,-2,1
        feast,9,-1,1
        feast,10,0,0.14285714285714285
        feast,10,1,0.8571428571428571
        feast,11,1,0.14285714285714285

  # Both series go from a mean of 10 to one of 20, but series 2 swings nearly as much from one bucket to the next.
  - name: a_step_is_far_beyond_the_noise
    model: steps
    config: *on_duckdb
    overrides:
      macros:
        settings: {buckets_per_year: 12}
    given:
      - {input: "ref('shelfcast', 'saved_steps')", rows: []}
      - input: ref('shelfcast', 'bucket_demand')
        format: csv
        rows: |
          series_id,bucket,units
          1,1,10
          1,2,11
          1,3,9
          1,4,20
          1,5,21
          1,6,19
          2,1,10
          2,2,16
          2,3,4
          2,4,20
          2,5,26
          2,6,14
    expect:
      rows:
        - {series_id: 1, bucket: 4, known_after: 6, size: null}

  # A year of four quarters, whose mean is 10.
  - name: a_season_is_last_years_demand_against_its_mean
    model: own_seasons
    config: *on_duckdb
    overrides:
      macros:
        settings: {buckets_per_year: 4, is_daily: false, years_back: [{years: 1, buckets: 4, fraction: 0, look_ahead: 3}]}
        oldest_fold_bucket: 5
    given:
      - {input: "ref('shelfcast', 'steps')", rows: []}
      - {input: "ref('shelfcast', 'buckets')", rows: [{period: 7, bucket: 7}]}
      - input: ref('shelfcast', 'bucket_demand')
        format: csv
        rows: |
          series_id,bucket,units
          1,1,5
          1,2,10
          1,3,20
          1,4,5
          1,5,5
          1,6,
          1,7,
    expect:
      format: csv
      rows: |
        bucket,years,own_season
        1,0,
        2,0,
        3,0,
        4,0,
        5,1,0.5
        6,1,1
        7,1,2

  # Without its season, demand climbs by 2 a bucket. It takes eight buckets to show.
  - name: growth_is_a_straight_line_under_the_season
    model: growth
    config: *on_duckdb
    overrides:
      macros:
        settings: {memory: 8, cycle: 1, buckets_per_year: 12}
    given:
      - {input: "ref('shelfcast', 'saved_growth')", rows: []}
      - {input: "ref('shelfcast', 'series')", rows: [{series_id: 1, history_start: 1}]}
      - {input: "ref('shelfcast', 'series_origins')", rows: [{series_id: 1, origin: 8}]}
      - {input: "ref('shelfcast', 'buckets')", rows: [{period: 9, bucket: 9}]}
      - input: ref('shelfcast', 'bucket_demand')
        format: csv
        rows: |
          series_id,bucket,units
          1,1,10
          1,2,12
          1,3,28
          1,4,32
          1,5,18
          1,6,20
          1,7,11
          1,8,12
      - input: ref('shelfcast', 'seasons')
        format: csv
        rows: |
          series_id,bucket,season
          1,1,1
          1,2,1
          1,3,2
          1,4,2
          1,5,1
          1,6,1
          1,7,0.5
          1,8,0.5
    expect:
      rows:
        - {series_id: 1, bucket: 8, slope: 2}
