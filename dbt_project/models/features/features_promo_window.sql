-- Promotions on and around the target. Nothing past the horizon counts: a real plan ends there.
{% set s = settings() %}
{{ config(enabled=uses('promo_window')) }}
{% set plans = ref('shelfcast', 'plans_by_period') %}

select
    wanted.series_id,
    wanted.origin,
    horizons.horizon,
    at_target.promo,
    at_target.promo_before,
    at_target.promo_cycle_before,
    at_target.promos_lately,
    case when horizons.horizon < {{ s.last_horizon }} then at_target.promo_after end as promo_after,
    at_target.promos_so_far - at_target.promo - at_origin.promos_so_far as promos_until,
    at_end.promos_so_far - at_origin.promos_so_far as promos_in_horizon
from {{ ref('shelfcast', 'series_origins') }} as wanted
cross join {{ ref('shelfcast', 'horizons') }} as horizons
inner join {{ plans }} as at_target
    on wanted.series_id = at_target.series_id and wanted.origin + horizons.horizon = at_target.period
inner join {{ plans }} as at_origin on wanted.series_id = at_origin.series_id and wanted.origin = at_origin.period
inner join {{ plans }} as at_end
    on wanted.series_id = at_end.series_id and wanted.origin + {{ s.last_horizon }} = at_end.period
