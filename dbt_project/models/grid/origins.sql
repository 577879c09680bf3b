-- The origins at which features are computed. The cutoff, the holdout and the backtest folds take every series.
-- Training takes a sample of the series, at one origin a week. Its weekday moves on from week to week, and the series
-- are dealt into seven lanes with a weekday each, so that every weekday is an origin with no more rows than one is.
{% set settings = settings() %}
{% set cycle = settings.cycle %}
{% set scored_cycles = (settings.backtest_folds + 1) * settings.stride // cycle %}
{% set weekdays = 1 if settings.weekly_origins else cycle %}
{# A span of origins comes before more series. Quantiles must see every season, and a special day twice. #}
{% set fewest_cycles = 104 if settings.has_special_days else 52 if settings.has_seasons else 26 %}

with timeline as (

    select * from {{ ref('shelfcast', 'timeline') }}

),

size as (

    select
        {%- if settings.forecast_rows == 'listed' %}
        sum(series.row_count) / max(timeline.cutoff - timeline.first_period + 1) as rows_per_origin,
        {%- else %}
        count(*) as rows_per_origin,
        {%- endif %}
        {{ 'count(*) > ' ~ settings.quick_above if settings.quick_above else 'false' }} as is_quick,
        coalesce(round(sum(1 - series.selling_share)), 0) as idle_series,
        -- Few series stay in one lane, so that each origin has all of them.
        case when count(*) > 50 then {{ weekdays }} else 1 end as lane_count,
        max(floor((timeline.cutoff - timeline.first_period + 1) / {{ cycle }}))
        {%- if settings.has_special_days %}
        -- The first two years only teach the baseline its special days, as far as history can spare them.
        -- Trained on, they would teach the trees the same lifts a second time.
        - 52 * max(greatest(0, least(2, floor(
            (timeline.cutoff - timeline.first_period + 1 - {{ settings.scored_ages[-2] + [364, 2 * settings.last_horizon] | max }}) / 364
        ))))
        {%- endif %} as available
    from {{ ref('shelfcast', 'series') }} as series
    cross join timeline
    where series.known_from <= timeline.cutoff

),

allowed as (

    select
        *,
        {%- if 'max_rows' in settings.given %}
        {{ settings.max_rows }} as max_rows
        {%- else %}
        case
            when is_quick then least({{ settings.max_rows }}, greatest(100000, 4 * rows_per_origin))
            else {{ settings.max_rows }}
        end as max_rows
        {%- endif %}
    from size

),

budget as (

    select
        *,
        {%- if settings.rows_follow_series %}
        -- Rows that seldom sell say less, so many slow sellers need more of them.
        cast(least({{ settings.pooled_rows }}, greatest(60000, 160 * idle_series)) as int) as pooled_rows,
        {%- else %}
        {{ settings.pooled_rows }} as pooled_rows,
        {%- endif %}
        cast(least(
            available,
            {{ scored_cycles }} + least({{ settings.max_origins }}, greatest({{ fewest_cycles }}, floor(max_rows / rows_per_origin)))
        ) as int) as cycle_count
    from allowed

),

-- An origin's age is its distance from the cutoff.
ages as (

    select
        cycles.n * {{ cycle }} - (3 * cycles.n + lanes.n) % {{ weekdays }} as age,
        lanes.n as lane,
        false as has_every_series
    from budget
    inner join {{ integers(1, scored_cycles + settings.max_origins) }} as cycles on budget.cycle_count > cycles.n
    inner join {{ integers(0, weekdays - 1) }} as lanes on budget.lane_count > lanes.n
    {%- for age in settings.scored_ages %}

    union all

    select
        {#- The holdout takes at most half of a short history. #}
        {{ 'least(%d, cast(floor((cycle_count - 1) / 2) as int) * %d)' % (age, cycle) if loop.index == 2 and loop.last else age }} as age,
        cast(null as int) as lane,
        true as has_every_series
    from budget
    {%- endfor %}
    {%- for age in replay_ages() %}

    union all

    select
        {{ age }} as age,
        cast(null as int) as lane,
        false as has_every_series
    {%- endfor %}

)

select
    cast(timeline.cutoff - ages.age as int) as origin,
    bool_or(ages.has_every_series) as has_every_series,
    max(ages.lane) as lane,
    max(budget.lane_count) as lane_count,
    least(
        1e0, max(budget.max_rows / (budget.rows_per_origin * greatest(1, budget.cycle_count - {{ scored_cycles }})))
    ) as sampled_share,
    max(budget.pooled_rows) as pooled_rows,
    bool_or(budget.is_quick) as is_quick
from ages
cross join timeline
cross join budget
where ages.age <= {{ 0 if settings.latest_origin_only else 'greatest(0, budget.cycle_count - 1) * %d' % cycle }}
group by timeline.cutoff, ages.age
