{% macro dmc2020_settings(given) %}
    {% set windows = [1, 7, 14, 21, 28, 35] %}
    {% set writeup = {
        'features': [
            'attributes', 'rolling', 'recency', 'shape', 'promo_history', 'promo_response', 'promo_plan',
            'promo_window', 'price_history', 'groups', 'series_drivers', 'calendar',
        ],
        'strategies': ['pooled'], 'objective': 'tweedie', 'anchor': false, 'relative_features': false, 'pooled_rows': 400000,
        'spread_windows': [182], 'half_lives': [14], 'shape_window': 182, 'memory': 182, 'calendar_parts': ['weekday'],
        'cap_outliers': false, 'mean_windows': windows, 'promo_windows': windows, 'driver_windows': windows,
        'price_windows': windows[1:], 'group_windows': windows,
        'group_stats': ['mean', 'promo', 'drivers', 'price', 'recency'],
        'order_model': {
            'objective': 'asymmetric', 'asymmetry': 0.625, 'two_stage': true,
            'target_transform': 'sqrt', 'value_weight': 0.5, 'anchor': false,
        },
    } %}
    {{ return({
        'tables': ['demand', 'series', 'plans'],
        'series': ['itemID'],
        'sum_repeats': false,
        'horizon': 14,
        'plans': ['promo', 'price'],
        'planned': ['promo'],
        'infer_promos': true,
        'zeros_before_first_sale': true,
        'series_drivers': ['orders'],
        'groups': [['manufacturer'], ['category2'], []],
        'ratios': ['price', 'rating'],
        'underage_cost': 1.0,
        'overage_cost': 0.6,
        'metric': 'profit',
        'recipes': {'writeup': writeup},
    }) }}
{% endmacro %}
