-- The periods that a long event touches. They are no yardstick for an ordinary period.
-- If it is new, so that no lift is known for it, they also say nothing about the level or the season, and are not trained on.
{{ config(enabled=settings().has_events, materialized='ephemeral') }}

select
    place,
    period,
    bool_or(is_new) as is_new
from {{ ref('shelfcast', 'event_periods') }}
where is_long
group by place, period
