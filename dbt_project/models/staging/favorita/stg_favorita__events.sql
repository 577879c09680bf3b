-- A transferred holiday is an ordinary day: its Transfer row is the day off.
{{ config(enabled=staged('favorita'), materialized='table') }}

with stores as (

    select distinct
        place,
        attr_city,
        attr_state
    from {{ ref('shelfcast', 'stg_favorita__series') }}

)

select distinct
    {{ to_period('events.date') }} as period,
    stores.place,
    events.description as name,
    case events.type when 'Event' then 'event' when 'Work Day' then 'work day' else 'holiday' end as kind
from {{ csv_file(data_file('holidays_events.csv'), {
    'date': 'date', 'type': 'string', 'locale': 'string', 'locale_name': 'string', 'description': 'string',
    'transferred': 'boolean',
}) }} as events
inner join stores
    on
        events.locale = 'National'
        or (events.locale = 'Regional' and events.locale_name = stores.attr_state)
        or (events.locale = 'Local' and events.locale_name = stores.attr_city)
where not events.transferred
