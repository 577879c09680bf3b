-- Drivers observed up to the cutoff, at each place that has series.
{{ config(enabled=settings().drivers | length > 0) }}

with places as (

    select distinct place from {{ ref('shelfcast', 'series') }}

),

-- A driver without a place holds at every place.
reach as (

    select
        places.place,
        case when is_own.n = 1 then places.place end as given_place
    from places
    cross join {{ integers(0, 1) }} as is_own

),

observed as (

    select *
    from {{ staging_ref('drivers') }}
    where value is not null and period <= (select timeline.cutoff from {{ ref('shelfcast', 'timeline') }} as timeline)

)

select
    reach.place,
    observed.period,
    observed.driver,
    cast(avg(observed.value) as float) as value
from observed
inner join reach on observed.place is not distinct from reach.given_place
group by reach.place, observed.period, observed.driver
