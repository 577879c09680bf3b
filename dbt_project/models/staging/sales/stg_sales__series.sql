-- Every series in the sales, the plans or an attribute table. Where both describe it, an attribute table wins.
{{ config(enabled=staged('sales')) }}
{% set settings = settings() %}
{% set keys = key_columns() %}
{% set sales = sales_inputs(settings, 'sales') | first %}
{% set sales_facts = input_facts(settings, sales) | reject('eq', 'stock') | list %}
{% set tables = sales_inputs(settings, 'attributes') %}
{% set plans = sales_inputs(settings, 'plans') %}
{% set named = ['weight', 'unit_value', 'stock', 'launch', 'end', 'like', 'place', 'attributes'] + labels(settings) + settings.order_columns | list %}
{% do check_named_columns(settings, named, [sales] + tables) %}
{# For each column, the tables that can give it, best first. #}
{% set givers = {} %}

with sales_lines as (

    select * from {{ ref('shelfcast', 'stg_sales__lines') }}

),

{% for table in tables %}
{%- set name, table_keys = 'attributes_' ~ loop.index, input_keys(settings, table) %}
{%- do check_attribute_keys(settings, table, table_keys) %}
{%- do table.update({'alias': name, 'key_columns': table_keys | list}) -%}
{{ name }} as (

    select
        {%- for column, expression in input_facts(settings, table, everything=not settings.attributes).items() %}
        {%- do givers.setdefault(column, []).append(name ~ '.' ~ column) %}
        {{ expression }} as {{ column }},
        {%- endfor %}
        {%- for column, expression in table_keys.items() %}
        {{ expression }} as {{ column }}{{ "," if not loop.last }}
        {%- endfor %}
    from {{ table.table }}

),

{% endfor -%}

sale_days as (

    select
        {{ keys }},
        {{ 'sold_on,' if sales_facts }}
        {%- for column in sales_facts %}
        max({{ column }}) as {{ column }},
        {%- endfor %}
        max(period) <= {{ cutoff_period() if settings.cutoff else 'max(period)' }} as is_known,
        count(units) as sales
    from sales_lines
    group by {{ keys }}{{ ', sold_on' if sales_facts }}

),

-- An attribute is the first one seen, so that no later row can change it. Value, labels and order terms are the latest known.
sold as (

    select
        {{ keys }},
        {%- for column in sales_facts %}
        {%- do givers.setdefault(column, []).append('sold.' ~ column) %}
        {%- if column in ['unit_value', 'end_period', 'label_supplier', 'label_name'] or column in settings.order_columns %}
        max_by({{ column }}, case when is_known and {{ column }} is not null then sold_on end) as {{ column }},
        {%- else %}
        min_by({{ column }}, case when {{ column }} is not null then sold_on end) as {{ column }},
        {%- endif %}
        {%- endfor %}
        sum(sales) = 0 as is_listed
    from sale_days
    group by {{ keys }}

),

mentioned as (

    select {{ keys }}, is_listed from sold
    {%- for table in tables if table.key_columns == settings.key_columns %}
    union all
    select {{ keys }}, true as is_listed from {{ table.alias }}
    {%- endfor %}
    {%- for table in plans %}
    {%- set plan_lines = ref('shelfcast', 'stg_sales__plan_lines') %}
    {%- if input_keys(settings, table) | list == settings.key_columns %}
    union all
    select distinct {{ keys }}, true as is_listed from {{ plan_lines }}
    {%- endif %}
    {%- endfor %}

),

series as (

    select
        {{ keys }},
        bool_or(is_listed) as is_listed,
        false as is_implied
    from mentioned
    group by {{ keys }}
    {%- if settings.has_likes %}
    union all
    select
        {{ keys }},
        true as is_listed,
        true as is_implied
    from (
        select {{ keys }} from {{ ref('shelfcast', 'stg_sales__newcomers') }}
        except
        select {{ keys }} from mentioned
    ) as implied
    {%- endif %}

)

{%- if settings.place and attribute(settings.place) in settings.key_columns %}
    {%- do givers.update({'place': ['series.' ~ attribute(settings.place)]}) %}
{%- endif %}
{%- set listed_stock = givers.get('stock', []) + ['cast(null as double)'] %}
{%- set defaults = {
    'weight': '1e0', 'place': 'cast(null as string)', 'launch_period': 'cast(null as int)',
    'end_period': 'cast(null as int)', 'unit_value': 'cast(null as double)',
    'stock': 'counted.stock' if settings.stock else 'cast(null as double)',
} %}
{%- for column in settings.key_columns if settings.has_likes %}{% do defaults.update({'like_' ~ column: 'cast(null as string)'}) %}{% endfor %}

select
    {%- for column in settings.key_columns %}
    series.{{ column }},
    {%- endfor %}
    {%- for column in givers if column not in defaults %}
    coalesce({{ givers[column] | join(', ') }}) as {{ column }},
    {%- endfor %}
    {%- for column, default in defaults.items() %}
    coalesce({{ (givers.get(column, []) + [default]) | join(', ') }}) as {{ column }},
    {%- endfor %}
    coalesce({{ listed_stock | join(', ') }}) is not null as has_listed_stock,
    series.is_implied,
    series.is_listed
from series
left join sold on true  -- noqa: ST11
    {%- for column in settings.key_columns %}
    and series.{{ column }} = sold.{{ column }}
    {%- endfor %}
{%- if settings.stock %}
left join {{ ref('shelfcast', 'stg_sales__stock') }} as counted on true
    {%- for column in settings.key_columns %}
    and series.{{ column }} = counted.{{ column }}
    {%- endfor %}
{%- endif %}
{%- for table in tables %}
left join {{ table.alias }} on true  -- noqa: ST11
    {%- for column in table.key_columns %}
    and series.{{ column }} = {{ table.alias }}.{{ column }}
    {%- endfor %}
{%- endfor %}
