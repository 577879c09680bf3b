-- Each series' season in each cycle: its demand at that time of earlier years, against those years' means.
-- It reads nothing from the horizon before the cycle, so it holds for every origin.
{% set settings = settings() %}
{{ config(enabled=settings.has_seasons) }}
{% set year = settings.cycles_per_year %}

with cycles as (

    select
        cycles.cycle,
        min(cycles.period) as first_period,
        least(max(cycles.period), max(timeline.cutoff)) as last_known
    from {{ ref('shelfcast', 'cycles') }} as cycles
    cross join {{ ref('shelfcast', 'timeline') }} as timeline
    -- Less than a year of history has no season to give.
    where timeline.cutoff + {{ settings.last_horizon }} - timeline.first_period >= {{ settings.year }}
    group by cycles.cycle

),

recorded as (

    select
        demand.series_id,
        days.cycle,
        sum({{ to_target_scale('demand.units') }}) as units,
        count(demand.units) as known,
        count(*) - count(demand.units) as unknown
    from {{ ref('shelfcast', 'clean_demand') }} as demand
    inner join {{ ref('shelfcast', 'cycles') }} as days on demand.period = days.period
    inner join cycles on days.cycle = cycles.cycle
    group by demand.series_id, days.cycle

),

{% if settings.has_special_days -%}
-- What days far from the ordinary added to a cycle. That is for special_days to forecast, and no part of the season.
feasts as (

    select
        place_days.place,
        days.cycle,
        1 + sum(case when abs(place_days.departure) > 2.5 * place_days.noise then place_days.departure * place_days.usual end)
        / nullif(sum(place_days.usual), 0) as lift
    from {{ ref('shelfcast', 'place_days') }} as place_days
    inner join {{ ref('shelfcast', 'cycles') }} as days on place_days.period = days.period
    group by place_days.place, days.cycle

),

{% endif -%}
means as (

    select
        series.series_id,
        cycles.cycle,
        {%- if settings.missing == 'zero' %}
        coalesce(recorded.units, 0) / nullif(greatest(
            cycles.last_known - greatest(cycles.first_period, series.start_period) + 1 - coalesce(recorded.unknown, 0), 0
        ), 0)
        {%- else %}
        recorded.units / nullif(recorded.known, 0)
        {%- endif %}
        {{ '/ case when coalesce(feasts.lift, 1) > 0.2 then coalesce(feasts.lift, 1) end' if settings.has_special_days }} as units
    from {{ ref('shelfcast', 'series') }} as series
    inner join cycles on series.start_period <= cycles.last_known
    left join recorded on series.series_id = recorded.series_id and cycles.cycle = recorded.cycle
    {%- if settings.has_special_days %}
    left join feasts on series.place = feasts.place and cycles.cycle = feasts.cycle
    {%- endif %}

),

{% if 'promo' in settings.plans -%}
promoted as (

    select
        plans.series_id,
        days.cycle,
        cast(sum(plans.promo) / {{ settings.cycle }} as float) as promo
    from {{ ref('shelfcast', 'plans') }} as plans
    inner join {{ ref('shelfcast', 'cycles') }} as days on plans.period = days.period
    where plans.promo > 0
    group by plans.series_id, days.cycle

),

with_promos as (

    select
        means.*,
        case when means.units is not null then coalesce(promoted.promo, 0) end as promo
    from means
    left join promoted on means.series_id = promoted.series_id and means.cycle = promoted.cycle

),

responses as (

    select
        *,
        nullif(regr_slope(units, promo) over last_year, cast('NaN' as double)) as slope,
        avg(promo) over last_year as usual_promo
    from with_promos
    window last_year as (partition by series_id order by cycle rows {{ year - 1 }} preceding)

),

-- Last year's promotions are no season: this year's may fall in other weeks.
unpromoted as (

    select
        series_id,
        cycle,
        case when slope > 0 and units > 0 then greatest(0, units - slope * (promo - usual_promo)) else units end as units
    from responses

),

{% endif -%}
windowed as (

    select
        series_id,
        cycle,
        units,
        row_number() over in_time as age,
        lag(units) over in_time as units_before,
        lead(units) over in_time as units_after,
        avg(units) over last_year as year_mean
    from {{ 'unpromoted' if 'promo' in settings.plans else 'means' }}
    window
        in_time as (partition by series_id order by cycle),
        last_year as (partition by series_id order by cycle rows {{ year - 1 }} preceding)

),

-- The mean of the year around a cycle is the mean of the last year, read later on.
indexed as (

    select
        *,
        {%- if settings.is_daily %}
        -- The middle one of three weeks keeps the edge of a season.
        case
            when units_before + units + units_after is null then coalesce(units, units_before, units_after)
            else greatest(least(units_before, units), least(greatest(units_before, units), units_after))
        end as smooth_units,
        {%- else %}
        units as smooth_units,
        {%- endif %}
        {%- for back in settings.years_back %}
        nullif(case
            when age + {{ back.look_ahead }} < {{ year }} and {{ back.has_whole_year }} then nth_value(year_mean, {{ year }}) over ever
            else lead(year_mean, {{ back.look_ahead }}) over in_time
        end, 0) as year_mean_{{ loop.index }},
        {%- endfor %}
        abs(units - units_before) as change
    from windowed
    window
        in_time as (partition by series_id order by cycle),
        ever as (partition by series_id order by cycle rows between unbounded preceding and unbounded following)

),

-- A year is a little more than 52 weeks, so a week of an earlier year lies between two.
earlier as (

    select
        series_id,
        cycle,
        {%- for back in settings.years_back %}
        lag(smooth_units / year_mean_{{ loop.index }}, {{ back.cycles }}) over in_time as later_{{ loop.index }},
        lag(smooth_units / year_mean_{{ loop.index }}, {{ back.cycles + 1 }}) over in_time as sooner_{{ loop.index }},
        {%- endfor %}
        units / nullif(year_mean, 0) as actual_season,
        change / nullif(year_mean, 0) as change
    from indexed
    window in_time as (partition by series_id order by cycle)

),

by_year as (

    select
        series_id,
        cycle,
        {%- for back in settings.years_back %}
        later_{{ loop.index }} + {{ back.fraction }} * coalesce(sooner_{{ loop.index }} - later_{{ loop.index }}, 0) as year_{{ loop.index }},
        {%- endfor %}
        actual_season,
        change
    from earlier

),

counted as (

    select
        *,
        {%- for back in settings.years_back %}
        cast(year_{{ loop.index }} is not null as int) +
        {%- endfor %}
        0 as years,
        {%- for back in settings.years_back %}
        coalesce(year_{{ loop.index }}, 0) +
        {%- endfor %}
        0 as total
    from by_year

)

{%- set each_year = prefixed('year_', range(1, settings.years_back | length + 1)) | join(', ') %}

select
    series_id,
    cycle,
    years,
    -- With three years or more, the highest and the lowest are left out.
    cast(case
        when years > 2 then (total - greatest({{ each_year }}, null) - least({{ each_year }}, null)) / (years - 2)
        else total / nullif(years, 0)
    end as float) as own_season,
    cast(year_1 as float) as last_season,
    cast(actual_season as float) as actual_season,
    cast(change as float) as change
from counted
