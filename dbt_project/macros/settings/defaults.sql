{% macro default_settings(declared) %}
    {% set defaults = {} %}
    {% for name, setting in declared.items() %}{% do defaults.update({name: setting.get('default')}) %}{% endfor %}
    {{ return(defaults) }}
{% endmacro %}


{# Windows are counted in periods, so each grain has its own. The declared ones are for days. #}
{% macro grain_defaults(grain) %}
    {% if grain == 'day' %}
        {{ return({}) }}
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
