-- Each day's lift at each place, from the earlier days that went by one of its names. A lift is shrunk to 1 unless
-- those days agree, and the name with the strongest one counts.
{% set settings = settings() %}
{{ config(enabled=settings.has_special_days) }}
{# A day's departure is measured against the four weeks after it too, and a day is compared with the week after it. #}
{% set gap = settings.last_horizon + 35 %}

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
        avg(case when place_days.departure is not null then place_days.noise end) as noise
    from names
    left join place_days on names.place = place_days.place and names.period = place_days.period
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

-- Around each day, either the dates or the weekdays of earlier years have agreed better. A single year goes by the date.
compared as (

    select
        *,
        avg(case when kind = 'date' then variance end) over around as date_variance,
        avg(case when kind = 'weekday' then variance end) over around as weekday_variance
    from earlier
    window around as (order by period range between 7 preceding and 7 following)

),

shrunk as (

    select
        *,
        case
            when kind = 'weekday' and not coalesce(days > 1 and weekday_variance < date_variance, false) then 0
            -- Two or three months can agree by chance, such as when a promotion fell on the same day of each.
            when kind = 'month' and days < 5 then 0
            when kind = 'date' and days < 2 and weekday_variance < date_variance then 0
            when abs(departure) > 1e-6
                then departure * greatest(0, 1 - 4 * greatest(coalesce(variance, 0), noise * noise) * (1 + 1 / days) / days / (departure * departure))
            else 0
        end as effect
    from compared

),

ranked as (

    select
        names.place,
        names.period,
        shrunk.effect,
        max(case when names.kind = 'date' then shrunk.departure end) over same_day as on_this_date,
        max(case when names.kind = 'weekday' then shrunk.departure end) over same_day as on_this_weekday,
        row_number() over (
            partition by names.place, names.period order by round(abs(shrunk.effect), 6) desc, names.kind asc, names.name asc
        ) as position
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
