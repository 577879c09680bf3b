-- Promotions on and around the target. Nothing past the horizon counts: a real plan ends there.
{% set s = settings() %}
{{ config(enabled=uses('promo_window')) }}
{% set plans = ref('shelfcast', 'plans_by_period') %}

select
    targets.series_id,
    targets.origin,
    targets.horizon,
    at_target.promo,
    at_target.promo_before,
    at_target.promo_cycle_before,
    at_target.promos_lately,
    case when targets.horizon < {{ s.last_horizon }} then at_target.promo_after end as promo_after,
    at_target.promos_so_far - at_target.promo - at_origin.promos_so_far as promos_until,
    at_end.promos_so_far - at_origin.promos_so_far as promos_in_horizon
from {{ ref('shelfcast', 'targets') }} as targets
left join {{ plans }} as at_target
    on targets.series_id = at_target.series_id and targets.period = at_target.period
left join {{ plans }} as at_origin on targets.series_id = at_origin.series_id and targets.origin = at_origin.period
left join {{ plans }} as at_end
    on targets.series_id = at_end.series_id and targets.origin + {{ s.last_horizon }} = at_end.period
