{#
    Named sets of defaults, which method.sql chooses among. The declared defaults are those of the default method.

    when         For the manual.
    settings     What it changes.
    daily        What it changes besides in daily data.
    adds_if_set  Families that it leaves out unless one of these settings is given: who shapes a family wants it.
#}
{% macro presets() %}
{% set presets %}
default:
  when: The default method runs.
  settings: {}
  adds_if_set: {rolling: [mean_windows, spread_windows, half_lives], shape: [shape_window]}

# Without a baseline to start from, the trees need more features, rows and rounds.
plain:
  when: Plain boosting runs.
  settings:
    features: [attributes, lags, rolling, recency, shape, same_weekday, last_year, promo_history, promo_response, promo_window, price_history, price_window, groups, group_weekday, group_promo, calendar, events, drivers, series_drivers, known]
    group_stats: [mean, trend, promo]
    calendar_parts: [month]
    max_origins: 104
    max_rows: 300000
    pooled_rows: 600000
    objective: poisson
    rounds: 300
    patience: 20
  daily:
    calendar_parts: [weekday, day, month, payday]

log_scale:
  when: The metric is `rmsle` or `nwrmsle`, and the objective is `l2` or `robust`. It is `l2` unless you name another.
  settings:
    objective: l2
    target_transform: log1p

# On a log scale a period without a sale is the largest error of all, so whether anything sells is learnt apart.
# The family shape takes a fifth of the windows' time, and adds nothing on this scale.
log:
  when: The metric is one of those two, and you name neither an `objective` nor a `recipe`.
  settings:
    features: [attributes, lags, rolling, recency, same_weekday, last_year, promo_history, promo_response, promo_window, price_history, price_window, groups, group_weekday, group_promo, calendar, events, drivers, series_drivers, known]
    relative_features: false
    max_rows: 100000
    pooled_rows: 200000
    quick_above: 5000
    start_from_pooled: true
    two_stage: true
    rounds: 600
    patience: 30
    lightgbm: {learning_rate: 0.05, bagging_fraction: 0.5, bagging_freq: 5, bin_construct_sample_cnt: 30000, enable_bundle: false, is_enable_sparse: false}
  daily:
    memory: 140
  adds_if_set: {shape: [shape_window]}

# Listed series have few rows each. What their groups sold, and list, says more than their own past.
listed_log:
  when: It takes the place of `log` where `forecast_rows` is `listed`.
  settings:
    features: [attributes, lags, rolling, recency, groups, listings, series_drivers, known]
    group_stats: [mean, frequency]
    lags: [1, 2, 3]
    mean_windows: [2, 8]
    spread_windows: [8]
    half_lives: [2]
    group_windows: [8]
    driver_windows: [1, 8]
    level_window: 8
    memory: 8
    relative_features: false
    max_rows: 2000000
    pooled_rows: 4000000
    start_from_pooled: true
    anchor: false
  daily:
    mean_windows: [14, 56]
    spread_windows: [56]
    half_lives: [14]
    group_windows: [56]
    driver_windows: [7, 56]
    level_window: 56
    memory: 56

profit_features:
  when: The metric is `profit`, and the default method runs.
  settings:
    features: [attributes, lags, steadiness, seasons, special_days, same_weekday, promo_history, promo_response, promo_window, price_history, price_window, plan_effects, groups, group_promo, listings, calendar, events, drivers, series_drivers, known, rolling, recency, promo_plan]
  adds_if_set: {shape: [shape_window]}

# Profit is scored on the order for the whole cover, so that total gets a model of its own, which needs demand in units.
profit:
  when: The metric is `profit`, and orders have no lead time.
  settings:
    group_stats: [mean, promo]
    relative_features: false
    max_rows: 300000
    pooled_rows: 300000
    order_model: {objective: quantile, target_transform: sqrt, value_weight: 0.5, anchor: false}
{% endset %}
    {{ return(fromyaml(presets)) }}
{% endmacro %}
