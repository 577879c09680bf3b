-- One row per series and period, from as far back as the windows reach up to the series' last origin.
-- Where only listed rows are forecast, there are rows only for those, and for the periods that a feature is read at.
-- The months between last year's periods and the recent ones are left out, unless a family of the user's might read them.
{% set settings = settings() %}
{{ config(**joins_as_written()) }}
{% set absent = 'case when spine.period >= series.start_period then 0 end' if settings.missing == 'zero' else 'null' %}
{% set longest_windows = [settings.memory, whole_weeks(settings.memory)] + (settings.baseline_windows[2:] if settings.has_baseline else []) %}

with spans as (

    select
        *,
        last_origin - {{ settings.last_year_age }} + 1 as first_unread,
        first_origin - {{ settings.unbroken_lookback }} - 1 as last_unread
    from {{ ref('shelfcast', 'series_spans') }}

),

demand as (

    select demand.*
    from {{ ref('shelfcast', 'clean_demand') }} as demand
    inner join spans on demand.series_id = spans.series_id
    where
        demand.period between spans.first_origin - {{ settings.lookback }} and spans.last_origin
        and demand.period not between spans.first_unread and spans.last_unread

),

{% if settings.forecast_rows == 'listed' -%}
listed as (

    select
        series_id,
        period
    from demand
    union distinct
    select
        wanted.series_id,
        wanted.origin - steps.n as period
    from {{ ref('shelfcast', 'series_origins') }} as wanted
    cross join {{ integers(0, ([settings.cycle - 1] + settings.target_lags) | max) }} as steps

),

spine as (

    select
        *,
        period as stretch_end
    from listed

),
{%- else -%}
-- A stretch ends at each origin, and just before each of its longest windows begins.
ends as (

    select distinct
        wanted.series_id,
        wanted.origin - steps.n as stretch_end
    from {{ ref('shelfcast', 'series_origins') }} as wanted
    cross join (values (0){% for n in longest_windows %}, ({{ n }}){% endfor %}) as steps (n)

),

stretches as (

    select
        spans.*,
        ends.stretch_end,
        greatest(timeline.first_period, coalesce(
            lag(ends.stretch_end + 1) over (partition by ends.series_id order by ends.stretch_end), spans.first_origin - {{ settings.lookback }}
        )) as first_period
    from ends
    inner join spans on ends.series_id = spans.series_id
    cross join {{ ref('shelfcast', 'timeline') }} as timeline

),

every_period as (

    select
        *,
        {{ each_integer('first_period', 'stretch_end') }} as period
    from stretches
    where first_period <= stretch_end

),

spine as (

    select
        series_id,
        cast(period as int) as period,
        stretch_end
    from every_period
    where period not between first_unread and last_unread

),
{%- endif %}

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
        greatest(spans.first_origin - spine.period, 0) as lead_in,
        spine.stretch_end
    from spine
    left join spans on spine.series_id = spans.series_id
    left join {{ ref('shelfcast', 'series') }} as series on spine.series_id = series.series_id
    left join demand on spine.series_id = demand.series_id and spine.period = demand.period
    left join {{ ref('shelfcast', 'series_origins') }} as wanted on spine.series_id = wanted.series_id and spine.period = wanted.origin
    {%- if 'promo' in settings.plans %}
    left join {{ ref('shelfcast', 'plans') }} as plans on spine.series_id = plans.series_id and spine.period = plans.period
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
