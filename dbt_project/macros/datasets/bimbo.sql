{% macro bimbo_settings(given) %}
    {% set report = {
        'features': ['attributes', 'lags', 'groups'], 'group_stats': ['mean', 'frequency'],
        'strategies': ['direct'], 'anchor': false, 'lean_on_baselines': false,
    } %}
    {{ return({
        'tables': ['demand', 'series', 'requests'],
        'series': ['Agencia_ID', 'Canal_ID', 'Ruta_SAK', 'Cliente_ID', 'Producto_ID'],
        'grain': 'number',
        'sum_repeats': false,
        'horizon': 2,
        'missing': 'unknown',
        'forecast_rows': 'listed',
        'series_drivers': ['returns'],
        'features': ['attributes', 'lags', 'rolling', 'recency', 'groups', 'listings', 'series_drivers'],
        'groups': [
            ['Producto_ID'], ['Cliente_ID'], ['Cliente_ID', 'Producto_ID'], ['Ruta_SAK', 'Producto_ID'],
            ['Agencia_ID', 'Producto_ID'], ['Agencia_ID', 'Ruta_SAK'], ['Cliente_ID', 'short_name'],
        ],
        'group_stats': ['mean', 'frequency'],
        'lags': [1, 2, 3], 'mean_windows': [2, 8], 'spread_windows': [8], 'half_lives': [2],
        'group_windows': [8], 'driver_windows': [1, 8], 'level_window': 8, 'memory': 8,
        'max_rows': 2000000,
        'pooled_rows': 4000000,
        'target_transform': 'log1p',
        'objective': 'l2',
        'anchor': false,
        'relative_features': false,
        'metric': 'rmsle',
        'recipes': {'report': report},
    }) }}
{% endmacro %}
