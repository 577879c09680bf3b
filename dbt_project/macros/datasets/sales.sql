{# What the engine's settings are, given the inputs and columns that the user has named. #}
{% macro sales_settings(given) %}
    {% set named = dict(shelfcast.default_settings(shelfcast.declared_settings()), **given) %}
    {% set keys = named.get('series', []) %}
    {% if not (named.sales or named.sales_model) %}
        {% do shelfcast.refuse('name your sales: a file with --sales (the setting sales), or a model with the setting sales_model.') %}
    {% elif (named.drivers_file or named.drivers_model) and not named.get('drivers') %}
        {% do shelfcast.refuse('list the columns to use as drivers in the setting drivers.') %}
    {% elif named.get('drivers') and not (named.drivers_file or named.drivers_model) %}
        {% do shelfcast.refuse('--drivers names columns of --drivers-file. For columns of the sales, use --series-drivers.') %}
    {% elif named.plans_model and not (named.promo or named.price or named.known or named.open) %}
        {% do shelfcast.refuse('name the columns to read from plans_model with the settings promo, price, known or open.') %}
    {% elif named.like and (not keys or named.like | lower in keys | map('lower') | list) %}
        {% do shelfcast.refuse('--like takes a column that names another series. Give the keys with --series, and keep that column out of them.') %}
    {% endif %}

    {% set plans = (['promo'] if named.promo else []) + (['price'] if named.price else []) %}
    {% set optional_tables = {
        'plans': plans,
        'known': named.known or named.open,
        'events': named.events_file or named.events_model or named.holidays or named.event_columns,
        'drivers': named.get('drivers'),
    } %}
    {% set groups = (keys | batch(1) | list) if keys | length > 1 else [[]] %}
    {{ return({
        'staging': 'sales',
        'tables': ['demand', 'series'] + optional_tables.items() | selectattr(1) | map('first') | list,
        'series': keys or ['series'],
        'single_series': not keys,
        'sum_repeats': 'staging' in given,
        'plans': plans,
        'planned': plans if named.plans_file or named.plans_model else plans | reject('eq', 'price') | list,
        'groups': groups + named.categories | batch(1) | list if keys else [],
    }) }}
{% endmacro %}
