-- Whether past promotions, and past prices, show only in periods that sold, as they do in order lines. They then give the
-- sale away. If the coming plan lists its periods whether or not they will sell, a model would overrate it.
{% set settings = settings() %}
{{ config(enabled=settings.planned | select('in', settings.plans) | list | length > 0) }}
{% set staged_plans = staging_ref('plans') %}
{% set can_tell = 'is_listed' in column_types(staged_plans) and not settings.trust_plans and not settings.backtest_folds %}

with timeline as (

    select * from {{ ref('shelfcast', 'timeline') }}

),

recorded as (

    select
        plans.promo > 0 as has_promo,
        plans.price is not null as has_price,
        coalesce(demand.units, 0) = 0 as is_unsold,
        1 - series.selling_share as chance_unsold
    from {{ ref('shelfcast', 'plans') }} as plans
    cross join timeline
    inner join {{ ref('shelfcast', 'series') }} as series on plans.series_id = series.series_id
    left join {{ ref('shelfcast', 'demand') }} as demand
        on plans.series_id = demand.series_id and plans.period = demand.period and demand.period > timeline.cutoff - {{ settings.memory }}
    where plans.period between timeline.cutoff - {{ settings.memory - 1 }} and timeline.cutoff
    {%- if settings.has_likes %} and (not series.has_like or plans.period >= series.start_period){% endif %}

),

coming as (

    select
        {{ 'coalesce(bool_or(is_listed and promo > 0), false)' if can_tell else 'false' }} as lists_promo,
        {{ 'coalesce(bool_or(is_listed and price is not null), false)' if can_tell else 'false' }} as lists_price,
        count(*) as row_count
    from {{ staged_plans }}
    where period > (select timeline.cutoff from timeline)

)

{% for plan in ['promo', 'price'] %}
select
    '{{ plan }}' as plan,
    -- Chance alone would leave many of these periods without a sale. A return can leave a few.
    {{ plan in settings.planned and settings.missing == 'zero' and not settings.infer_promos }}
    and coalesce(sum(chance_unsold) > 20 and count(case when is_unsold then 1 end) < sum(chance_unsold) / 20, false)
        as shows_only_with_sales,
    (select coming.lists_{{ plan }} from coming) as is_listed_ahead
from recorded
where has_{{ plan }}
{{ 'union all' if not loop.last }}
{% endfor %}
