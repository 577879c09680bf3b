# A column that several tables share is described once, under an anchor.
sources:
  - name: trainer
    description: The tables that `python -m train` writes back. They are empty before the first training.
    schema: "{{ target.schema if target.profile_name == 'shelfcast' else target.schema ~ '_shelfcast' }}"
    tables:
      - name: forecasts
        description: The live forecast. One row per series and horizon.
        columns:
          - &run_id {name: run_id, data_type: varchar, description: The run that made this row.}
          - &series_key {name: series_key, data_type: varchar, description: The series' keys as one text. Join on this.}
          - &origin {name: origin, data_type: date, description: The last period whose demand the forecast knew.}
          - &target_period {name: target_period, data_type: date, description: The period that is forecast.}
          - &horizon {name: horizon, data_type: int, description: "Periods from the origin to the target, from 1."}
          - &forecast {name: forecast, data_type: double, description: Units forecast.}
          - &model_forecast {name: model_forecast, data_type: double, description: Units forecast before any override.}

      - name: applied_overrides
        description: The live run's overrides that have not passed. One row per override.
        columns:
          - *run_id
          - &override_id {name: override_id, data_type: int, description: The override's number within its run.}
          - {name: source, data_type: varchar, description: "Its file and line, or its dbt model."}
          - &picks {name: picks, data_type: varchar, description: The keys and attributes by which it picks series.}
          - &first_date {name: first_date, data_type: date, description: The first day that the override covers.}
          - &last_date {name: last_date, data_type: date, description: The last day that it covers.}
          - &override_units {name: units, data_type: double, description: The total that it gives. NULL if it gives a factor.}
          - &factor {name: factor, data_type: double, description: What it multiplies the forecast by. NULL if it gives units.}
          - &reason {name: reason, data_type: varchar, description: The reason that was given for the override.}
          - {name: series_count, data_type: bigint, description: Series whose forecast it sets.}
          - {name: model_forecast, data_type: double, description: The models' units for what it sets. NULL if it sets nothing within the horizon.}
          - {name: forecast, data_type: double, description: The units that it puts in their place.}

      - name: overridden_forecasts
        description: The live forecasts that an override has set. One row per series, horizon and override.
        columns:
          - *run_id
          - *series_key
          - *origin
          - *target_period
          - *horizon
          - *override_id
          - *model_forecast
          - *forecast
          - {name: change, data_type: double, description: Units that this override added. Several may share a week or a month.}
          - *reason

      - name: totals
        description: The live forecast summed, with ranges of its own. One row per attribute, value and span of time.
        columns:
          - *run_id
          - &total_attribute {name: attribute, data_type: varchar, description: "The key or attribute that is summed by, or total. Filter on one."}
          - &total_value {name: value, data_type: varchar, description: "Its value, or all."}
          - *origin
          - &span {name: span, data_type: varchar, description: "period, month for the periods that start in one calendar month, or horizon. Filter on one."}
          - &first_period {name: first_period, data_type: date, description: The first period of the span.}
          - &last_period {name: last_period, data_type: date, description: The last period of the span.}
          - *forecast
          - &forecast_worth {name: forecast_worth, data_type: double, description: "Those units at their prices, or else their unit values. NULL without either."}

      - name: backtest_totals
        description: The latest backtest's totals. One row per origin, attribute, value and span of time.
        columns:
          - *run_id
          - *total_attribute
          - *total_value
          - *origin
          - *span
          - *first_period
          - *last_period
          - *forecast
          - {name: actual, data_type: double, description: "Units sold. A series' period whose demand is unknown is left out of the whole row."}
          - *forecast_worth

      - name: orders
        description: What to order, where costs or a service level are set. One row per series.
        columns:
          - *run_id
          - *series_key
          - *origin
          - {name: order_quantity, data_type: bigint, description: "Units to order: demand to cover, less stock, in whole packs. A double where sales or packs have fractions."}
          - {name: cover_periods, data_type: int, description: Periods that the order must last.}
          - {name: service_level, data_type: double, description: The chance aimed for that the order lasts.}
          - {name: expected_demand, data_type: double, description: Units forecast over those periods.}
          - {name: demand_to_cover, data_type: double, description: Expected demand plus safety stock.}
          - {name: stock, data_type: double, description: Units on hand.}
          - {name: unit_value, data_type: double, description: What a unit is worth.}
          - {name: lead_time, data_type: int, description: Periods before the order can be sold.}
          - {name: arrival_period, data_type: date, description: The first period in which it can be sold.}
          - {name: incoming_units, data_type: double, description: Units already on their way that arrive by the end of the cover.}
          - {name: demand_until_arrival, data_type: double, description: Units forecast over the lead time.}
          - {name: lost_until_arrival, data_type: double, description: The part of them that is expected to find an empty shelf.}
          - {name: stock_at_arrival, data_type: double, description: Units expected to be left when the order arrives.}
          - {name: safety_stock, data_type: double, description: Units beyond expected demand. Negative where stock costs more than it saves.}
          - {name: units_needed, data_type: bigint, description: The order before packs and the minimum.}
          - {name: pack_size, data_type: bigint, description: Units in a pack.}
          - {name: minimum_order, data_type: bigint, description: The fewest units that can be ordered.}
          - {name: cover_chance, data_type: double, description: "The chance that, with this order, no sale is lost during the cover."}
          - {name: stockout_chance, data_type: double, description: The chance of losing a sale before the order arrives.}
          - {name: stockout_period, data_type: date, description: "When that would first happen, as a median. NULL if there is no such chance."}
          - {name: periods_of_stock, data_type: double, description: Stock over the forecast for one period. NULL where that is zero.}
          - {name: excess_stock, data_type: double, description: "Units that outlast the cover with a chance of 95%, even without an order."}
          - {name: incoming_used, data_type: double, description: "Of the deliveries during the cover, the units that come in time to lower the order."}
          - &supplier {name: supplier, data_type: varchar, description: Whom the series is ordered from.}
          - &series_name {name: name, data_type: varchar, description: What people call the series.}
          - {name: packs, data_type: bigint, description: The order in packs. NULL where no pack size is set.}
          - {name: order_value, data_type: double, description: "The order at its unit value. NULL without one, because a selling price is no cost."}
          - {name: selling_price, data_type: double, description: The mean price until the order arrives.}
          - {name: sales_at_risk, data_type: double, description: "The units lost until arrival, at the selling price or else the unit value. NULL without either."}

      - name: stock_projection
        description: Expected stock, from the cutoff to the end of each order's cover. One row per series and period.
        columns:
          - *run_id
          - *series_key
          - {name: target_period, data_type: date, description: "The period. The first is the cutoff, with the stock on hand."}
          - {name: incoming_units, data_type: double, description: Units already on their way that arrive in it.}
          - {name: ordered_units, data_type: bigint, description: "The order, in the period in which it arrives."}
          - {name: stock, data_type: double, description: "Units expected to be left at the period's end, with the order."}
          - {name: stock_without_order, data_type: double, description: The same if nothing is ordered.}

      - name: backtest_replay
        description: The latest backtest's orders, played against past demand. One row per policy.
        columns:
          - *run_id
          - {name: policy, data_type: varchar, description: "shelfcast, or rule for so many periods of recent average sales."}
          - {name: cost, data_type: double, description: The cost of lost sales and of stock. NULL without an underage cost.}
          - {name: lost_sales_cost, data_type: double, description: Lost units times their underage cost and value.}
          - {name: stock_cost, data_type: double, description: "Holding and overage costs, times value."}
          - {name: fill_rate, data_type: double, description: The share of demand that was served.}
          - {name: service_level, data_type: double, description: The share of covers in which no sale was lost.}
          - {name: mean_stock, data_type: double, description: "Units on all shelves at the end of a period, on average."}
          - {name: demand, data_type: double, description: Units wanted in the periods that count.}
          - {name: lost_units, data_type: double, description: The part of them that found an empty shelf.}
          - {name: series_count, data_type: bigint, description: Series replayed.}
          - {name: periods, data_type: bigint, description: Periods from the arrival of the first order to the cutoff.}
          - {name: rule_margin, data_type: double, description: Periods that the rule holds beyond the lead time and the cover.}

      - name: holdout_forecasts
        description: The live run's forecast of the periods just before its cutoff. One row per series and horizon.
        columns: &scored_columns
          - *run_id
          - *series_key
          - *origin
          - *target_period
          - *horizon
          - *forecast
          - &actual {name: actual, data_type: double, description: Units sold. NULL where unknown.}
          - {name: seasonal_naive, data_type: double, description: "A baseline: units one season before the target."}
          - {name: moving_average, data_type: double, description: "A baseline: recent mean demand."}

      - name: backtest_forecasts
        description: The latest backtest's forecasts. One row per series, origin and horizon.
        columns: *scored_columns

      - name: holdout_scores
        description: The live run's errors on its holdout. One row per model, slice and horizon.
        columns: &score_columns
          - *run_id
          - *origin
          - {name: model, data_type: varchar, description: "shelfcast is the forecast; the others are its strategies and the baselines."}
          - {name: slice, data_type: varchar, description: "The rows scored: all, one horizon, a range of them, or slow or fast sellers."}
          - {name: horizon, data_type: int, description: "The horizon, where the slice is one."}
          - &row_count {name: row_count, data_type: bigint, description: Forecasts scored.}
          - {name: nwrmsle, data_type: double, description: RMSLE with the series' weights.}
          - {name: rmsle, data_type: double, description: Root mean squared error of log(1 + units).}
          - &rmse {name: rmse, data_type: double, description: "Root mean squared error, in units."}
          - &mae {name: mae, data_type: double, description: "Mean absolute error, in units."}
          - &wape {name: wape, data_type: double, description: Absolute error as a share of units sold. Do not average it.}
          - &bias {name: bias, data_type: double, description: "How far the forecast is above units sold, as a share of them."}
          - {name: rmsse, data_type: double, description: RMSE over that of repeating the last period.}
          - {name: wrmsse, data_type: double, description: RMSSE weighted by value over the levels of the hierarchy.}
          - &coverage {name: coverage, data_type: double, description: Share of actual values inside the interval.}
          - {name: pinball, data_type: double, description: Mean pinball loss of the quantiles.}
          - {name: profit, data_type: double, description: What the orders would have earned.}
          - {name: profit_share, data_type: double, description: Profit as a share of that of perfect orders.}

      - name: backtest_scores
        description: The latest backtest's errors. One row per origin, model, slice and horizon.
        columns: *score_columns

      - name: feature_importance
        description: How much each model used each feature. One row per strategy, horizon and feature.
        columns:
          - *run_id
          - &strategy {name: strategy, data_type: varchar, description: The strategy that the model belongs to.}
          - &model_horizon {name: horizon, data_type: int, description: The model's horizon. NULL if it serves all.}
          - &feature {name: feature, data_type: varchar, description: The feature's name in feature_catalog.}
          - {name: family, data_type: varchar, description: The feature's family.}
          - {name: meaning, data_type: varchar, description: The feature in one line.}
          - {name: gain, data_type: double, description: Training loss removed by splits on the feature.}
          - {name: gain_share, data_type: double, description: Gain as a share of the model's.}
          - {name: splits, data_type: int, description: Splits on the feature.}

      - name: feature_correlation
        description: How the most used features move together. One row per pair.
        columns:
          - *run_id
          - *feature
          - {name: other_feature, data_type: varchar, description: "A second feature, or actual for demand itself."}
          - {name: correlation, data_type: double, description: Rank correlation on a sample of training rows.}

      - name: learning_curves
        description: Holdout loss as each model grew. One row per strategy, horizon and round.
        columns:
          - *run_id
          - *strategy
          - *model_horizon
          - {name: round, data_type: int, description: "The boosting round, from 1."}
          - {name: holdout_loss, data_type: double, description: The objective's loss on the holdout.}
          - {name: rounds_used, data_type: int, description: Rounds in the final model.}

      - name: tracked_forecasts
        description: Recent runs' forecasts of periods that have passed. One row per run, series and horizon.
        config: {meta: {in_catalog: false}}
        columns: [*run_id, *series_key, *origin, *target_period, *horizon, *forecast]

      - name: forecast_vs_actual
        description: Recent runs' forecasts beside the demand that has arrived. One row per run, series and horizon.
        columns:
          - *run_id
          - *series_key
          - *origin
          - *target_period
          - *horizon
          - *forecast
          - *actual
          - &error {name: error, data_type: double, description: Forecast less actual.}
          - *model_forecast
          - &model_error {name: model_error, data_type: double, description: "The forecast before any override, less actual."}

      - name: tracked_overrides
        description: What recent runs' overrides set in periods that have passed. One row per run, series, horizon and override.
        config: {meta: {in_catalog: false}}
        columns: [
          *run_id, *override_id, *picks, *first_date, *last_date, *override_units, *factor, *reason,
          *series_key, *origin, *target_period, *horizon, *model_forecast, *forecast,
        ]

      - name: override_vs_actual
        description: What every earlier override set, beside the demand that has arrived. One row per run, override and horizon.
        columns: [
          *run_id, *override_id, *picks, *first_date, *last_date, *override_units, *factor, *reason, *origin, *target_period, *horizon,
          {name: series_count, data_type: bigint, description: Series summed.}, *actual, *model_forecast, *forecast,
        ]

      - name: override_accuracy
        description: Whether each override helped, summed over its series and its periods so far. One row per override.
        columns:
          - *picks
          - *first_date
          - *last_date
          - *override_units
          - *factor
          - *reason
          - {name: period_count, data_type: bigint, description: "Periods whose demand has arrived, each as the last run forecast it."}
          - *actual
          - *model_forecast
          - *forecast
          - *model_error
          - *error
          - {name: helped, data_type: boolean, description: Whether the override came closer to demand than the models did.}

      - name: forecast_accuracy
        description: Every earlier forecast's errors on the demand that has arrived. One row per run and horizon.
        columns: [
          *run_id, *origin, *horizon, *target_period, *row_count, *actual, *forecast, *mae, *rmse, *wape, *bias, *coverage,
          {name: model_wape, data_type: double, description: WAPE of the forecast before any override.},
        ]

      - name: scenarios
        description: What-if forecasts beside the baseline. One row per scenario, series and horizon.
        columns:
          - *run_id
          - {name: scenario, data_type: varchar, description: The what-if's name.}
          - {name: baseline_run_id, data_type: varchar, description: The run that was live when it was made.}
          - *series_key
          - *origin
          - *target_period
          - *horizon
          - {name: baseline, data_type: double, description: Units forecast on the plan in force.}
          - {name: forecast, data_type: double, description: Units forecast on the scenario's plan.}
          - {name: difference, data_type: double, description: Forecast less baseline.}

      - name: explanations
        description: What each feature family added to a forecast. One row per series, horizon and part.
        columns:
          - *run_id
          - {name: forecast_run_id, data_type: varchar, description: The run whose forecast it explains.}
          - *series_key
          - *origin
          - *target_period
          - *horizon
          - {name: part, data_type: varchar, description: "A feature family, a known column, or where the models start."}
          - {name: contribution, data_type: double, description: Units added. A forecast's parts sum to it.}
          - {name: forecast, data_type: double, description: "The whole forecast, repeated on each part."}
          - {name: main_feature, data_type: varchar, description: The family's feature that moved it most.}
          - {name: meaning, data_type: varchar, description: That feature in one line.}
          - {name: baseline_level, data_type: double, description: "The baseline's level in units, repeated on each part."}
          - {name: baseline_season, data_type: double, description: What the time of the year multiplies the level by.}
          - {name: baseline_weekday_lift, data_type: double, description: What the weekday multiplies it by.}
          - {name: baseline_special_day_lift, data_type: double, description: What an event or a special day multiplies it by.}

      - name: tuning_trials
        description: The latest search for better settings. One row per trial.
        columns:
          - *run_id
          - {name: trial, data_type: int, description: The trial's number.}
          - {name: state, data_type: varchar, description: Whether it finished.}
          - &metric {name: metric, data_type: varchar, description: The measure that the scores are in.}
          - {name: value, data_type: double, description: Its score on the search folds.}
          - {name: parameters, data_type: varchar, description: "The settings that it changed, as JSON."}
          - {name: seconds, data_type: double, description: Time taken.}
          - {name: is_best, data_type: boolean, description: True for the trial that won.}

      - name: tuning_result
        description: The latest search's winner against the defaults. One row for each.
        columns:
          - *run_id
          - {name: settings, data_type: varchar, description: default or tuned.}
          - *metric
          - {name: search_score, data_type: double, description: The score on the search folds.}
          - {name: origin, data_type: date, description: The origin of the fold that the search never saw.}
          - {name: unseen_score, data_type: double, description: The score on that fold.}

      - name: ablation
        description: The latest ablation. One row per feature family and one for the reference.
        columns:
          - *run_id
          - {name: family, data_type: varchar, description: The family that was added or removed.}
          - {name: change, data_type: varchar, description: "added, removed, or none for the reference."}
          - *metric
          - {name: score, data_type: double, description: The backtest's score.}
          - {name: difference, data_type: double, description: The score less that of the reference.}

      - name: runs
        description: One row per run.
        columns:
          - {name: run_id, data_type: varchar, description: The run's name and folder.}
          - {name: kind, data_type: varchar, description: "What the run did, such as forecast or backtest."}
          - {name: status, data_type: varchar, description: How it ended.}
          - {name: is_live, data_type: boolean, description: True for the run whose forecasts are published.}
          - {name: started_at, data_type: timestamp, description: "When it started, in UTC."}
          - {name: seconds, data_type: double, description: Time taken.}
          - {name: dataset, data_type: varchar, description: The source's layout.}
          - {name: origin, data_type: varchar, description: The run's cutoff.}
          - {name: notes, data_type: varchar, description: "What the run told its user, one note a line."}
          - {name: settings, data_type: varchar, description: "Every setting, as JSON."}
          - {name: trained_by, data_type: varchar, description: "The run whose models it used, if not its own."}
          - {name: scenario, data_type: varchar, description: The name of a what-if.}
          - {name: error, data_type: varchar, description: Why it failed.}
          - {name: input_fingerprint, data_type: varchar, description: Equal for runs that had the same input.}
          - {name: timings, data_type: varchar, description: "Seconds for each step, as JSON."}
          - {name: versions, data_type: varchar, description: "The versions of Shelfcast and its libraries, as JSON."}
          - {name: format_version, data_type: bigint, description: The version of the stored files.}

models:
  - name: forecast_details
    description: The live forecast with every attribute. One row per series and horizon.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_key, horizon]}}]
    columns: [*run_id, *series_key, *origin, *target_period, *horizon, *forecast, *model_forecast]

  - name: history_and_forecast
    description: Recent history and the live forecast, with every attribute. One row per series and period.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_key, period]}}]
    columns:
      - *series_key
      - &period {name: period, description: "The day, the first day of the week or month, or the source's own number."}
      - &is_forecast {name: is_forecast, description: True after the cutoff.}
      - *actual
      - *forecast
      - {name: on_promo, description: Whether a promotion ran or is planned. NULL where the source has none.}
      - {name: selling_price, description: "The price in this period, where the source gives one."}

  - name: rollups
    description: History and forecast summed. One row per attribute, value and period; filter on one attribute.
    data_tests: [shelfcast.grain: {arguments: {columns: [attribute, value, period]}}]
    columns:
      - &attribute {name: attribute, description: "The key or attribute grouped by, or total. Each one covers every series."}
      - &value {name: value, description: "The attribute's value as text: (none) where it has none, all for the total."}
      - *period
      - *is_forecast
      - *actual
      - *forecast
      - &series_count {name: series_count, description: Series summed.}

  - name: series_summary
    description: The outlook and the holdout error of each series that is forecast. One row per series.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_key]}}]
    columns:
      - *run_id
      - *series_key
      - &place {name: place, description: "Where events and drivers apply, such as a store. Empty if there is one place."}
      - {name: forecast_units, description: Units forecast over the whole horizon.}
      - {name: recent_units, description: Units over as many periods at the pace of the last horizon. NULL without history.}
      - {name: expected_change, description: Forecast units less recent units.}
      - {name: holdout_actual, description: Units sold in the holdout.}
      - {name: holdout_forecast, description: Units forecast for the holdout.}
      - {name: holdout_error, description: "Absolute errors in the holdout, summed over its periods."}
      - *supplier
      - *series_name

  - name: series_labels
    description: The supplier and the name of each series, where either is set. One row per series.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_key]}}]
    columns: [*series_key, *supplier, *series_name]

  - name: accuracy
    description: >-
      Errors of the holdout and the latest backtest. One row per run, origin, horizon, attribute and value;
      filter on one test and one attribute.
    data_tests: [shelfcast.grain: {arguments: {columns: [run_id, test, origin, horizon, attribute, value]}}]
    columns:
      - *run_id
      - {name: test, description: holdout or backtest.}
      - *origin
      - *target_period
      - *horizon
      - *attribute
      - *value
      - *series_count
      - *actual
      - *forecast
      - {name: absolute_error, description: "The series' absolute errors, summed. Over actual, it gives WAPE at any level."}
      - {name: seasonal_naive_error, description: The same for repeating the last season.}
      - {name: moving_average_error, description: The same for the recent mean.}
      - *wape
      - *bias

  - name: place_history
    description: Total demand and the drivers, for up to 1,100 periods. One row per place and period.
    data_tests: [shelfcast.grain: {arguments: {columns: [place, period]}}]
    columns: [*place, *period, *actual]

  - name: event_calendar
    description: Holidays and other events, past and planned. One row per place, period and event.
    data_tests: [shelfcast.grain: {arguments: {columns: [place, period, name, kind]}}]
    columns:
      - *place
      - *period
      - {name: name, description: The event's name.}
      - {name: kind, description: "holiday is a day off, and benefit a pay-out day. Other kinds are the source's own."}

  - name: column_catalog
    description: What each published table and column means. One row per table and column.
    data_tests: [shelfcast.grain: {arguments: {columns: [table_name, column_name]}}]
    columns:
      - {name: table_name, description: "The table, or * for any table that has the column."}
      - {name: column_name, description: "The column, or NULL for the table itself."}
      - {name: meaning, description: One line for people.}

exposures:
  - name: forecast_dashboard
    label: Report and BI dashboards
    type: dashboard
    description: report.html, and any BI tool that reads published/forecasts.duckdb.
    owner: {name: Demand planning}
    config:
      enabled: "{{ (target.type == 'duckdb') | as_bool }}"
    depends_on:
      - ref('shelfcast', 'forecast_details')
      - ref('shelfcast', 'history_and_forecast')
      - ref('shelfcast', 'rollups')
      - ref('shelfcast', 'series_summary')
      - ref('shelfcast', 'accuracy')
      - ref('shelfcast', 'place_history')
      - ref('shelfcast', 'event_calendar')
      - ref('shelfcast', 'column_catalog')
      - ref('shelfcast', 'feature_catalog')
      - ref('shelfcast', 'tracking_accuracy')
      - ref('shelfcast', 'tracking_override_accuracy')
      - source('trainer', 'applied_overrides')
      - source('trainer', 'overridden_forecasts')
      - source('trainer', 'orders')
      - source('trainer', 'stock_projection')
      - source('trainer', 'backtest_replay')
      - source('trainer', 'holdout_scores')
      - source('trainer', 'backtest_scores')
      - source('trainer', 'feature_importance')
      - source('trainer', 'feature_correlation')
      - source('trainer', 'learning_curves')
      - source('trainer', 'forecast_accuracy')
      - source('trainer', 'tuning_trials')
      - source('trainer', 'ablation')
      - source('trainer', 'runs')
