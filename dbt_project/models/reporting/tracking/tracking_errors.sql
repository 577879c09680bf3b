-- Recent runs' forecasts beside the demand that has arrived since. It is published as `forecast_vs_actual`.
{% set settings = settings() %}
{% set ours = settings.model_columns %}

with forecasts as (

    select * from {{ trainer_table('tracked_forecasts') }}

),

overridden as (

    select distinct
        run_id,
        series_key,
        horizon,
        model_forecast
    from {{ trainer_table('tracked_overrides') }}

),

past_periods as (

    select periods.*
    from {{ ref('shelfcast', 'periods') }} as periods
    cross join {{ ref('shelfcast', 'timeline') }} as timeline
    where periods.period <= timeline.cutoff

),

compared as (

    select
        forecasts.*,
        case
            when demand.series_id is not null then demand.units
            {{ 'else 0' if settings.missing == 'zero' }}
        end::double as actual
    from forecasts
    inner join past_periods on forecasts.target_period = past_periods.label
    left join {{ ref('shelfcast', 'series') }} as series on forecasts.series_key = series.series_key
    left join {{ ref('shelfcast', 'demand') }} as demand
        on series.series_id = demand.series_id and past_periods.period = demand.period

)

select
    compared.*,
    compared.forecast - compared.actual as error,
    coalesce(overridden.model_forecast, compared.forecast) as {{ ours.model_forecast }},
    coalesce(overridden.model_forecast, compared.forecast) - compared.actual as {{ ours.model_error }}
from compared
left join overridden using (run_id, series_key, horizon)
where compared.actual is not null
