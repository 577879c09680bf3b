-- Each forecast series: its total against its recent pace, and how it fared on the holdout.
{% set settings = settings() %}

with ahead as (

    select
        run_id,
        series_key,
        count(*) as period_count,
        fsum(forecast) as forecast_units
    from {{ trainer_table('forecasts') }}
    group by run_id, series_key

),

span as (

    select
        {{ history_end() }} as last_period,
        max(horizon) as length
    from {{ trainer_table('forecasts') }}

),

recent as (

    select
        demand.series_id,
        sum(demand.units) as units,
        count(demand.units) as known,
        count(*) - count(demand.units) as unknown
    from {{ ref('shelfcast', 'demand') }} as demand
    inner join span on demand.period between span.last_period - span.length + 1 and span.last_period
    group by demand.series_id

),

holdout as (

    select
        series_key,
        fsum(actual) as holdout_actual,
        fsum(forecast) as holdout_forecast,
        fsum(abs(forecast - actual)) as holdout_error
    from {{ trainer_table('holdout_forecasts') }}
    group by series_key

)

-- `series` is joined only once, because a second join outgrows a memory limit on millions of series.
select
    ahead.run_id,
    ahead.series_key,
    {{- published_attributes() }}
    series.place,
    ahead.forecast_units,
    coalesce(recent.units, 0) * ahead.period_count / nullif(
        {%- if settings.missing == 'zero' and settings.forecast_rows == 'all' %}
        greatest(0, least(span.length, coalesce(span.last_period - series.start_period + 1, 0)))
        - coalesce(recent.unknown, 0),
        {%- else %}
        recent.known,
        {%- endif %}
        0
    ) as recent_units,
    ahead.forecast_units - recent_units as expected_change,
    holdout.holdout_actual,
    holdout.holdout_forecast,
    holdout.holdout_error
    {%- for role in labels(settings) if role not in published_names().values() | map('lower') | list %},
    series.label_{{ role }} as {{ role }}
    {%- endfor %}
from ahead
cross join span
left join {{ ref('shelfcast', 'series') }} as series on ahead.series_key = series.series_key
left join recent on series.series_id = recent.series_id
left join holdout on ahead.series_key = holdout.series_key
