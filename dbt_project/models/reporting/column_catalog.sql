-- What every published table and column means. Publishing turns these rows into comments.
{% set settings = settings() %}
{% set names = published_names() %}
{% set tables = trainer_sources() if execute else [] %}
{% for node in (graph.nodes.values() if execute else []) if node.resource_type == 'model' %}
    {% if node.fqn[:2] == ['shelfcast', 'reporting'] or node.name == 'feature_catalog' %}
        {% do tables.append(node) %}
    {% endif %}
{% endfor %}

select
    table_name,
    column_name,
    meaning
from (
    values
    {%- for table in tables if table.config.meta.get('in_catalog', true) %}
    ('{{ table.name }}', null, {{ literal(table.description | trim) }}),
    {%- for name, column in table.columns.items() %}
    ('{{ table.name }}', {{ literal(name) }}, {{ literal(column.description | trim) }}),
    {%- endfor %}
    {%- endfor %}
    {%- for level in settings.quantiles %}
    {%- set percent = '%g' | format((level * 100) | round(4)) %}
    ('*', 'p{{ percent | replace(".", "_") }}', 'Demand stays at or under this with a chance of {{ percent }}%. Do not sum it.'),
    ('*', 'p{{ percent | replace(".", "_") }}_worth', 'Demand is worth this or less with a chance of {{ percent }}%. Do not sum it.'),
    {%- endfor %}
    {%- for driver in settings.drivers %}
    ('place_history', 'driver_{{ slug(driver) }}', {{ literal('The driver "' ~ driver ~ '" at this place.') }}),
    {%- endfor %}
    {%- for name in published_known_names().values() %}
    ('history_and_forecast', {{ literal(name) }}, 'A column that is known ahead, as the models got it. Yes is 1 and no is 0.'),
    {%- endfor %}
    {%- for column, name in names.items() %}
    ('*', {{ literal(name) }}, '{{ "A key" if column in settings.key_columns else "An attribute" }} of the series.'){{ "," if not loop.last }}
    {%- endfor %}
) as meanings (table_name, column_name, meaning)
