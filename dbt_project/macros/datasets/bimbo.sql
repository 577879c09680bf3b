{% macro bimbo_settings(given) %}
    {% set report = {
        'features': ['attributes', 'lags', 'groups'], 'group_stats': ['mean', 'frequency'],
        'strategies': ['direct'], 'anchor': false, 'lean_on_baselines': false, 'cap_outliers': false,
        'lags': [1, 2, 3], 'group_windows': [8], 'level_window': 8, 'memory': 8, 'max_rows': 2000000, 'relative_features': false,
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
        'groups': [
            ['Producto_ID'], ['Cliente_ID'], ['Cliente_ID', 'Producto_ID'], ['Ruta_SAK', 'Producto_ID'],
            ['Agencia_ID', 'Producto_ID'], ['Agencia_ID', 'Ruta_SAK'], ['Cliente_ID', 'short_name'],
        ],
        'metric': 'rmsle',
        'recipes': {'report': report},
    }) }}
{% endmacro %}
