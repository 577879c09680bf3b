-- What is known about a series whatever it sold: the basis of a new series' forecast.
{% set settings = family('attributes') %}
{% set categories, numbers = texts_and_numbers(ref('shelfcast', 'series'), attribute_columns_of(ref('shelfcast', 'series'))) %}

with series as (

    select * from {{ ref('shelfcast', 'series') }}

),

-- Saved models keep the categories that they know, even once there are too many to train on.
allowed as (

    select case when count(*) = 1 then 10 else 1 end * {{ settings.max_categories }} as categories
    from {{ ref('shelfcast', 'origins') }}

),

-- A category is common if its series have sold often enough. The others are pooled.
counted as (

    select
        {%- for column in categories %}
        sum(sale_count) over (partition by {{ column }}) >= {{ settings.min_category_count }} as is_common_{{ column }},
        {%- endfor %}
        series.*
    from series

)

select
    {%- for column in categories %}
    case
        when (select count(distinct {{ column }}) from counted where is_common_{{ column }}) > allowed.categories then null
        when is_common_{{ column }} and {{ column }} is not null then cast({{ column }} as string)
        else '(rare)'
    end as {{ column }},
    {%- endfor %}
    {%- for column in numbers %}
    {{ column }},
    {%- endfor %}
    {%- for column, (group, keys) in pairs(prefixed('attr_', settings.ratios), settings.group_columns.items()) if keys %}
    {{ column }} / nullif(avg(cast({{ column }} as float)) over (partition by {{ keys | join(', ') }}), 0) as {{ column }}_against_{{ group }},
    {%- endfor %}
    series_id
from counted
cross join allowed
