{% macro m5_settings(given) %}
    {% set notebook = {
        'features': ['attributes', 'target_lags', 'price_window', 'events', 'calendar'],
        'target_lags': [7, 28], 'calendar_parts': ['weekday', 'day', 'week', 'month', 'year'],
        'groups': [], 'max_categories': 5000, 'relative_features': false,
        'strategies': ['recursive'], 'objective': 'poisson', 'anchor': false, 'lean_on_baselines': false,
        'cap_outliers': false, 'multiplier': 1.03, 'rounds': 1000, 'patience': 0, 'pooled_rows': 3000000,
        'lightgbm': {
            'learning_rate': 0.075, 'num_leaves': 128, 'min_data_in_leaf': 100, 'feature_fraction': 0.8,
            'bagging_fraction': 0.75, 'bagging_freq': 1, 'lambda_l2': 0.1, 'max_bin': 255,
        },
    } %}
    {{ return({
        'tables': ['demand', 'series', 'plans', 'events', 'period_names'],
        'series': ['item_id', 'store_id'],
        'sum_repeats': false,
        'horizon': 28,
        'plans': ['price'],
        'planned': ['price'],
        'groups': [['store_id'], ['store_id', 'dept_id']],
        'metric': 'wrmsse',
        'levels': [
            [], ['state_id'], ['store_id'], ['cat_id'], ['dept_id'],
            ['state_id', 'cat_id'], ['state_id', 'dept_id'], ['store_id', 'cat_id'], ['store_id', 'dept_id'],
            ['item_id'], ['item_id', 'state_id'], ['item_id', 'store_id'],
        ],
        'recipes': {'notebook': notebook},
    }) }}
{% endmacro %}
