-- The share of each period's days that falls in each phase of an event. Phase 0 is the event itself. A short event that
-- moves also has the two weeks before it, -2 and -1, and the week after it, 1. The season could not follow those.
{% set settings = settings() %}
{{ config(enabled=settings.has_events) }}
{% set days_before, days_after = 14, 7 %}

with history as (

    select
        first_period,
        cutoff - {{ settings.oldest_fold_age }} as last_period
    from {{ ref('shelfcast', 'timeline') }}

),

occurrences as (

    select
        listed.*,
        first_day - case when moves and not is_long then {{ days_before }} else 0 end as felt_from,
        last_day + case when moves and not is_long then {{ days_after }} else 0 end as felt_until
    from {{ ref('shelfcast', 'event_occurrences') }} as listed
    cross join history
    where
        -- In weeks and months, a holiday that keeps its date is part of the season.
        ({{ settings.is_daily }} or is_long or not is_fixed)
        -- What came before the sales began teaches nothing, and what fills most of their history is the ordinary.
        and listed.last_period >= history.first_period
        and 2 * (least(listed.last_period, history.last_period) - greatest(listed.first_period, history.first_period))
        < history.last_period - history.first_period

),

-- A forecast may use an earlier occurrence once the ordinary periods after it are past, at every horizon.
with_forerunner as (

    select
        this.place,
        this.name,
        this.first_period,
        max(earlier.first_period) as learnt_from,
        count(earlier.first_period) = 0 and this.is_long as is_new
    from occurrences as this
    left join occurrences as earlier
        on
            this.name = earlier.name
            and {{ period_of_day('earlier.felt_until') }} + {{ settings.event_known_after + settings.last_horizon }}
            <= {{ period_of_day('this.felt_from') }}
    group by this.place, this.name, this.first_period, this.is_long

),

days as (

    select
        *,
        {{ each_integer('felt_from', 'felt_until') }} as day_number
    from occurrences

),

phased as (

    select
        *,
        cast(case
            when day_number < first_day then floor((day_number - first_day) / 7)
            when day_number > last_day then 1
            else 0
        end as int) as phase
    from days

),

-- Each day belongs to one event: to one that is on before one that is near, and then to the longest.
ranked as (

    select
        *,
        {{ period_of_day('day_number') }} as period,
        row_number() over (
            partition by place, day_number
            order by phase <> 0 asc, last_day - first_day desc, abs(day_number - first_day) asc, name asc, first_period asc
        ) as position
    from phased

),

shares as (

    select
        place,
        period,
        name,
        first_period,
        phase,
        is_long,
        {{ period_of_day('min(felt_from)') }} as felt_from,
        {{ period_of_day('min(felt_until)') }} as felt_until,
        count(*) / ({{ first_day_of('period + 1') }} - {{ first_day_of('period') }}) as share
    from ranked
    where position = 1 and period in (select buckets.period from {{ ref('shelfcast', 'buckets') }} as buckets)
    group by place, period, name, first_period, phase, is_long

)

select *
from shares
inner join with_forerunner using (place, name, first_period)
