-- Whether each override brought the forecast closer to demand. It is published as `override_accuracy`.
-- An override speaks of a sum, so it is judged by the sum. Each period counts once, as the last run forecast it.
with latest as (

    select * from {{ ref('shelfcast', 'tracking_override_errors') }}
    qualify row_number() over (
        partition by picks, first_date, last_date, units, factor, target_period order by origin desc, run_id desc
    ) = 1

),

summed as (

    select
        picks,
        first_date,
        last_date,
        units,
        factor,
        arg_max(reason, (origin, run_id)) as reason,
        count(*) as period_count,
        sum(actual) as actual,
        sum(model_forecast) as model_forecast,
        sum(forecast) as forecast
    from latest
    group by picks, first_date, last_date, units, factor

)

select
    *,
    model_forecast - actual as model_error,
    forecast - actual as error,
    abs(error) < abs(model_error) as helped
from summed
order by first_date, picks, last_date, units, factor
