{% macro favorita_settings(given) %}
    {% set classic = {
        'features': ['lags', 'rolling', 'promo_history', 'weekday_profile', 'promo_plan'],
        'lags': [1], 'mean_windows': [3, 7, 14, 30, 60, 140], 'spread_windows': [], 'half_lives': [],
        'weekday_weeks': [4, 20], 'groups': [], 'zeros_before_first_sale': true, 'max_origins': 6, 'weekly_origins': true,
        'max_rows': 2000000, 'strategies': ['direct'], 'anchor': false, 'lean_on_baselines': false,
        'rounds': 100, 'patience': 50, 'memory': 140, 'relative_features': false, 'cap_outliers': false,
        'lightgbm': {
            'num_leaves': 63, 'min_data_in_leaf': 300, 'learning_rate': 0.03, 'feature_fraction': 0.8,
            'bagging_fraction': 0.8, 'bagging_freq': 2, 'max_bin': 500, 'lambda_l2': 0,
        },
    } %}
    {% set stacking = {
        'strategies': ['stack'], 'memory': 140, 'relative_features': false, 'pooled_rows': 200000, 'patience': 30,
        'calendar_parts': ['weekday', 'day', 'month', 'day_of_year', 'payday', 'since_payday'],
    } %}
    {{ return({
        'tables': ['demand', 'series', 'plans', 'events', 'drivers', 'requests'],
        'series': ['store_nbr', 'item_nbr'],
        'sum_repeats': false,
        'horizon': 16,
        'plans': ['promo'],
        'planned': ['promo'],
        'drivers': ['oil', 'footfall'],
        'groups': [['item_nbr'], ['store_nbr'], ['store_nbr', 'class']],
        'metric': 'nwrmsle',
        'recipes': {'classic': classic, 'stacking': stacking},
    }) }}
{% endmacro %}
