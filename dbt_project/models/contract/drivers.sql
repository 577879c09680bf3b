-- Drivers observed up to the cutoff, at each place that has series.
{{ config(enabled=settings().drivers | length > 0) }}

with places as (

    select distinct place from {{ ref('shelfcast', 'series') }}

),

observed as (

    select *
    from {{ staging_ref('drivers') }}
    where value is not null and period <= (select timeline.cutoff from {{ ref('shelfcast', 'timeline') }} as timeline)

)

-- A driver without a place holds at every place.
select
    places.place,
    observed.period,
    observed.driver,
    cast(avg(observed.value) as float) as value
from observed
inner join places on coalesce(observed.place, places.place) = places.place
group by places.place, observed.period, observed.driver
