-- Promotions on and around the target. Nothing past the horizon counts: a real plan ends there.
{% set settings = family('promo_window') %}

with plans as (

    select * from {{ ref('shelfcast', 'plans_by_period') }}

),

targets as (

    select * from {{ ref('shelfcast', 'targets') }}

),

windowed as (

    select
        series_id,
        period,
        promo,
        promos_so_far,
        lag(promo) over in_time as promo_before,
        lead(promo) over in_time as promo_after,
        lag(promo, {{ [settings.cycle, 2] | max }}) over in_time as promo_cycle_before,
        (lag(promos_so_far) over in_time) - coalesce(lag(promos_so_far, 8) over in_time, 0) as promos_lately,
        (lead(promos_so_far, {{ settings.last_horizon }}) over in_time) - promos_so_far as promos_ahead
    from plans
    window in_time as (partition by series_id order by period)

)

select
    targets.series_id,
    targets.origin,
    targets.horizon,
    at_target.promo,
    at_target.promo_before,
    at_target.promo_cycle_before,
    at_target.promos_lately,
    case when targets.horizon < {{ settings.last_horizon }} then at_target.promo_after end as promo_after,
    at_target.promos_so_far - at_target.promo - at_origin.promos_so_far as promos_until,
    at_origin.promos_ahead as promos_in_horizon
from targets
inner join windowed as at_target on targets.series_id = at_target.series_id and targets.period = at_target.period
inner join windowed as at_origin on targets.series_id = at_origin.series_id and targets.origin = at_origin.period
