-- Drivers observed up to the cutoff, at each place that has series.
{{ config(enabled=settings().drivers | length > 0) }}

with places as (

    select distinct place from {{ ref('shelfcast', 'series') }}

)

select
    places.place,
    drivers.period,
    drivers.driver,
    cast(avg(drivers.value) as float) as value
from {{ staging_ref('drivers') }} as drivers
inner join places on coalesce(drivers.place, places.place) = places.place
where
    drivers.value is not null
    and drivers.period <= (select timeline.cutoff from {{ ref('shelfcast', 'timeline') }} as timeline)
group by places.place, drivers.period, drivers.driver
