{# Every setting and its default. docs/settings.md says what each one means. #}
{% macro default_settings() %}
    {% set source = {
        'dataset': 'sample', 'data_dir': 'data', 'recipe': none, 'import_dir': 'target/imported',
        'staging': none, 'tables': ['demand', 'series'], 'series': [], 'sum_repeats': true,
        'grain': 'day', 'week_start': 'monday', 'horizon': 14, 'cutoff': none, 'delay': 0,
        'missing': 'zero', 'forecast_rows': 'all', 'zeros_before_first_sale': false,
        'discontinued_after': none, 'latest_origin_only': false, 'scored_runs': 30,
        'plans': [], 'planned': [], 'beyond_plans': 'none', 'infer_promos': false, 'trust_plans': false, 'cap_outliers': true,
        'drivers': [], 'series_drivers': [],
    } %}
    {% set features = {
        'features': [
            'attributes', 'lags', 'rolling', 'recency', 'shape', 'same_weekday', 'last_year',
            'promo_history', 'promo_response', 'promo_window', 'price_history', 'price_window',
            'groups', 'group_weekday', 'group_promo', 'calendar', 'events', 'drivers', 'series_drivers', 'known',
        ],
        'extra_features': [],
        'groups': [], 'group_stats': ['mean', 'trend', 'promo'], 'ratios': [],
        'target_lags': [], 'weekday_weeks': [1, 4, 20],
        'min_category_count': 5, 'max_categories': 100, 'relative_features': true,
        'weekly_origins': false, 'max_origins': 104, 'max_rows': 300000, 'quick_above': none, 'backtest_folds': 0,
    } %}
    {% set training = {
        'strategies': ['direct', 'pooled'], 'horizons': [], 'blend': 'average', 'lean_on_baselines': true,
        'objective': 'poisson', 'target_transform': 'none', 'anchor': true, 'two_stage': false,
        'tweedie_power': 1.1, 'quantile': 0.5, 'asymmetry': 0.5, 'value_weight': 0.0, 'multiplier': 1.0,
        'rounds': 300, 'patience': 20, 'pooled_rows': 600000, 'lightgbm': {}, 'seed': 0,
        'metric': 'rmse', 'levels': [], 'quantiles': [0.1, 0.5, 0.9], 'memory_limit': none,
    } %}
    {% set defaults = shelfcast.grain_defaults('day') %}
    {% do defaults.update({'history_periods': none, 'rollup_values': 6000}) %}
    {% for block in [source, features, training, shelfcast.order_defaults(), shelfcast.sales_defaults()] %}
        {% do defaults.update(block) %}
    {% endfor %}
    {{ return(defaults) }}
{% endmacro %}


{# Windows are counted in periods, so each grain has its own. #}
{% macro grain_defaults(grain) %}
    {% if grain == 'day' %}
        {{ return({
            'lags': [1, 2, 3], 'mean_windows': [3, 7, 14, 30, 60, 140], 'spread_windows': [28, 140],
            'half_lives': [7, 28], 'promo_windows': [14, 60, 140], 'price_windows': [28, 364],
            'group_windows': [7, 28, 140], 'driver_windows': [7, 28], 'shape_window': 84,
            'level_window': 28, 'baseline_windows': [14, 56, 182], 'memory': 364,
            'calendar_parts': ['weekday', 'day', 'month', 'payday'],
        }) }}
    {% elif grain == 'quarter' %}
        {{ return({
            'lags': [1, 2], 'mean_windows': [2, 4, 8], 'spread_windows': [4, 8],
            'half_lives': [2], 'promo_windows': [1, 4], 'price_windows': [2, 4],
            'group_windows': [1, 4], 'driver_windows': [1, 2], 'shape_window': 8,
            'level_window': 4, 'baseline_windows': [1, 2, 4], 'memory': 8, 'calendar_parts': ['month'],
        }) }}
    {% elif grain in ('month', 'fiscal') %}
        {{ return({
            'lags': [1, 2, 3], 'mean_windows': [2, 3, 6, 12, 24], 'spread_windows': [6, 12],
            'half_lives': [2, 6], 'promo_windows': [3, 12], 'price_windows': [3, 12],
            'group_windows': [1, 3, 12], 'driver_windows': [1, 3], 'shape_window': 12,
            'level_window': 3, 'baseline_windows': [2, 4, 12], 'memory': 24, 'calendar_parts': ['month'],
        }) }}
    {% endif %}
    {{ return({
        'lags': [1, 2, 3, 4], 'mean_windows': [2, 4, 8, 13, 26, 52], 'spread_windows': [8, 26],
        'half_lives': [2, 8], 'promo_windows': [4, 26], 'price_windows': [4, 52],
        'group_windows': [1, 4, 26], 'driver_windows': [1, 4], 'shape_window': 26,
        'level_window': 4, 'baseline_windows': [4, 13, 39], 'memory': 52, 'calendar_parts': ['month'],
    }) }}
{% endmacro %}
