-- What is known about a series whatever it sold: the basis of a new series' forecast.
{% set settings = family('attributes') %}
{% set categories, numbers = texts_and_numbers(ref('shelfcast', 'series'), attribute_columns_of(ref('shelfcast', 'series'))) %}

with series as (

    select * from {{ ref('shelfcast', 'series') }}

),

-- A category is common if its series have sold often enough. The others are pooled.
counted as (

    select
        {%- for column in categories %}
        case
            when sum(sale_count) over (partition by {{ column }}) >= {{ settings.min_category_count }}
                then cast({{ column }} as string)
        end as common_{{ column }},
        {%- endfor %}
        series.*
    from series

),

sizes as (

    select
        {%- for column in categories %}
        count(distinct common_{{ column }}) as {{ column }}_count,
        {%- endfor %}
        -- Saved models keep the categories that they know, even once there are too many to train on.
        (select case when count(*) = 1 then 10 else 1 end from {{ ref('shelfcast', 'origins') }}) * {{ settings.max_categories }} as most
    from counted

)

select
    {%- for column in categories %}
    case
        when sizes.{{ column }}_count <= sizes.most
            then coalesce(counted.common_{{ column }}, '(rare)')
    end as {{ column }},
    {%- endfor %}
    {%- for column in numbers %}
    counted.{{ column }},
    {%- endfor %}
    {%- for column, (group, members) in pairs(attributes(settings.ratios), settings.group_columns.items()) if members %}
    counted.{{ column }} / nullif(
        avg(cast(counted.{{ column }} as float)) over (partition by {{ members | join(', ') }}), 0
    ) as {{ column }}_against_{{ group }},
    {%- endfor %}
    counted.series_id
from counted
cross join sizes
