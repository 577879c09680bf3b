-- The claims that the trainer applies, once the overrides have no fault.
{{ config(enabled=settings().has_overrides) }}
{% do refuse_rows('select message from ' ~ ref('shelfcast', 'override_faults') ~ ' order by urgency, override_id, message limit 1') %}

select
    override_id,
    precedence,
    series_id,
    first_day,
    day_count,
    horizon,
    days_in_period,
    override_id = winner_id as wins
from {{ ref('shelfcast', 'override_claims') }}
