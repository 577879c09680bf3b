-- The whole shop at each origin: its mean demand, and for each weekday whether it ever trades.
{% set memory = whole_weeks(settings().memory) %}
{# With fewer sales than this, a weekday without any is chance. #}
{% set telling_sales = 100 %}

with windowed as (

    select
        period,
        sum(units) over lately / nullif(sum(known) over lately, 0) as mean_units,
        sum(sellers) over lately as sales,
        sum(sellers) over same_weekday as weekday_sales
    from {{ ref('shelfcast', 'group_history') }}
    where group_id = 0
    window
        lately as (partition by group_id order by period range {{ memory - 1 }} preceding),
        same_weekday as (partition by period % {{ settings().cycle }} order by period range {{ memory - 1 }} preceding)

)

select
    origins.origin,
    slots.n as slot,
    coalesce(at_weekday.weekday_sales, 0) > 0 or coalesce(at_origin.sales, 0) < {{ telling_sales }} as trades,
    cast(coalesce(nullif(at_origin.mean_units, 0), 1) as float) as mean_units
from {{ ref('shelfcast', 'origins') }} as origins
cross join {{ integers(0, settings().cycle - 1) }} as slots
left join windowed as at_origin on origins.origin = at_origin.period
left join windowed as at_weekday on origins.origin - slots.n = at_weekday.period
