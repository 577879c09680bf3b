-- The series that `like` implies in an attribute table of one key among several: a new item in each store that has
-- the item it is like, and a new store with each item of the store it is like.
{% set settings = settings() %}
{{ config(enabled=settings.has_likes) }}
{% set keys = key_columns() %}
{% set inputs = sales_inputs(settings, 'sales') + sales_inputs(settings, 'attributes') %}
{% set tables = [] %}
{% for input in inputs if input_column(input, settings.like) %}
    {% do check_like_names(settings, input, inputs) %}
    {% set own_keys = input_keys(settings, input) %}
    {% for column, key in own_keys.items() if own_keys | length == 1 and settings.series | length > 1 %}
        {% set links = '(select %s as name, %s as other from %s)' % (as_code(key), as_code(like_name(settings, input)), input.table) %}
        {% do refuse_loops(links, input.name) %}
        {% do tables.append({'table': input.table, 'column': column, 'key': key, 'links': links}) %}
    {% endfor %}
{% endfor %}

with known_0 as (

    select distinct {{ keys }} from {{ ref('shelfcast', 'stg_sales__lines') }}

)
{%- for table in tables %},

links_{{ loop.index }} as {{ table.links }},

known_{{ loop.index }} as (

    select {{ keys }} from known_{{ loop.index0 }}
    union distinct
    select
        {%- for column in settings.key_columns %}
        {{ 'listed.code' if column == table.column else 'known.' ~ column }} as {{ column }}{{ "," if not loop.last }}
        {%- endfor %}
    from known_{{ loop.index0 }} as known
    inner join {{ followed('links_' ~ loop.index) }} as chains on {{ as_code('known.' ~ table.column) }} = chains.other
    inner join (select {{ table.key }} as code from {{ table.table }}) as listed on chains.name = {{ as_code('listed.code') }}  -- noqa: ST05

)
{%- endfor %}

select {{ keys }} from known_{{ tables | length }}
except
select {{ keys }} from known_0
