-- The first and last period that the groups' windows reach.
{{ config(materialized='ephemeral') }}

select
    greatest(min(origins.origin) - {{ settings().lookback }}, min(timeline.first_period)) as first_period,
    max(origins.origin) as last_period
from {{ ref('shelfcast', 'origins') }} as origins
cross join {{ ref('shelfcast', 'timeline') }} as timeline
