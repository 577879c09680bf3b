{# What the engine's settings are, given the inputs and columns that the user has named. #}
{% macro sales_settings(given) %}
    {% set g = dict(shelfcast.sales_defaults(), **given) %}
    {% set keys = g.get('series', []) %}
    {% if not (g.sales or g.sales_model) %}
        {% do shelfcast.refuse('name your sales: a file with --sales (the setting sales), or a model with the setting sales_model.') %}
    {% elif (g.drivers_file or g.drivers_model) and not g.get('drivers') %}
        {% do shelfcast.refuse('list the columns to use as drivers in the setting drivers.') %}
    {% elif g.get('drivers') and not (g.drivers_file or g.drivers_model) %}
        {% do shelfcast.refuse('--drivers names columns of --drivers-file. For columns of the sales, use --series-drivers.') %}
    {% elif g.plans_model and not (g.promo or g.price) %}
        {% do shelfcast.refuse('name the columns to read from plans_model with the settings promo, price or both.') %}
    {% endif %}
    {% if g.returns not in ['net', 'drop'] %}{% do shelfcast.check_choice('returns', g.returns, ['net', 'drop']) %}{% endif %}

    {% set plans = (['promo'] if g.promo else []) + (['price'] if g.price else []) %}
    {% set optional_tables = {
        'plans': plans,
        'events': g.events_file or g.events_model or g.holidays or g.event_columns,
        'drivers': g.get('drivers'),
    } %}
    {% set groups = (keys | batch(1) | list) if keys | length > 1 else [[]] %}
    {{ return({
        'staging': 'sales',
        'tables': ['demand', 'series'] + optional_tables.items() | selectattr(1) | map('first') | list,
        'series': keys or ['series'],
        'single_series': not keys,
        'sum_repeats': 'staging' in given,
        'quick_above': 15000,
        'plans': plans,
        'planned': plans if g.plans_file or g.plans_model else plans | reject('eq', 'price') | list,
        'groups': groups + g.categories | batch(1) | list if keys else [],
    }) }}
{% endmacro %}
