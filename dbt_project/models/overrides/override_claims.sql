-- Every override's claim on a series and a stretch of days, with the override that wins there.
-- A stretch ends wherever a period or an override does, so that each of them covers it wholly or not at all.
{% set settings = settings() %}
{{ config(enabled=settings.has_overrides) }}

with overrides as (

    select * from {{ ref('shelfcast', 'override_rows') }}

),

picks as (

    select * from {{ ref('shelfcast', 'override_picks') }}

),

coming_periods as (

    select
        periods.period - timeline.cutoff as horizon,
        {{ override_day('periods.label') }} as first_day,
        {{ override_day(period_label('periods.period + 1')) }} - 1 as last_day
    from {{ ref('shelfcast', 'periods') }} as periods
    cross join {{ ref('shelfcast', 'timeline') }} as timeline
    where periods.period - timeline.cutoff between 1 and {{ settings.last_horizon }}

),

edges as (

    select first_day from overrides
    union distinct
    select last_day + 1 as first_day from overrides
    union distinct
    select first_day from coming_periods
    union distinct
    select last_day + 1 as first_day from coming_periods

),

stretches as (

    select
        edges.first_day,
        lead(edges.first_day) over (order by edges.first_day) - edges.first_day as day_count,
        coming_periods.horizon,
        coming_periods.last_day - coming_periods.first_day + 1 as days_in_period,
        edges.first_day < min(coming_periods.first_day) over () as is_past
    from edges
    left join coming_periods on edges.first_day between coming_periods.first_day and coming_periods.last_day

),

sizes as (

    select
        override_id,
        count(*) as series_count
    from picks
    group by override_id

),

-- The more specific override comes first: the one with fewer series, then with more keys, then with fewer days.
ranked as (

    select
        overrides.override_id,
        overrides.first_day,
        overrides.last_day,
        sizes.series_count,
        row_number() over (
            order by sizes.series_count asc, overrides.key_count desc, overrides.last_day - overrides.first_day asc, overrides.override_id asc
        ) as precedence
    from overrides
    inner join sizes on overrides.override_id = sizes.override_id

)

select
    ranked.override_id,
    ranked.precedence,
    ranked.series_count,
    picks.series_id,
    stretches.*,
    min_by(ranked.override_id, ranked.precedence) over (partition by picks.series_id, stretches.first_day) as winner_id
from ranked
inner join stretches on stretches.first_day between ranked.first_day and ranked.last_day
inner join picks on ranked.override_id = picks.override_id
