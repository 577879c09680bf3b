models:
  - name: training_budget
    description: One row, with how much of the data training takes.
    data_tests: [shelfcast.grain: {arguments: {columns: []}}]
    columns:
      - name: step_count
        description: How many steps back from the cutoff the origins go. A step is a week in daily data, and otherwise a period.
      - name: lane_count
        description: Into how many lanes the series are dealt. Each lane has its origins on a weekday of its own.
      - name: pooled_rows
        description: The most rows for a model that serves several horizons.
      - name: is_quick
        description: Whether there are more series than `quick_above`.
      - name: sampled_share
        description: The share of the series that training takes, to stay within `max_rows`.

  - name: origins
    description: One row per origin, with the lane and the share of series that training takes, and whether it is quick.
    data_tests: [shelfcast.grain: {arguments: {columns: [origin]}}]

  - name: horizons
    description: One row per horizon.
    data_tests: [shelfcast.grain: {arguments: {columns: [horizon]}}]

  - name: series_origins
    description: One row per series and origin that gets features.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]

  - name: series_spans
    description: One row per series that gets features, with the periods of history that it needs.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id]}}]

  - name: targets
    description: One row per series, origin and horizon, for features that line up with the target.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin, horizon]}}]

  - name: series_groups
    description: One row per series, with an id for each of its groups.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id]}}]

  - name: price_spans
    description: One row per series and unbroken run of one price.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, first_period]}}]

  - name: outliers
    description: One row per series and period that the models do not learn as it was recorded.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, period]}}]

  - name: telltale_plans
    description: One row per series whose planned promotion or price is kept from the models.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id]}}]

  - name: like_scales
    description: One row per series that resembles another and has sales of its own.

  - name: like_demand
    description: One row per period and series that has a `like`. `own_share` is the part of the units that it sold itself.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, period]}}]

  - name: clean_demand
    description: One row per series and period that has a record, as features and labels take it.

  - name: total_members
    description: One row per total and member. A total has a negative id, and the whole shop's is -1.
    data_tests: [shelfcast.grain: {arguments: {columns: [total_id, series_id]}}]
    columns:
      - name: share
        description: The member's part of the total's usual demand.
  - name: total_demand
    description: One row per total and period.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, period]}}]
  - name: series_and_totals
    description: One row per series or total.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id]}}]
  - name: demand_and_totals
    description: The rows of `clean_demand` and of `total_demand`.
  - name: promos_and_totals
    description: One row per series or total, and period with a promotion.
  - name: known_and_totals
    description: One row per series or total, and period with a known value.
  - name: history_spine
    description: One row per series and period of `history`, whose grain test covers it.

  - name: history
    description: One row per series and period. Feature windows run over these rows.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, period]}}]
    columns:
      - name: units
        description: Demand on the scale of `target_transform`. It is 0 where nothing sold, and NULL where unknown.
      - name: promo
        description: The promotion, from 0 to 1.
      - name: price
        description: The latest price.
      - name: is_origin
        description: Whether the marts need features at this period, or only later windows need the row.
      - name: lead_in
        description: Periods until the series' first origin, or 0 from there on. A window of N periods needs those under N.
      - name: stretch_end
        description: The last period of the row's stretch. Each origin's `memory`, and the baseline's long window, are made of whole stretches.
      - name: cycle_change
        description: Only where there is a baseline. The distance of `units` from those a week before, or in other than daily data a period before.

  - name: long_run
    description: One row per series and origin, with its demand over the last `memory` periods.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]

  - name: group_members
    description: One row per group and member.
    data_tests: [shelfcast.grain: {arguments: {columns: [group_id, series_id]}}]

  - name: group_span
    description: One row, with the first and last period of `group_history`.

  - name: member_demand
    description: One row per series and period that has a record within that span.

  - name: group_promotions
    description: One row per group and period with a promotion.

  - name: group_price_changes
    description: One row per group and period in which a member's price changes.

  - name: group_history
    description: One row per group and period.
    data_tests: [shelfcast.grain: {arguments: {columns: [group_id, period]}}]
    columns:
      - name: grouping
        description: The place in the setting `groups` of the grouping that the group belongs to, or 0 for the whole shop.
      - name: units
        description: The members' demand, summed on the scale of `target_transform`.
      - name: known
        description: Members whose demand is known.
      - name: sellers
        description: Members that sold anything.
      - name: promoted_units
        description: The part of `units` that was on promotion.
      - name: promoted_known
        description: The part of `known` that was on promotion.
      - name: price
        description: The members' mean price.

  - name: plans_by_period
    description: One row per series and period around the targets, with running counts of promotions.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, period]}}]

  - name: shop_by_origin
    description: One row per origin and slot, over all series.
    data_tests: [shelfcast.grain: {arguments: {columns: [origin, slot]}}]

  - name: baselines
    description: One row per series and origin, with its level and moving average.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, origin]}}]
