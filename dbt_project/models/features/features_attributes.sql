-- What is known about a series whatever it sold: the basis of a new series' forecast.
{% set s = settings() %}
{{ config(enabled=uses('attributes'), materialized=table_if_listed(s)) }}
{% set relation = ref('shelfcast', 'series') %}
{% set categories, numbers = [], [] %}
{% for column, type in column_types(relation).items() if column.startswith('attr_') %}
    {% do (categories if is_text(type) or column in s.key_columns else numbers).append(column) %}
{% endfor %}

with series as (

    select * from {{ relation }}
    {%- for column in categories %}

),

common_{{ column }} as (

    select
        {{ column }},
        count(*) over () as category_count
    from series
    group by {{ column }}
    having sum(sale_count) >= {{ s.min_category_count }}
    {%- endfor %}

)

select
    {%- for column in categories %}
    case
        when (select max(category_count) from common_{{ column }}) > {{ s.max_categories }} then null
        when common_{{ column }}.{{ column }} is null then '(rare)'
        else {{ as_text('series.' ~ column) }}
    end as {{ column }},
    {%- endfor %}
    {%- for column in numbers %}
    series.{{ column }},
    {%- endfor %}
    {%- for column in attributes(s.ratios) %}
    {%- for name, members in groups().items() if members %}
    series.{{ column }} / nullif(
        avg(cast(series.{{ column }} as float)) over (partition by series.{{ members | join(', series.') }}), 0
    ) as {{ column }}_against_{{ name }},
    {%- endfor %}
    {%- endfor %}
    series.series_id
from series
{%- for column in categories %}
left join common_{{ column }} on series.{{ column }} = common_{{ column }}.{{ column }}
{%- endfor %}
