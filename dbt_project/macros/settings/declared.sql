{#
    Every setting, by topic. The checks, the command line's flags, the trainer's lists and docs/settings.md follow from it.

    default   What a run of the default method gets on daily data. A value must be of this type.
    by_grain  The default at other grains. grains.sql says whose a grain takes if it has none of its own.
    unless_set  What the manual and --help say in place of the default.
    choices, range   What a value may be. A range is of whole numbers if its ends are.
    flag      How the command line spells it.
    common    Whether the manual opens with it.
    roles     What else must know of it. With none, `predict` accepts any change to it.
        source    Runs that agree on these are of one source, and their tables fit together.
        defines   Saved models need the same value, though neither the features' names nor their SQL show a change.
        shapes    It changes the features' names or SQL, so `predict` names it as the reason for a refusal.
        trains    It acts in training alone, so `predict` says that it has no effect.
        model     `order_model` may hold it.
        tunable   `tune` may search it, because it needs no new build.
        order     An order model is fitted to it. All other orders take it afresh in every run.
        input     It names something for the import to read.
        detected  The import chooses it unless the user does, and `predict` keeps what was chosen.
        aside     It has no bearing on the models' errors, so a backtest or a search holds whatever its value.
#}
{% macro declared_settings() %}
{% set topics %}
The source:
  dataset:
    meaning: '`sample`, `sales` (your own files or models), `favorita`, `m5`, `bimbo` or `dmc2020`.'
    default: sample
    roles: [source, defines]
  data_dir:
    meaning: The data set's folder.
    default: data
    roles: [aside]
  sample_stock:
    meaning: Whether the sample's folder holds its suppliers, stock and deliveries, from which it then orders. `init` sets it.
    default: false
    unless_set: true for the bundled folder
    roles: [aside]
  recipe:
    meaning: One of the data set's named sets of settings.
    roles: []
  series:
    meaning: The columns that tell one series from another, such as store,item. Without it, all rows are one series.
    default: []
    flag: columns
    roles: [source, defines]
    common: true
  grain:
    meaning: The length of a period. Finer dates are summed up to it, and `number` is for numbered periods.
    default: day
    unless_set: detected
    choices: [day, week, month, quarter, fiscal, number]
    flag: choice
    roles: [source, defines]
    common: true
  week_start:
    meaning: The first day of a week.
    default: monday
    unless_set: detected, else monday
    choices: [monday, tuesday, wednesday, thursday, friday, saturday, sunday]
    flag: choice
    roles: [defines]
  periods_per_year:
    meaning: How many numbered periods make a year, for its season.
    range: [1, 1000000000]
    flag: count
    roles: []
  horizon:
    meaning: How many periods to forecast.
    default: 14
    range: [1, 730]
    roles: [defines]
    common: true
  cutoff:
    meaning: The last period whose demand is known, by default the last one with sales. Later rows give plans only. A date within a week or month stands for all of it.
    roles: []
  delay:
    meaning: The latest N periods are still arriving, and are not learnt from. The horizon grows by them and, unless `cutoff` is set, the cutoff moves back by them.
    default: 0
    range: [0, 365]
    flag: count
    roles: [defines]
  missing:
    meaning: What a period without a row means.
    default: zero
    choices: [zero, unknown]
    flag: choice
    roles: [defines]
  forecast_rows:
    meaning: '`listed` trains on, and forecasts, only the rows that the source lists.'
    default: all
    choices: [all, listed]
    roles: [defines]
  zeros_before_first_sale:
    meaning: Whether periods before a series' first row are zero. Otherwise they are unknown.
    default: false
    roles: [defines]
  discontinued_after:
    meaning: Forecast zero for a series that has not sold for N periods.
    range: [1, 1000000000]
    flag: count
    roles: [shapes]
  cap_outliers:
    meaning: Whether quantities far beyond a series' range are capped for learning.
    default: true
    roles: []
  import_dir:
    meaning: Where your files are kept as Parquet.
    default: target/imported
    roles: [aside]
  staging:
    meaning: The folder of staging models, if it is not named for the data set.
    roles: []
  tables:
    meaning: The staging models that a source has.
    default: [demand, series]
    roles: []
  sum_repeats:
    meaning: Whether rows for the same series and period are added up. A source that has none can save that work.
    default: true
    roles: []

Your files and models:
  sales:
    meaning: 'The sales, as order lines or totals: a CSV, TSV, gzip, Excel or Parquet file, a folder or a quoted glob.'
    flag: files
    roles: [input]
    common: true
  attributes_file:
    meaning: A file that describes the series, such as a list of items or of stock. There may be several.
    flag: files
    roles: [input]
    common: true
  plans_file:
    meaning: A file of promotions, prices and other columns that are known ahead, by date.
    flag: files
    roles: [input]
    common: true
  events_file:
    meaning: A file of events, with the columns date and name, and optionally kind and the place.
    flag: files
    roles: [input]
  drivers_file:
    meaning: A file of figures that are known only afterwards, such as footfall, by date and optionally place.
    flag: files
    roles: [input]
  incoming_file:
    meaning: A file of stock on its way, with the series' keys, date and units.
    flag: files
    roles: [order, input]
  overrides_file:
    meaning: A file of corrections to the forecast, with any keys or attributes, date, end, units or factor, and reason.
    flag: files
    roles: [input, aside]
  source_url:
    meaning: 'A PostgreSQL database, as postgresql://USER@HOST/DATABASE. Any file may then be `table:NAME` or `query:SQL`.'
    flag: text
    placeholder: URL
    roles: [aside]
  sales_model:
    meaning: A dbt model of yours to read in place of `sales`.
    roles: []
  attributes_model:
    meaning: A dbt model of yours to read in place of `attributes_file`.
    roles: []
  plans_model:
    meaning: A dbt model of yours to read in place of `plans_file`.
    roles: []
  events_model:
    meaning: A dbt model of yours to read in place of `events_file`.
    roles: []
  drivers_model:
    meaning: A dbt model of yours to read in place of `drivers_file`.
    roles: []
  incoming_model:
    meaning: A dbt model of yours to read in place of `incoming_file`.
    roles: [order]
  overrides_model:
    meaning: A dbt model of yours to read in place of `overrides_file`.
    roles: [aside]
  date:
    meaning: The column with the date of a sale, or the columns that spell it, such as year,week.
    default: date
    flag: column
    roles: []
    common: true
  target:
    meaning: The column with the quantity to forecast.
    default: units
    flag: column
    roles: [source, defines]
    common: true
  stockout:
    meaning: The column that says yes where a series was out of stock. Those periods are not learnt from.
    flag: column
    roles: []
  weight:
    meaning: The column with a series' weight in training and scoring.
    flag: column
    roles: []
  unit_value:
    meaning: The column with what one unit is worth, for profit and for the value of an order.
    flag: column
    roles: []
  stock:
    meaning: The column of units on hand, for orders. If it is in the sales, an empty shelf marks a stock-out.
    flag: column
    roles: []
    common: true
  launch:
    meaning: The column with the day on which a series goes on sale.
    flag: column
    roles: []
  end:
    meaning: The column with the last day on which a series is on sale.
    flag: column
    roles: []
  like:
    meaning: The column that names the item that a series replaces, or the shop that it resembles. It takes over that one's history.
    flag: column
    roles: []
  place:
    meaning: The key or attribute that events and drivers are matched on.
    flag: column
    roles: []
  supplier:
    meaning: The key or column that says whom a series is ordered from. It groups the order list.
    flag: column
    roles: [aside]
  name:
    meaning: The key or column that describes a series to people. The models do not learn from such a column.
    flag: column
    roles: [aside]
  attributes:
    meaning: The columns that describe a series, such as its category.
    default: []
    unless_set: all of an attribute file
    flag: columns
    roles: []
  categories:
    meaning: Attributes whose values form groups. The import chooses some unless you do.
    default: []
    roles: [detected]
  single_series:
    meaning: Whether all rows are one series. It follows from `series`.
    default: false
    roles: []
  event_columns:
    meaning: Yes-or-no columns of the sales that mark events.
    default: []
    flag: columns
    roles: []
  holidays:
    meaning: A country or region whose public holidays count as events, such as GB or US-CA.
    flag: text
    placeholder: COUNTRY
    roles: [input]
    common: true
  drivers:
    meaning: The columns of the drivers file to use.
    default: []
    unless_set: all
    flag: columns
    roles: [shapes]
  series_drivers:
    meaning: Columns of the sales that are known only afterwards, such as page views.
    default: []
    flag: columns
    roles: [shapes]

Reading files:
  since:
    meaning: The first date whose sales count.
    flag: text
    placeholder: DATE
    roles: []
  until:
    meaning: The last date whose sales count.
    flag: text
    placeholder: DATE
    roles: []
  where:
    meaning: A condition that sales rows must meet, such as 'status!=void', 'channel=web,app' or 'price>0'. There may be several.
    default: []
    flag: conditions
    roles: [defines]
  returns:
    meaning: What to do with negative rows.
    default: net
    choices: [net, drop]
    flag: choice
    roles: [defines]
  sign:
    meaning: The sign that a sale has in the file. It is negative in a list of stock movements.
    unless_set: positive
    choices: [positive, negative]
    flag: choice
    roles: [defines]
  repeats:
    meaning: What to do with sales that were exported twice. `add` also adds up the stock of a series that an attribute file lists twice.
    unless_set: add, with a warning
    choices: [add, drop]
    flag: choice
    roles: []
  undated:
    meaning: What to do with rows whose date is empty.
    default: refuse
    choices: [refuse, drop]
    flag: choice
    roles: []
  last_period:
    meaning: Whether the last period has all its sales.
    default: auto
    choices: [auto, complete, partial]
    flag: choice
    roles: []
  count_rows:
    meaning: Each row is one unit. No quantity is read.
    default: false
    flag: switch
    roles: [defines]
  column_per:
    meaning: The sales have a column for each value of this key, such as item.
    flag: text
    placeholder: KEY
    roles: []
  fill_down:
    meaning: Columns of the sales in which an empty cell means the value above it.
    default: []
    flag: columns
    roles: []
  fiscal_start:
    meaning: The first day of any fiscal year.
    unless_set: detected
    flag: text
    placeholder: DATE
    roles: []
  fiscal_weeks:
    meaning: The weeks in each fiscal period, such as 4,4,5.
    default: []
    unless_set: detected
    flag: list
    placeholder: N[,N...]
    roles: [defines]
  extra_weeks:
    meaning: The first day of each 53rd week.
    default: []
    unless_set: detected
    flag: list
    placeholder: DATE[,DATE...]
    roles: []
  date_format:
    meaning: How dates are written, such as '%d/%m/%Y'.
    unless_set: detected
    flag: text
    placeholder: FORMAT
    roles: []
  timezone:
    meaning: The shop's time zone, for time stamps with an offset from UTC.
    flag: text
    placeholder: ZONE
    roles: []
  decimal:
    meaning: The decimal mark.
    unless_set: detected
    choices: [., ',']
    flag: choice
    roles: []
  encoding:
    meaning: The files' encoding, such as cp1251.
    unless_set: detected
    flag: text
    placeholder: NAME
    roles: []
  separator:
    meaning: The character between columns, or the word tab.
    unless_set: detected
    flag: text
    placeholder: CHAR
    roles: []
  sheet:
    meaning: The sheet to read in a workbook.
    unless_set: detected
    flag: text
    placeholder: NAME
    roles: []

Plans:
  promo:
    meaning: The column that says whether a series is on promotion, as yes or no, or from 0 to 1.
    flag: column
    roles: [defines]
    common: true
  price:
    meaning: The column with the selling price.
    flag: column
    roles: [defines]
    common: true
  known:
    meaning: 'Columns of the sales or plans that are known ahead: numbers, yes or no, or text.'
    default: []
    flag: columns
    roles: [defines]
  open:
    meaning: The column that says whether a series trades, as yes or no, or as a share from 0 to 1. Closed periods are forecast as 0.
    flag: column
    roles: [defines]
  plans:
    meaning: Which of `promo` and `price` the source has.
    default: []
    choices: [promo, price]
    roles: [shapes]
  planned:
    meaning: Which of promo and price are known ahead. As a flag, it also takes none.
    default: []
    unless_set: detected
    choices: [promo, price]
    flag: text
    placeholder: PLANS
    roles: [shapes, detected]
  beyond_plans:
    meaning: 'What to assume where the plans stop short: `none` is no promotion and each known column''s usual value, `repeat` repeats the last week, and `error` stops.'
    default: none
    choices: [none, repeat, error]
    flag: choice
    roles: []
  trust_plans:
    meaning: Use promotions and prices as given, even where they show only on rows that sold or end on a markdown.
    default: false
    roles: []
  infer_promos:
    meaning: Take past peaks as promotions, for a source that records none.
    default: false
    roles: [defines]

Features:
  features:
    meaning: The [families](features.md#the-families) in use.
    default: [attributes, lags, steadiness, seasons, special_days, same_weekday, promo_history, promo_response, promo_window, price_history, price_window, plan_effects, groups, group_promo, listings, calendar, events, drivers, series_drivers, known]
    choices: [attributes, lags, rolling, recency, shape, same_weekday, last_year, promo_history, promo_response, promo_window, price_history, price_window, groups, group_weekday, group_promo, calendar, events, drivers, series_drivers, known, weekday_profile, promo_plan, target_lags, listings, steadiness, seasons, special_days, plan_effects]
    roles: [shapes]
  extra_features:
    meaning: Families to add to those, such as your own.
    default: []
    roles: [shapes]
  groups:
    meaning: Lists of keys or attributes, such as `[[item], [store, category]]`. `[]` among them is the whole shop.
    default: []
    roles: [shapes]
  group_stats:
    meaning: What is computed for each group.
    default: [trend, promo]
    choices: [mean, trend, promo, zero_share, recency, frequency, drivers, price]
    roles: [shapes]
  ratios:
    meaning: Numeric attributes to compare with their groups' means.
    default: []
    roles: [shapes]
  lags:
    meaning: The single periods whose demand is a feature, where 1 is the origin.
    default: [1, 2, 3]
    by_grain: {week: [1, 2, 3, 4], month: [1, 2, 3], quarter: [1, 2]}
    range: [1, 1000000000]
    roles: [shapes]
  target_lags:
    meaning: Lags counted back from the target.
    default: []
    range: [1, 1000000000]
    roles: [shapes]
  mean_windows:
    meaning: Periods in the trailing means.
    default: [3, 7, 14, 30, 60, 140]
    by_grain: {week: [2, 4, 8, 13, 26, 52], month: [2, 3, 6, 12, 24], quarter: [2, 4, 8]}
    range: [1, 1000000000]
    roles: [shapes]
  spread_windows:
    meaning: Periods in the spread and the zero share.
    default: [28, 140]
    by_grain: {week: [8, 26], month: [6, 12], quarter: [4, 8]}
    range: [1, 1000000000]
    roles: [shapes]
  half_lives:
    meaning: Half-lives of the decayed means.
    default: [7, 28]
    by_grain: {week: [2, 8], month: [2, 6], quarter: [2]}
    range: [1, 1000000000]
    roles: [shapes]
  weekday_weeks:
    meaning: Weeks in the weekday means.
    default: [1, 4, 20]
    range: [1, 1000000000]
    roles: [shapes]
  promo_windows:
    meaning: Periods in the promotion counts.
    default: [14, 60, 140]
    by_grain: {week: [4, 26], month: [3, 12], quarter: [1, 4]}
    range: [1, 1000000000]
    roles: [shapes]
  price_windows:
    meaning: Periods in the mean prices.
    default: [28, 364]
    by_grain: {week: [4, 52], month: [3, 12], quarter: [2, 4]}
    range: [1, 1000000000]
    roles: [shapes]
  group_windows:
    meaning: Periods in the groups' statistics.
    default: [7, 28, 140]
    by_grain: {week: [1, 4, 26], month: [1, 3, 12], quarter: [1, 4]}
    range: [1, 1000000000]
    roles: [shapes]
  driver_windows:
    meaning: Periods in the drivers' means.
    default: [7, 28]
    by_grain: {week: [1, 4], month: [1, 3], quarter: [1, 2]}
    range: [1, 1000000000]
    roles: [shapes]
  shape_window:
    meaning: Periods in the shape statistics.
    default: 84
    by_grain: {week: 26, month: 12, quarter: 8}
    range: [1, 1000000000]
    roles: [shapes]
  baseline_windows:
    meaning: The short, middle and long window of the baseline's level.
    default: [14, 56, 182]
    by_grain: {week: [4, 13, 39], month: [2, 4, 12], quarter: [1, 2, 4]}
    range: [1, 1000000000]
    roles: [shapes]
  level_window:
    meaning: Periods in the moving average, and in the level of plain boosting.
    default: 28
    by_grain: {week: 4, month: 3, quarter: 4}
    range: [1, 1000000000]
    roles: [shapes]
  memory:
    meaning: How far the long means, the weekday lifts and recency look back.
    default: 364
    by_grain: {week: 52, month: 24, quarter: 8}
    range: [1, 1000000000]
    roles: [shapes]
  calendar_parts:
    meaning: Parts of the target's date. Parts of the year stay empty until history is a year and a quarter long.
    default: [weekday, day]
    by_grain: {week: [day], month: [month], quarter: [month], number: [month]}
    choices: [weekday, day, week, month, year, day_of_year, payday, since_payday]
    roles: [shapes]
  min_category_count:
    meaning: A category with fewer periods of sales is pooled as `(rare)`.
    default: 5
    roles: [shapes]
  max_categories:
    meaning: An attribute with more categories is not a feature. Its groups' statistics still can be.
    default: 100
    range: [1, 1000000000]
    roles: [shapes]
  relative_features:
    meaning: Whether quantities of demand are divided by the series' level.
    default: true
    roles: [shapes]

Size:
  max_origins:
    meaning: The most origins of a series to train on. A series has one origin a week in daily data, and otherwise one in each period.
    default: 156
    range: [1, 1000000000]
    roles: [trains]
  weekly_origins:
    meaning: Keep all origins on the cutoff's weekday.
    default: false
    roles: []
  max_rows:
    meaning: The most pairs of a series and an origin to train on. With more, training first takes fewer origins, and then a sample of the series.
    default: 150000
    range: [1, 1000000000]
    roles: [trains]
  pooled_rows:
    meaning: The most rows for a model that serves several horizons. Unless you set it, the default method takes as few as 60,000 where most series sell in most periods.
    default: 240000
    range: [1, 1000000000]
    roles: [trains]
  quick_above:
    meaning: With more series than this, the trees learn at twice the rate and with half the patience, and the run says so. `max_rows` also falls to four for each series, but not under 100,000, and LightGBM finds its bins from at most 50,000 rows. What you set yourself stays. The preset `log` sets it, and `null` turns it off.
    range: [1, 1000000000]
    roles: [trains]
  memory_limit:
    meaning: Such as `8GB`. DuckDB spills to disk past it, and the trainer samples rows to fit and says so. Without it, DuckDB takes up to a quarter of the machine's memory.
    roles: []
  backtest_folds:
    meaning: Earlier cutoffs at which every series gets features. `backtest` sets it.
    default: 0
    range: [0, 100]
    roles: [aside]
  latest_origin_only:
    meaning: Build features at the cutoff alone. `predict` sets it.
    default: false
    roles: [aside]

Training:
  metric:
    meaning: The score that a backtest shows first and that `tune` improves. A log metric or `profit` also [changes how the models are trained](forecaster.md#which-method-runs).
    default: rmse
    choices: [rmse, mae, wape, rmsle, nwrmsle, rmsse, wrmsse, pinball, profit]
    roles: [trains]
  levels:
    meaning: The hierarchy for WRMSSE, as lists of attributes.
    default: []
    roles: []
  quantiles:
    meaning: The quantiles to publish, by default as the columns `p10`, `p50` and `p90`. 0.975 gives `p97_5`, and `[]` gives none.
    default: [0.1, 0.5, 0.9]
    range: [0.001, 0.999]
    roles: [trains]
  strategies:
    meaning: The models to fit and blend.
    default: [direct, pooled]
    choices: [direct, pooled, recursive, total, stack]
    roles: [trains]
  start_from_pooled:
    meaning: In plain boosting, make each horizon's model a small correction of the pooled one, which is far quicker.
    default: false
    roles: [trains]
  horizons:
    meaning: Train and forecast only these horizons.
    default: []
    range: [1, 1000000000]
    roles: [defines]
  objective:
    meaning: The loss. Any but `robust` means plain boosting.
    default: robust
    choices: [robust, l2, poisson, tweedie, quantile, asymmetric]
    roles: [trains, model, tunable]
  tweedie_power:
    meaning: The power of the Tweedie loss.
    default: 1.1
    range: [1.0, 1.99]
    roles: [trains, model, tunable]
  quantile:
    meaning: The level of the quantile loss.
    default: 0.5
    range: [0.001, 0.999]
    roles: [trains, model, tunable]
  asymmetry:
    meaning: Under the asymmetric loss, the weight of a forecast that is too low. One that is too high weighs 1 minus this.
    default: 0.5
    range: [0.001, 0.999]
    roles: [trains, model, tunable]
  target_transform:
    meaning: The scale on which demand is learnt. Unless the metric is a log one, forecasts are scaled back to expected units.
    default: none
    choices: [none, log1p, sqrt]
    roles: [defines, model]
  anchor:
    meaning: Start from the series' baseline or level, and learn the change from it.
    default: true
    roles: [trains, model, tunable]
  two_stage:
    meaning: Learn whether anything sells and how much, and multiply the two.
    default: false
    roles: [trains, model, tunable]
  blend:
    meaning: Under plain boosting, `learnt` weighs the strategies by their errors on the holdout.
    default: average
    choices: [average, learnt]
    roles: [trains, tunable]
  pull_to_totals:
    meaning: How much of the way noisy series move to the highs and lows that are forecast for their group, or the shop, as a whole. 0 turns that off.
    default: 0.5
    range: [0.0, 1.0]
    roles: [trains]
  lean_on_baselines:
    meaning: Let the baseline, or under plain boosting a simple forecast, count as far as it beats the models.
    default: true
    roles: [trains, tunable]
  value_weight:
    meaning: Weigh rows by the unit value to this power.
    default: 0.0
    range: [0.0, 2.0]
    roles: [trains, model, tunable]
  multiplier:
    meaning: A factor on every forecast.
    default: 1.0
    range: [0.01, 100.0]
    roles: [trains, tunable]
  rounds:
    meaning: The most boosting rounds.
    default: 100
    range: [1, 1000000000]
    roles: [trains, model, tunable]
  patience:
    meaning: Rounds without gain before training stops. 0 never stops early.
    default: 0
    range: [0, 10000]
    roles: [trains, model, tunable]
  lightgbm:
    meaning: LightGBM's own parameters, by any of their names. By default, trees grow with the number of rows.
    default: {}
    roles: [trains, model]
  seed:
    meaning: The seed of LightGBM's sampling.
    default: 0
    roles: [trains]

Orders:
  service_level:
    meaning: The chance that no sale is lost during the cover. Setting it, or costs, turns [orders](orders.md) on.
    range: [0.001, 0.999]
    or_column: true
    roles: [order]
    common: true
  underage_cost:
    meaning: What a lost sale costs, as a share of the unit's value.
    range: [1.0e-06, 1000000.0]
    or_column: true
    roles: [order]
  overage_cost:
    meaning: What a unit that is left at the end of the cover costs, as a share of its value.
    range: [1.0e-06, 1000000.0]
    or_column: true
    roles: [order]
  holding_cost:
    meaning: What a unit on the shelf costs at the end of each period, as a share of its value.
    range: [0.0, 1000000.0]
    or_column: true
    roles: [order]
  lead_time:
    meaning: Periods before an order that is placed now can be sold.
    unless_set: '`0`'
    range: [0, 730]
    or_column: true
    roles: [order]
    common: true
  lead_time_unit:
    meaning: With `day`, lead times are in days whatever the grain, and are rounded up to whole periods.
    default: period
    choices: [period, day]
    roles: [order]
  cover:
    meaning: Periods that an order must last, which is the time from one order to the next.
    unless_set: the horizon, less the lead time
    range: [1, 1000000000]
    or_column: true
    roles: [order]
    common: true
  pack_size:
    meaning: Orders are multiples of this, which may be a fraction such as 0.05.
    range: [1.0e-06, 1000000000.0]
    or_column: true
    roles: [order]
  minimum_order:
    meaning: An order is either 0 or at least this.
    range: [0.0, 1000000000.0]
    or_column: true
    roles: [order]
  order_model:
    meaning: 'Training settings for [an order model](orders.md#an-order-model), such as `{objective: quantile}`.'
    default: {}
    roles: [trains]
  rule_margin:
    meaning: Periods of stock that the rule of thumb in a [replay](orders.md#the-replay) holds beyond the lead time and the cover.
    unless_set: 7 in daily data, or else 1
    range: [0.0, 730.0]
    roles: []
  replay_series:
    meaning: With more series than this, a replay takes a sample of about this many. 0 turns the replay off.
    default: 2000
    range: [0, 1000000000]
    roles: []

Publishing:
  publish_url:
    meaning: A PostgreSQL database in which the tables are published too.
    flag: text
    placeholder: URL
    roles: [aside]
  publish_schema:
    meaning: The schema of that database that holds the tables.
    default: shelfcast
    flag: text
    placeholder: NAME
    roles: [aside]
  refresh_downstream:
    meaning: Whether a run ends by building your own dbt tables that read the forecasts.
    default: false
    roles: [aside]
  history_periods:
    meaning: Periods of history in `history_and_forecast` and `rollups`. Unset, it is 400, or as many as fit in 4 million rows, but at least the horizon.
    range: [1, 1000000000]
    roles: [aside]
  rollup_values:
    meaning: A key or attribute with more values than about this is left out of `rollups` and `accuracy`.
    default: 6000
    range: [1, 1000000000]
    roles: [aside]
  scored_runs:
    meaning: How many of the latest forecasts are scored against the demand that has arrived.
    default: 30
    range: [1, 1000000000]
    roles: [aside]
{% endset %}
    {% set declared = {} %}
    {% for settings in fromyaml(topics).values() %}{% do declared.update(settings) %}{% endfor %}
    {{ return(declared) }}
{% endmacro %}
