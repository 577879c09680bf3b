-- Each series' demand over the `memory` periods up to each origin. Unknown periods are left out.
-- No such window cuts through a stretch, so it can run over their sums: a few rows a series, in place of hundreds.
{% set memory = settings().memory %}

with stretches as (

    select
        series_id,
        stretch_end as period,
        bool_or(is_origin) as is_origin,
        sum(units) as units,
        count(units) as known,
        count(nullif(units, 0)) as sales,
        {%- if settings().has_baseline %}
        sum(cycle_change) as change,
        count(cycle_change) as changes,
        {%- endif %}
        max(case when units > 0 then period end) as last_sale
    from {{ ref('shelfcast', 'history') }}
    where lead_in < {{ whole_weeks(memory) }}
    group by series_id, stretch_end

),

windowed as (

    select
        series_id,
        period as origin,
        is_origin,
        {%- if settings().has_baseline %}
        sum(change) over lately / nullif(sum(changes) over lately, 0) as mean_change,
        {%- endif %}
        sum(units) over lately / nullif(sum(known) over lately, 0) as mean_units,
        sum(units) over lately / nullif(sum(sales) over lately, 0) as mean_when_sold,
        1 - sum(sales) over lately / nullif(sum(known) over lately, 0) as zero_share,
        cast(sum(known) over lately as int) as known_periods,
        period - max(last_sale) over whole_weeks as since_sale
    from stretches
    window
        lately as (partition by series_id order by period range {{ memory - 1 }} preceding),
        whole_weeks as (partition by series_id order by period range {{ whole_weeks(memory) - 1 }} preceding)

)

select *
from windowed
where is_origin
