{# The generated files in data/. Naming sales of your own replaces them, with or without `dataset: sales`. #}
{% macro sample_settings(given) %}
    {% if given.get('sales') or given.get('sales_model') %}{{ return(shelfcast.sales_settings(given)) }}{% endif %}
    {% set folder = given.get('data_dir', 'data') %}
    {% set sample = {
        'sales': folder ~ '/sales.csv', 'attributes_file': folder ~ '/attributes.csv',
        'plans_file': folder ~ '/plans.csv', 'events_file': folder ~ '/events.csv',
        'drivers_file': folder ~ '/drivers.csv',
        'series': ['store', 'item'], 'promo': 'promo', 'price': 'price', 'place': 'store',
        'categories': ['category'], 'drivers': ['footfall', 'temperature'],
    } %}
    {{ return(dict(sample, **shelfcast.sales_settings(dict(sample, **given)))) }}
{% endmacro %}
