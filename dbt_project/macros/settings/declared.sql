{#
    Every setting, by topic. The checks, the command line's flags and docs/settings.md follow from this list.
    A value must be of its default's type, among its `choices` and within its `range`, which is of whole numbers if its
    ends are. `flag` says how the command line spells it. The grain and the method change some of the defaults.
#}
{% macro declared_settings() %}
{% set topics %}
The source:
  dataset:
    meaning: '`sample`, `sales` (your own files or models), `favorita`, `m5`, `bimbo` or `dmc2020`.'
    default: sample
  data_dir:
    meaning: The data set's folder.
    default: data
  recipe:
    meaning: One of the data set's named sets of settings.
  series:
    meaning: The keys of a series, such as store,item. Without it, all rows are one series.
    default: []
    flag: columns
  grain:
    meaning: Sum up to this grain. `number` is for numbered periods.
    default: day
    unless_set: detected
    choices: [day, week, month, quarter, fiscal, number]
    flag: choice
  week_start:
    meaning: The first day of a week.
    default: monday
    unless_set: detected, else monday
    choices: [monday, tuesday, wednesday, thursday, friday, saturday, sunday]
    flag: choice
  periods_per_year:
    meaning: How many numbered periods make a year, for its season.
    range: [1, 1000000000]
    flag: count
  horizon:
    meaning: How many periods to forecast.
    default: 14
    range: [1, 730]
  cutoff:
    meaning: The last period whose demand is known, by default the last one with sales. Later rows give plans only. A date within a week or month stands for all of it.
  delay:
    meaning: The latest N periods are still arriving, and are not learnt from. The horizon grows by them and, unless `cutoff` is set, the cutoff moves back by them.
    default: 0
    range: [0, 365]
    flag: count
  missing:
    meaning: What a period without a row means.
    default: zero
    choices: [zero, unknown]
    flag: choice
  forecast_rows:
    meaning: '`listed` trains on, and forecasts, only the rows that the source lists.'
    default: all
    choices: [all, listed]
  zeros_before_first_sale:
    meaning: Whether periods before a series' first row are zero. Otherwise they are unknown.
    default: false
  discontinued_after:
    meaning: Forecast zero for a series that has not sold for N periods.
    range: [1, 1000000000]
    flag: count
  cap_outliers:
    meaning: Whether quantities far beyond a series' range are capped for learning.
    default: true
  import_dir:
    meaning: Where your files are kept as Parquet.
    default: target/imported
  staging:
    meaning: The folder of staging models, if it is not named for the data set.
  tables:
    meaning: The staging models that a source has.
    default: [demand, series]
  sum_repeats:
    meaning: Whether rows for the same series and period are added up. A source that has none can save that work.
    default: true

Your files and models:
  sales:
    meaning: 'Order lines or totals: a CSV, TSV, gzip, Excel or Parquet file, a folder or a quoted glob.'
    flag: files
  attributes_file:
    meaning: One row per series, or per value of some of its keys. May be repeated.
    flag: files
  plans_file:
    meaning: Promotions, prices and other columns known ahead, by date.
    flag: files
  events_file:
    meaning: Columns date and name, and optionally kind and the place.
    flag: files
  drivers_file:
    meaning: Figures known only afterwards, such as footfall, by date and optionally place.
    flag: files
  incoming_file:
    meaning: 'Stock on its way: the series'' keys, date and units.'
    flag: files
  sales_model:
    meaning: A dbt model of yours to read in place of `sales`.
  attributes_model:
    meaning: A dbt model of yours to read in place of `attributes_file`.
  plans_model:
    meaning: A dbt model of yours to read in place of `plans_file`.
  events_model:
    meaning: A dbt model of yours to read in place of `events_file`.
  drivers_model:
    meaning: A dbt model of yours to read in place of `drivers_file`.
  incoming_model:
    meaning: A dbt model of yours to read in place of `incoming_file`.
  date:
    meaning: The date of a sale, or the columns that spell it, such as year,week.
    default: date
    flag: column
  target:
    meaning: The quantity to forecast.
    default: units
    flag: column
  stockout:
    meaning: Yes where it was out of stock. Those periods are not learnt from.
    flag: column
  weight:
    meaning: A series' weight in training and scoring.
    flag: column
  unit_value:
    meaning: What a unit of it is worth, for profit.
    flag: column
  stock:
    meaning: Units on hand, for order quantities.
    flag: column
  launch:
    meaning: The day on which it goes on sale.
    flag: column
  end:
    meaning: The last day on which it is on sale.
    flag: column
  place:
    meaning: The key or attribute that events and drivers are matched on.
    flag: column
  attributes:
    meaning: What describes a series, such as its category.
    default: []
    unless_set: all of an attribute file
    flag: columns
  categories:
    meaning: Attributes whose values form groups. The import chooses some unless you do.
    default: []
  single_series:
    meaning: Whether all rows are one series. It follows from `series`.
    default: false
  event_columns:
    meaning: Yes-or-no columns of the sales that mark events.
    default: []
    flag: columns
  holidays:
    meaning: Add a country's public holidays, such as GB or US-CA.
    flag: text
    placeholder: COUNTRY
  drivers:
    meaning: Columns of the drivers file.
    default: []
    unless_set: all
    flag: columns
  series_drivers:
    meaning: Columns of the sales that are known only afterwards, such as page views.
    default: []
    flag: columns

Reading files:
  since:
    meaning: Leave out earlier sales.
    flag: text
    placeholder: DATE
  until:
    meaning: Leave out later sales.
    flag: text
    placeholder: DATE
  where:
    meaning: 'Keep only the sales rows that meet it: ''status!=void'', ''channel=web,app'' or ''price>0''. May be repeated.'
    default: []
    flag: conditions
  returns:
    meaning: What to do with negative rows.
    default: net
    choices: [net, drop]
    flag: choice
  sign:
    meaning: The sign of a sale. Stock movements have a negative one.
    unless_set: positive
    choices: [positive, negative]
    flag: choice
  repeats:
    meaning: What to do with sales that were exported twice.
    unless_set: add, with a warning
    choices: [add, drop]
    flag: choice
  undated:
    meaning: What to do with rows whose date is empty.
    default: refuse
    choices: [refuse, drop]
    flag: choice
  last_period:
    meaning: Whether the last period has all its sales.
    default: auto
    choices: [auto, complete, partial]
    flag: choice
  count_rows:
    meaning: Each row is one unit. No quantity is read.
    default: false
    flag: switch
  column_per:
    meaning: The sales have a column for each value of this key, such as item.
    flag: text
    placeholder: KEY
  fill_down:
    meaning: Columns of the sales in which an empty cell means the value above it.
    default: []
    flag: columns
  fiscal_start:
    meaning: The first day of any fiscal year.
    unless_set: detected
    flag: text
    placeholder: DATE
  fiscal_weeks:
    meaning: The weeks in each fiscal period, such as 4,4,5.
    default: []
    unless_set: detected
    flag: list
    placeholder: N[,N...]
  extra_weeks:
    meaning: The first day of each 53rd week.
    default: []
    unless_set: detected
    flag: list
    placeholder: DATE[,DATE...]
  date_format:
    meaning: Such as '%d/%m/%Y'.
    unless_set: detected
    flag: text
    placeholder: FORMAT
  timezone:
    meaning: The shop's time zone, for time stamps with an offset from UTC.
    flag: text
    placeholder: ZONE
  decimal:
    meaning: The decimal mark.
    unless_set: detected
    choices: [., ',']
    flag: choice
  encoding:
    meaning: Such as cp1251.
    unless_set: detected
    flag: text
    placeholder: NAME
  separator:
    meaning: 'Between columns: a character, or tab.'
    unless_set: detected
    flag: text
    placeholder: CHAR
  sheet:
    meaning: The sheet of a workbook.
    unless_set: detected
    flag: text
    placeholder: NAME

Plans:
  promo:
    meaning: 'Whether it is on promotion: yes or no, or 0 to 1.'
    flag: column
  price:
    meaning: Its price.
    flag: column
  known:
    meaning: 'Columns of the sales or plans that are known ahead: numbers, yes or no, or text.'
    default: []
    flag: columns
  open:
    meaning: 'Whether the series trades: yes or no, or a share from 0 to 1. Closed periods are forecast as 0.'
    flag: column
  plans:
    meaning: Which of `promo` and `price` the source has.
    default: []
    choices: [promo, price]
  planned:
    meaning: Which of promo,price are known ahead, or none.
    default: []
    unless_set: detected
    choices: [promo, price]
    flag: text
    placeholder: PLANS
  beyond_plans:
    meaning: 'What to assume where the plans stop short: `none` is no promotion and each known column''s usual value, `repeat` repeats the last week, and `error` stops.'
    default: none
    choices: [none, repeat, error]
    flag: choice
  trust_plans:
    meaning: Use promotions and prices as given, even where they show only on rows that sold or end on a markdown.
    default: false
  infer_promos:
    meaning: Take past peaks as promotions, for a source that records none.
    default: false

Features:
  features:
    meaning: The families in use. The default follows the method.
    default: [attributes, lags, rolling, recency, shape, same_weekday, last_year, promo_history, promo_response, promo_window, price_history, price_window, groups, group_weekday, group_promo, calendar, events, drivers, series_drivers, known]
    choices: [attributes, lags, rolling, recency, shape, same_weekday, last_year, promo_history, promo_response, promo_window, price_history, price_window, groups, group_weekday, group_promo, calendar, events, drivers, series_drivers, known, weekday_profile, promo_plan, target_lags, listings, steadiness, seasons, special_days, plan_effects]
  extra_features:
    meaning: Families to add to those, such as your own.
    default: []
  groups:
    meaning: Lists of keys or attributes, such as `[[item], [store, category]]`. `[]` among them is the whole shop.
    default: []
  group_stats:
    meaning: What is computed for each group.
    default: [mean, trend, promo]
    choices: [mean, trend, promo, zero_share, recency, frequency, drivers, price]
  ratios:
    meaning: Numeric attributes to compare with their groups' means.
    default: []
  lags:
    meaning: Single periods, where 1 is the origin.
    default: [1, 2, 3]
    range: [1, 1000000000]
  target_lags:
    meaning: Lags counted back from the target.
    default: []
    range: [1, 1000000000]
  mean_windows:
    meaning: Periods in the trailing means.
    default: [3, 7, 14, 30, 60, 140]
    range: [1, 1000000000]
  spread_windows:
    meaning: Periods in the spread and the zero share.
    default: [28, 140]
    range: [1, 1000000000]
  half_lives:
    meaning: Half-lives of the decayed means.
    default: [7, 28]
    range: [1, 1000000000]
  weekday_weeks:
    meaning: Weeks in the weekday means.
    default: [1, 4, 20]
    range: [1, 1000000000]
  promo_windows:
    meaning: Periods in the promotion counts.
    default: [14, 60, 140]
    range: [1, 1000000000]
  price_windows:
    meaning: Periods in the mean prices.
    default: [28, 364]
    range: [1, 1000000000]
  group_windows:
    meaning: Periods in the groups' statistics.
    default: [7, 28, 140]
    range: [1, 1000000000]
  driver_windows:
    meaning: Periods in the drivers' means.
    default: [7, 28]
    range: [1, 1000000000]
  shape_window:
    meaning: Periods in the shape statistics.
    default: 84
    range: [1, 1000000000]
  baseline_windows:
    meaning: The short, middle and long window of the baseline's level.
    default: [14, 56, 182]
    range: [1, 1000000000]
  level_window:
    meaning: Periods in the moving average, and in the level of plain boosting.
    default: 28
    range: [1, 1000000000]
  memory:
    meaning: How far the long means, the weekday lifts and recency look back.
    default: 364
    range: [1, 1000000000]
  calendar_parts:
    meaning: Parts of the target's date. Parts of the year stay empty until history is a year and a quarter long.
    default: [weekday, day, month, payday]
    choices: [weekday, day, week, month, year, day_of_year, payday, since_payday]
  min_category_count:
    meaning: A category with fewer periods of sales is pooled as `(rare)`.
    default: 5
  max_categories:
    meaning: An attribute with more categories is not a feature. Its groups' statistics still can be.
    default: 100
    range: [1, 1000000000]
  relative_features:
    meaning: Whether quantities of demand are divided by the series' level.
    default: true

Size:
  max_origins:
    meaning: 'The most origins of a series to train on: weeks in daily data, or else periods.'
    default: 104
    range: [1, 1000000000]
  weekly_origins:
    meaning: Keep all origins on the cutoff's weekday.
    default: false
  max_rows:
    meaning: The most series and origins to train on. Past it, origins are cut to 26, or to 52 or 104 under the default method, and then series are sampled.
    default: 300000
    range: [1, 1000000000]
  pooled_rows:
    meaning: The most rows for a model that serves several horizons.
    default: 600000
    range: [1, 1000000000]
  quick_above:
    meaning: 'With more series than this, plain boosting learns quickly: at twice the rate, with half the patience, and from fewer rows.'
    range: [1, 1000000000]
  memory_limit:
    meaning: Such as `8GB`. DuckDB spills to disk past it, and the trainer samples rows to fit and says so. Without it, DuckDB takes up to 40% of the machine's memory in a build, and 25% beside the trainer.
  backtest_folds:
    meaning: Earlier cutoffs at which every series gets features. `backtest` sets it.
    default: 0
    range: [0, 100]
  latest_origin_only:
    meaning: Build features at the cutoff alone. `predict` sets it.
    default: false

Training:
  metric:
    meaning: What backtests lead with and `tune` seeks. It also chooses the method.
    default: rmse
    choices: [rmse, mae, wape, rmsle, nwrmsle, rmsse, wrmsse, pinball, profit]
  levels:
    meaning: The hierarchy for WRMSSE, as lists of attributes.
    default: []
  quantiles:
    meaning: They become the columns `p10`, `p50` and `p90`. 0.975 gives `p97_5`, and `[]` gives none.
    default: [0.1, 0.5, 0.9]
    range: [0.001, 0.999]
  strategies:
    meaning: The models to fit and blend.
    default: [direct, pooled]
    choices: [direct, pooled, recursive, total, stack]
  start_from_pooled:
    meaning: In plain boosting, make each horizon's model a small correction of the pooled one, which is far quicker.
    default: false
  horizons:
    meaning: Train and forecast only these horizons.
    default: []
    range: [1, 1000000000]
  objective:
    meaning: The loss. Any but `robust` means plain boosting.
    default: robust
    choices: [robust, l2, poisson, tweedie, quantile, asymmetric]
  tweedie_power:
    meaning: The power of the Tweedie loss.
    default: 1.1
    range: [1.0, 1.99]
  quantile:
    meaning: The level of the quantile loss.
    default: 0.5
    range: [0.001, 0.999]
  asymmetry:
    meaning: Under the asymmetric loss, the weight of an error that is too low. One that is too high weighs 1 less this.
    default: 0.5
    range: [0.001, 0.999]
  target_transform:
    meaning: The scale on which demand is learnt. Unless the metric is a log one, forecasts are scaled back to expected units.
    default: none
    choices: [none, log1p, sqrt]
  anchor:
    meaning: Start from the series' baseline or level, and learn the change from it.
    default: true
  two_stage:
    meaning: Learn whether anything sells and how much, and multiply the two.
    default: false
  blend:
    meaning: Under plain boosting, `learnt` weighs the strategies by their errors on the holdout.
    default: average
    choices: [average, learnt]
  lean_on_baselines:
    meaning: Let the baseline, or under plain boosting a simple forecast, count as far as it beats the models.
    default: true
  value_weight:
    meaning: Weigh rows by the unit value to this power.
    default: 0.0
    range: [0.0, 2.0]
  multiplier:
    meaning: It multiplies every forecast.
    default: 1.0
    range: [0.01, 100.0]
  rounds:
    meaning: The most boosting rounds.
    default: 300
    range: [1, 1000000000]
  patience:
    meaning: Rounds without gain before training stops. 0 never stops early.
    default: 20
    range: [0, 10000]
  lightgbm:
    meaning: LightGBM's own parameters, by any of their names. By default, trees grow with the number of rows.
    default: {}
  seed:
    meaning: The seed of LightGBM's sampling.
    default: 0

Orders:
  service_level:
    meaning: The chance that an order covers demand.
    range: [0.001, 0.999]
    or_column: true
  underage_cost:
    meaning: What a lost sale costs, as a share of the unit's value.
    range: [1.0e-06, 1000000.0]
    or_column: true
  overage_cost:
    meaning: What a unit left over at the end of the cover costs.
    range: [1.0e-06, 1000000.0]
    or_column: true
  holding_cost:
    meaning: What a unit on the shelf costs for each period.
    range: [0.0, 1000000.0]
    or_column: true
  lead_time:
    meaning: Periods before an order that is placed now can be sold.
    range: [0, 730]
    or_column: true
  cover:
    meaning: Periods that an order must last. By default it is the rest of the horizon.
    range: [1, 1000000000]
  pack_size:
    meaning: Orders are multiples of this.
    range: [1, 1000000000]
    or_column: true
  minimum_order:
    meaning: An order is either 0 or at least this.
    range: [0, 1000000000]
    or_column: true
  order_model:
    meaning: 'Training settings for a model of the total, such as `{objective: quantile}`, where orders arrive at once.'
    default: {}
  rule_margin:
    meaning: Periods of extra cover in the plain rule that a replay compares with.
    range: [0.0, 730.0]
  replay_series:
    meaning: The most series that a replay plays.
    default: 2000
    range: [0, 1000000000]

Publishing:
  history_periods:
    meaning: Periods of history in `history_and_forecast` and `rollups`. Unset, it is 400, or as many as fit in 4 million rows, but at least the horizon.
    range: [1, 1000000000]
  rollup_values:
    meaning: A key or attribute with more values than about this is left out of `rollups` and `accuracy`.
    default: 6000
    range: [1, 1000000000]
  scored_runs:
    meaning: How many of the latest forecasts are scored against the demand that has arrived.
    default: 30
    range: [1, 1000000000]
{% endset %}
    {% set declared = {} %}
    {% for settings in fromyaml(topics).values() %}{% do declared.update(settings) %}{% endfor %}
    {{ return(declared) }}
{% endmacro %}
