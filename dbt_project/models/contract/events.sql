-- Holidays and other events at each place that has series.
{{ config(enabled='events' in settings().tables) }}

with places as (

    select distinct place from {{ ref('shelfcast', 'series') }}

)

select distinct
    places.place,
    events.period,
    events.name,
    events.kind
from {{ staging_ref('events') }} as events
inner join places on coalesce(events.place, places.place) = places.place
