models:
  - name: features_attributes
    description: Keys and attributes. One row per series.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id]}}]
    columns:
      - name: attr_*
        description: The series' *.
      - name: attr_*_against_*
        description: The series' * against the mean of its * group.

  - name: features_groups
    description: Windows over a series' groups. One row per series and origin.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]
    columns:
      - name: "*_mean_*"
        description: Mean demand in the * group over the last * periods.
      - name: "*_trend_*"
        description: Demand in the * group over the last * periods, against the longest window.
      - name: "*_promos_*"
        description: Share of the * group on promotion over the last * periods.
      - name: "*_driver_*_*"
        description: In the * group, mean * over the last * periods.
        config: {meta: {recursive: false}}
      - name: "*_price_*"
        description: Mean price in the * group over the last * periods.
      - name: "*_on_promo"
        description: Mean demand on promotion in the * group.
      - name: "*_off_promo"
        description: Mean demand off promotion in the * group.
      - name: "*_zero_share"
        description: Share of periods without a sale in the * group.
        config: {meta: {recursive: false}}
      - name: "*_since_sale"
        description: Periods since the last sale in the * group.
        config: {meta: {recursive: false}}
      - name: "*_frequency"
        description: Rows per period in the * group.

  - name: features_group_weekday
    description: The target's weekday in a series' groups. One row per series, origin and horizon.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]
    columns:
      - name: "*_weekday_lift"
        description: The target's weekday against an average day, in the * group.

  - name: features_group_promo
    description: Promotions in a series' groups. One row per series, origin and horizon.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]
    columns:
      - name: "*_promo_share"
        description: Share of the * group on promotion in the target period.

  - name: features_listings
    description: Listed rows in a series' groups. One row per series and period.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, period]}}]
    columns:
      - name: "*_listed"
        description: Rows that the * group lists in the target period.

  - name: features_calendar
    description: The date of the target. One row per period.
    data_tests: [shelfcast.grain: {arguments: {columns: [period]}}]
    columns:
      - name: target_*
        description: The target's *.
      - name: target_payday
        description: Whether the target is a payday.
      - name: target_since_payday
        description: Days from the last payday to the target.

  - name: features_events
    description: Holidays and events. One row per place and period.
    data_tests: [shelfcast.grain: {arguments: {columns: [place, period]}}]
    columns:
      - name: holidays
        description: Days off in the target period.
      - name: benefit_days
        description: Benefit pay-out days in the target period.
      - name: event_name
        description: The holiday or event in the target period.
      - name: event_kind
        description: Its kind.
      - name: until_event
        description: Periods from the target to the next event, up to 7.
      - name: since_event
        description: Periods from the last event to the target, up to 7.

  - name: features_drivers
    description: Observed drivers. One row per place and period, taken as an origin.
    data_tests: [shelfcast.grain: {arguments: {columns: [place, origin]}}]
    columns:
      - name: driver_*_mean_*
        description: Mean * over the last * periods.
      - name: driver_*_trend
        description: Recent * against its longer mean.
