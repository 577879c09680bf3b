-- What is known about a series whatever it sold: the basis of a new series' forecast.
{% set settings = family('attributes') %}
{% set categories, numbers = texts_and_numbers(ref('shelfcast', 'series'), attribute_columns_of(ref('shelfcast', 'series'))) %}

with series as (

    select * from {{ ref('shelfcast', 'series') }}

),

-- A category is common if its series have sold often enough. The others are pooled.
{%- for column in categories %}
common_{{ column }} as (

    select {{ column }} as category
    from series
    where {{ column }} is not null
    group by {{ column }}
    having sum(sale_count) >= {{ settings.min_category_count }}

),
{% endfor %}
-- Saved models keep the categories that they know, even once there are too many to train on.
allowed as (

    select case when count(*) = 1 then 10 else 1 end * {{ settings.max_categories }} as categories
    from {{ ref('shelfcast', 'origins') }}

)

select
    {%- for column in categories %}
    case
        when (select count(*) from common_{{ column }}) > allowed.categories then null
        else coalesce(cast(common_{{ column }}.category as string), '(rare)')
    end as {{ column }},
    {%- endfor %}
    {%- for column in numbers %}
    series.{{ column }},
    {%- endfor %}
    {%- for column, (group, keys) in pairs(prefixed('attr_', settings.ratios), settings.group_columns.items()) if keys %}
    {{ column }} / nullif(avg(cast({{ column }} as float)) over (partition by {{ keys | join(', ') }}), 0) as {{ column }}_against_{{ group }},
    {%- endfor %}
    series.series_id
from series
cross join allowed
{%- for column in categories %}
left join common_{{ column }} on series.{{ column }} = common_{{ column }}.category
{%- endfor %}
