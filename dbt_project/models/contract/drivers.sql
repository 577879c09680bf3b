-- Drivers observed up to the cutoff, at each place that has series.
{{ config(enabled=settings().drivers | length > 0) }}

with places as (

    select distinct place from {{ ref('shelfcast', 'series') }}

),

observed as (

    select *
    from {{ staging_ref('drivers') }}
    where value is not null and period <= (select timeline.cutoff from {{ ref('shelfcast', 'timeline') }} as timeline)

),

-- A driver without a place holds at every place.
placed as (

    select
        places.place,
        observed.period,
        observed.driver,
        observed.value
    from observed
    inner join places on observed.place = places.place

    union all

    select
        places.place,
        observed.period,
        observed.driver,
        observed.value
    from observed
    cross join places
    where observed.place is null

)

select
    place,
    period,
    driver,
    cast(avg(value) as float) as value
from placed
group by place, period, driver
