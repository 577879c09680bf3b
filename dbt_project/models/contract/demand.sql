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
{%- if settings.reads_shelves %},

on_shelf as (

    select
        coalesce(summed.series_id, shelves.series_id) as series_id,
        coalesce(summed.period, shelves.period) as period,
        {%- for driver in settings.series_drivers %}
        summed.driver_{{ slug(driver) }},
        {%- endfor %}
        case when shelves.series_id is null then summed.units end as units
    from summed
    {{ 'full' if settings.missing == 'zero' else 'left' }} join {{ ref('shelfcast', 'empty_shelves') }} as shelves
        on summed.series_id = shelves.series_id and summed.period = shelves.period

)
{%- endif %}

select
    series_id,
    period,
    {%- for driver in settings.series_drivers %}
    driver_{{ slug(driver) }},
    {%- endfor %}
    case when units < 0 then 0 else units end as units,
    cast(case when units < 0 then -units end as float) as returned
from {{ 'on_shelf' if settings.reads_shelves else 'summed' }}
