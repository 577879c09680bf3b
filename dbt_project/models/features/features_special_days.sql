-- The baseline's lifts for the target day, and what the same date and the same weekday of the year did before.
{% do family('special_days') %}
{# It only reads off the baseline's tables, so a table of its own would be a copy. #}
{{ config(materialized='view') }}

with targets as (

    select
        baseline.*,
        series.place,
        baseline.origin + baseline.horizon as period
    from {{ ref('shelfcast', 'baseline') }} as baseline
    inner join {{ ref('shelfcast', 'series_and_totals') }} as series on baseline.series_id = series.series_id

),

special_days as (

    select * from {{ ref('shelfcast', 'special_days') }}

)

select
    targets.series_id,
    targets.origin,
    targets.horizon,
    targets.weekday_lift as baseline_weekday_lift,
    targets.day_lift as baseline_special_day_lift,
    special_days.date_lift as baseline_date_lift,
    special_days.weekday_of_year_lift as baseline_weekday_of_year_lift
from targets
left join special_days on targets.place = special_days.place and targets.period = special_days.period
