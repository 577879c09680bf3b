-- One row per series and period, from as far back as the windows reach up to the series' last origin.
{% set settings = settings() %}
{{ config(**joins_as_written()) }}
{% set absent = 'case when spine.period >= series.start_period then 0 end' if settings.missing == 'zero' else 'null' %}

with spine as (

    select * from {{ ref('shelfcast', 'history_spine') }}

),

-- Without the periods that the spine lacks, which the join below would have to hold in memory.
demand as (

    select demand.*
    from {{ ref('shelfcast', 'demand_and_totals') }} as demand
    inner join {{ ref('shelfcast', 'series_spans') }} as spans on demand.series_id = spans.series_id
    where demand.period between spans.first_read and spans.last_origin

),

filled as (

    select
        spine.series_id,
        spine.period,
        cast(case when demand.series_id is null then {{ absent }} else {{ to_target_scale('demand.units') }} end as float) as units,
        {%- for driver in settings.driver_columns %}
        cast(coalesce(demand.{{ driver }}, {{ absent }}) as float) as {{ driver }},
        {%- endfor %}
        cast({{ 'coalesce(plans.promo, 0)' if 'promo' in settings.plans else 0 }} as float) as promo,
        cast({{ 'prices.price' if 'price' in settings.plans else 'null' }} as float) as price,
        wanted.series_id is not null as is_origin,
        spine.lead_in,
        spine.stretch_end
    from spine
    left join {{ ref('shelfcast', 'series_and_totals') }} as series on spine.series_id = series.series_id
    left join demand on spine.series_id = demand.series_id and spine.period = demand.period
    left join {{ ref('shelfcast', 'series_origins') }} as wanted on spine.series_id = wanted.series_id and spine.period = wanted.origin
    {%- if 'promo' in settings.plans %}
    left join {{ ref('shelfcast', 'promos_and_totals') }} as plans on spine.series_id = plans.series_id and spine.period = plans.period
    {%- endif %}
    {%- if 'price' in settings.plans %}
    left join {{ ref('shelfcast', 'price_spans') }} as prices
        on spine.series_id = prices.series_id and spine.period between prices.first_period and prices.last_period
    {%- endif %}

)

-- Every window sorts these rows again, which is quicker when they are stored in order. A window leaves them so too.
{%- if settings.has_baseline %}
select
    *,
    abs(units - first_value(units) over cycle_before) as cycle_change
from filled
window cycle_before as (
    partition by series_id order by period {{ settings.frame }} between {{ settings.cycle }} preceding and {{ settings.cycle }} preceding
)
{%- else %}
select * from filled
order by series_id, period
{%- endif %}
