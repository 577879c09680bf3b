-- How much training the data gets: how far back its origins go, and what share of the series and rows it takes.
-- A step is the distance between two origins of a series: a week in daily data, and otherwise a period.
{% set settings = settings() %}
{% set scored_steps = scored_steps() %}
{# A span of origins comes before more series. Quantiles must see every season, and a special day twice. #}
{% set fewest_steps = 104 if settings.has_special_days else 52 if settings.has_seasons else 26 %}
{# Up to this many series stay in one lane, so that each origin has all of them. #}
{% set most_series_in_one_lane = 50 %}
{# The first two years only teach the baseline its special days. Trained on, they would teach the trees the same lifts again. #}
{% set teaching_years = 2 if settings.has_special_days else 0 %}
{% set weeks_a_year, days_a_year = 52, 364 %}
{# They are set aside only where that leaves the backtest folds, and a year or two horizons to train on. #}
{% set days_kept = settings.oldest_fold_age + [days_a_year, 2 * settings.last_horizon] | max %}
{# A quick run takes a few origins of every series, but not so few rows that the trees starve. #}
{% set quick_origins, fewest_quick_rows = 4, 100000 %}
{# Rows that seldom sell say less, so many slow sellers need more of them. #}
{% set rows_per_idle_series, fewest_pooled_rows = 160, 60000 %}

with timeline as (

    select
        cutoff,
        cutoff - first_period + 1 as period_count
    from {{ ref('shelfcast', 'timeline') }}

),

size as (

    select
        {%- if settings.forecast_rows == 'listed' %}
        sum(series.row_count) / max(timeline.period_count) as rows_per_origin,
        {%- else %}
        count(*) as rows_per_origin,
        {%- endif %}
        coalesce(count(*) > {{ settings.quick_above or 'null' }}, false) as is_quick,
        coalesce(round(sum(1 - series.selling_share)), 0) as idle_series,
        case when count(*) > {{ most_series_in_one_lane }} then {{ origin_weekdays() }} else 1 end as lane_count,
        max(floor(timeline.period_count / {{ settings.origin_step }})) as steps_in_history,
        max(greatest(0, least({{ teaching_years }}, floor((timeline.period_count - {{ days_kept }}) / {{ days_a_year }})))) as years_set_aside
    from {{ ref('shelfcast', 'series') }} as series
    cross join timeline
    where series.known_from <= timeline.cutoff

),

row_limits as (

    select
        *,
        case
            when is_quick and {{ 'max_rows' not in settings.given }}
                then least({{ settings.max_rows }}, greatest({{ fewest_quick_rows }}, {{ quick_origins }} * rows_per_origin))
            else {{ settings.max_rows }}
        end as max_rows,
        {%- if settings.rows_follow_series %}
        cast(least({{ settings.pooled_rows }}, greatest({{ fewest_pooled_rows }}, {{ rows_per_idle_series }} * idle_series)) as int) as pooled_rows
        {%- else %}
        {{ settings.pooled_rows }} as pooled_rows
        {%- endif %}
    from size

),

span as (

    select
        *,
        cast(least(
            steps_in_history - {{ weeks_a_year }} * years_set_aside,
            {{ scored_steps }} + least({{ settings.max_origins }}, greatest({{ fewest_steps }}, floor(max_rows / rows_per_origin)))
        ) as int) as step_count
    from row_limits

)

select
    step_count,
    lane_count,
    pooled_rows,
    is_quick,
    least(1e0, max_rows / (rows_per_origin * greatest(1, step_count - {{ scored_steps }}))) as sampled_share
from span
