-- Demand up to the cutoff. Later rows stop here, so that nothing downstream can see them.
{% set settings = settings() %}

with summed as (

    select
        series.series_id,
        sales.period,
        {%- for driver in settings.series_drivers %}
        {{ 'sum' if settings.sum_repeats }}(sales.driver_{{ slug(driver) }}) as driver_{{ slug(driver) }},
        {%- endfor %}
        {{ 'case when count(sales.units) = count(*) then sum(sales.units) end' if settings.sum_repeats else 'sales.units' }} as units
    from {{ staging_ref('demand') }} as sales
    inner join {{ ref('shelfcast', 'series') }} as series using ({{ key_columns() }})
    where
        sales.period <= (select timeline.cutoff from {{ ref('shelfcast', 'timeline') }} as timeline)
        -- A zero before the launch says nothing about demand.
        and (sales.period >= series.start_period or sales.units is null)
    {%- if settings.sum_repeats %}
    group by series.series_id, sales.period
    {%- endif %}

)

select
    series_id,
    period,
    {%- for driver in settings.series_drivers %}
    driver_{{ slug(driver) }},
    {%- endfor %}
    case when units < 0 then 0 else units end as units,
    cast(case when units < 0 then -units end as float) as returned
from summed
