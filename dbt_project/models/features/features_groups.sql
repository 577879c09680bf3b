-- The same windows over each group that a series belongs to. They end at the origin,
-- so they are mean encodings that cannot see their own label.
{% set settings = family('groups') %}
{{ config(**joins_as_written()) }}
{% set longest = settings.group_windows | max %}

with origins as (

    select * from {{ ref('shelfcast', 'origins') }}

),

group_history as (

    select *
    from {{ ref('shelfcast', 'group_history') }}
    where period > (select min(origins.origin) - {{ whole_weeks(longest) }} from origins)

),

timeline as (

    select * from {{ ref('shelfcast', 'timeline') }}

),

-- The engine computes only the columns that the next step picks.
windowed as (

    select
        group_id,
        grouping,
        period as origin,
        {%- for n in settings.group_windows %}
        sum(units) over last_{{ n }} / nullif(sum(known) over last_{{ n }}, 0) as mean_{{ n }},
        sum(units) over last_{{ n }} / nullif(sum(known) over last_{{ n }}, 0)
        / nullif(sum(units) over longest / nullif(sum(known) over longest, 0), 0) as trend_{{ n }},
        sum(promoted_known) over weeks_{{ n }} / nullif(sum(known) over weeks_{{ n }}, 0) as promos_{{ n }},
        avg(price) over same_weekday_{{ n }} as price_{{ n }},
        {%- endfor %}
        {%- for driver, n in pairs(settings.driver_columns, settings.group_windows) if 'drivers' in settings.group_stats %}
        sum({{ driver }}) over weeks_{{ n }} / nullif(sum(known) over weeks_{{ n }}, 0) as {{ driver }}_{{ n }},
        {%- endfor %}
        sum(promoted_units) over longest_weeks / nullif(sum(promoted_known) over longest_weeks, 0) as on_promo,
        sum(units - promoted_units) over longest_weeks / nullif(sum(known - promoted_known) over longest_weeks, 0) as off_promo,
        sum(known - sellers) over longest_weeks / nullif(sum(known) over longest_weeks, 0) as zero_share,
        period - max(case when sellers > 0 then period end) over longest_weeks as since_sale,
        sum(known) over longest / least({{ longest }}, period - timeline.first_period + 1) as frequency
    from group_history
    cross join timeline
    window
        {%- for n in settings.group_windows %}
        last_{{ n }} as (partition by group_id order by period {{ settings.frame }} {{ n - 1 }} preceding),
        weeks_{{ n }} as (partition by group_id order by period {{ settings.frame }} {{ whole_weeks(n) - 1 }} preceding),
        same_weekday_{{ n }} as (partition by group_id, period % {{ settings.cycle }} order by period range {{ n - 1 }} preceding),
        {%- endfor %}
        longest as (partition by group_id order by period {{ settings.frame }} {{ longest - 1 }} preceding),
        longest_weeks as (partition by group_id order by period {{ settings.frame }} {{ whole_weeks(longest) - 1 }} preceding)

),

picked as (

    select
        group_id,
        grouping,
        {%- for statistic in settings.group_statistics %}
        cast({{ statistic }} as float) as {{ statistic }},
        {%- endfor %}
        origin
    from windowed
    where origin >= (select min(origins.origin) from origins)

),

wanted as (

    select *
    from {{ ref('shelfcast', 'series_origins') }}
    inner join {{ ref('shelfcast', 'series_groups') }} using (series_id)

)

-- Each join names its grouping, so that it holds only that one in memory.
select
    wanted.series_id,
    {%- for group, statistic in pairs(settings.group_columns, settings.group_statistics) %}
    of_{{ group }}.{{ statistic }} as {{ group }}_{{ statistic }},
    {%- endfor %}
    wanted.origin
from wanted
{%- for group in settings.group_columns %}
left join picked as of_{{ group }}
    on
        wanted.group_{{ group }} = of_{{ group }}.group_id and wanted.origin = of_{{ group }}.origin
        and of_{{ group }}.grouping = {{ grouping_number(group) }}
{%- endfor %}
