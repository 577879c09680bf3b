-- Where the target period falls in the week, the month and the year. Paydays are the 15th and the last day.
{% set settings = family('calendar') %}

with periods as (

    select
        periods.period,
        periods.label,
        -- Until a season has come round again, a part of the year would only number the origins.
        timeline.cutoff - timeline.first_period >= {{ settings.season_repeats_after }} as seasons_repeat
    from {{ ref('shelfcast', 'periods') }} as periods
    cross join {{ ref('shelfcast', 'timeline') }} as timeline

),

parts as (

    select
        period,
        label,
        -- Counted from a Monday, because the engines number the weekdays differently.
        (dayofweek(label) - dayofweek(date '1970-01-05') + 7) % 7 as target_weekday,
        day(label) as target_day,
        cast(day(label) = 15 or label = last_day(label) as int) as target_payday,
        case
            when label = last_day(label) then 0
            when day(label) >= 15 then day(label) - 15
            else day(label)
        end as target_since_payday,
        case when seasons_repeat then weekofyear(label) end as target_week,
        case when seasons_repeat then month(label) end as target_month,
        case when seasons_repeat then year(label) end as target_year,
        case when seasons_repeat then dayofyear(label) end as target_day_of_year
    from periods

)

select
    {%- for part in settings.calendar_parts %}
    target_{{ part }},
    {%- endfor %}
    period
from parts
