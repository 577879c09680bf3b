-- Each day's lift at each place, from the earlier days that went by one of its names. A lift is shrunk to 1 unless
-- those days agree, and the name with the strongest one counts.
{% set settings = settings() %}
{{ config(enabled=settings.has_special_days) }}
{# A day's departure is measured against the ten days after it too. #}
{% set gap = settings.last_horizon + 10 %}

with names as (

    select * from {{ ref('shelfcast', 'day_names') }}

),

place_days as (

    select * from {{ ref('shelfcast', 'place_days') }}

),

occurrences as (

    select
        names.kind,
        names.name,
        names.period,
        sum(place_days.departure * place_days.weight) / sum(case when place_days.departure is not null then place_days.weight end) as departure,
        max(noise.noise) as noise
    from names
    left join place_days on names.place = place_days.place and names.period = place_days.period
    left join (
        select
            place_days.place,
            place_days.period,
            1.25 * avg(least(abs(place_days.departure), 0.5)) over (partition by place_days.place order by place_days.period rows 363 preceding) as noise
        from place_days
    ) as noise on names.place = noise.place and names.period = noise.period and place_days.departure is not null
    group by names.kind, names.name, names.period

),

earlier as (

    select
        kind,
        name,
        period,
        count(departure) over earlier_days as days,
        avg(departure) over earlier_days as departure,
        var_samp(departure) over earlier_days as variance,
        avg(noise) over earlier_days as noise
    from occurrences
    window earlier_days as (partition by kind, name order by period range between {{ 4 * 366 + 40 }} preceding and {{ gap }} preceding)

),

shrunk as (

    select
        *,
        case
            when abs(departure) > 1e-6
                then departure * greatest(0, 1 - 4 * greatest(coalesce(variance, 0), noise * noise) * (1 + 1 / days) / days / (departure * departure))
            else 0
        end as effect
    from earlier

),

ranked as (

    select
        names.place,
        names.period,
        shrunk.effect,
        max(case when names.kind = 'date' then shrunk.departure end) over same_day as on_this_date,
        max(case when names.kind = 'weekday' then shrunk.departure end) over same_day as on_this_weekday,
        row_number() over (partition by names.place, names.period order by round(abs(shrunk.effect), 6) desc, names.kind, names.name) as position
    from names
    inner join shrunk on names.kind = shrunk.kind and names.name = shrunk.name and names.period = shrunk.period
    window same_day as (partition by names.place, names.period)

)

select
    place,
    period,
    cast(1 + effect as float) as lift,
    cast(1 + on_this_date as float) as date_lift,
    cast(1 + on_this_weekday as float) as weekday_of_year_lift
from ranked
where position = 1
