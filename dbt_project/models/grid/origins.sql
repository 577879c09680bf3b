-- The origins at which features are computed. The cutoff, the holdout and the backtest folds take every series.
-- Training takes a sample of the series, at one origin a week. Its weekday moves on from week to week, and the series
-- are dealt into seven lanes with a weekday each, so that every weekday is an origin with no more rows than one is.
{% set settings = settings() %}
{% set step, weekdays = settings.origin_step, origin_weekdays() %}
{# A move of three days a week visits all seven weekdays, and sets those of neighbouring weeks far apart. #}
{% set weekday_move = 3 %}

with budget as (

    select * from {{ ref('shelfcast', 'training_budget') }}

),

-- An origin's age is its distance from the cutoff.
ages as (

    select
        steps.n * {{ step }} - ({{ weekday_move }} * steps.n + lanes.n) % {{ weekdays }} as age,
        lanes.n as lane,
        false as has_every_series
    from budget
    inner join {{ integers(1, scored_steps() + settings.max_origins) }} as steps on budget.step_count > steps.n
    inner join {{ integers(0, weekdays - 1) }} as lanes on budget.lane_count > lanes.n

    union all

    select
        -- Without backtest folds, the holdout takes at most half of a short history.
        case
            when {{ settings.backtest_folds }} > 0 then scored.age
            else least(scored.age, greatest(0, cast(floor((budget.step_count - 1) / 2) as int)) * {{ step }})
        end as age,
        cast(null as int) as lane,
        true as has_every_series
    from budget
    cross join (values ({{ settings.scored_ages | join('), (') }})) as scored (age)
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
    max(budget.sampled_share) as sampled_share,
    max(budget.pooled_rows) as pooled_rows,
    bool_or(budget.is_quick) as is_quick
from ages
cross join {{ ref('shelfcast', 'timeline') }} as timeline
cross join budget
{%- if settings.latest_origin_only %}
where ages.age <= 0
{%- else %}
where ages.age <= greatest(0, budget.step_count - 1) * {{ step }}
{%- endif %}
group by timeline.cutoff, ages.age
