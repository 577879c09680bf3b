-- Holidays and other events at each place, past and planned. Empty where the source has none.
select
    events.place,
    periods.label as period,
    events.name,
    events.kind
{%- if 'events' in settings().tables %}
from {{ ref('shelfcast', 'events') }} as events
{%- else %}
from (select '' as place, 0 as period, '' as name, '' as kind where false) as events
{%- endif %}
inner join {{ ref('shelfcast', 'periods') }} as periods on events.period = periods.period
