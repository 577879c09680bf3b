-- Holidays and other events at each place that has series.
-- The first and last day of each within its period are counted from 1970. A source without days means the whole period.
{% set settings = settings() %}
{{ config(enabled='events' in settings.tables) }}
{% set day = day_number('events.day') if 'day' in column_types(staging_ref('events')) else 'null' %}

with places as (

    select distinct place from {{ ref('shelfcast', 'series') }}

)

select
    places.place,
    events.period,
    events.name,
    {%- if settings.grain != 'number' %}
    min(coalesce({{ day }}, {{ first_day_of('events.period') }})) as first_day,
    max(coalesce({{ day }}, {{ first_day_of('events.period + 1') }} - 1)) as last_day,
    {%- endif %}
    events.kind
from {{ staging_ref('events') }} as events
inner join places on coalesce(events.place, places.place) = places.place
group by places.place, events.period, events.name, events.kind
