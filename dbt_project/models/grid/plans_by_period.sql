-- Plans for every period around the targets. The rows are dense, so that `lag` and `lead` count periods.
{% set settings = settings() %}
{{ config(enabled=settings.planned | select('in', settings.plans) | list | length > 0) }}

with spine as (

    select
        spans.series_id,
        periods.period,
        coalesce(telltale.hides_promo, false) as hides_promo,
        coalesce(telltale.hides_price, false) as hides_price
    from {{ ref('shelfcast', 'series_spans') }} as spans
    left join {{ ref('shelfcast', 'telltale_plans') }} as telltale on spans.series_id = telltale.series_id
    inner join {{ ref('shelfcast', 'periods') }} as periods
        on periods.period between spans.first_origin - {{ plan_lookback() }} and spans.last_origin + {{ settings.last_horizon }}

)

select
    spine.series_id,
    spine.period,
    {%- if 'price' in settings.planned %}
    case when not spine.hides_price then prices.price end as price,
    {%- endif %}
    {%- if 'promo' in settings.planned %}
    sum(coalesce(plans.promo, 0)) over (partition by spine.series_id order by spine.period rows unbounded preceding) as promos_so_far,
    {%- endif %}
    cast(coalesce(plans.promo, 0) as float) as promo
from spine
left join {{ ref('shelfcast', 'promos_and_totals') }} as plans
    on case when not spine.hides_promo then spine.series_id end = plans.series_id and spine.period = plans.period
{%- if 'price' in settings.planned %}
left join {{ ref('shelfcast', 'price_spans') }} as prices
    on spine.series_id = prices.series_id and spine.period between prices.first_period and prices.last_period
{%- endif %}
