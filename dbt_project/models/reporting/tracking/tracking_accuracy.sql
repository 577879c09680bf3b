-- The errors of each run and horizon. It is published as `forecast_accuracy`.
-- Recent runs are scored afresh, because demand gets restated. Older runs keep the scores that they had.
with errors as (

    select * from {{ ref('shelfcast', 'tracking_errors') }}
    union all by name
    -- The runs may have other quantiles than these, and then their coverage is NULL.
    select
        null::double as p10,
        null::double as p90
    where false

),

last_published as (

    select * from {{ trainer_table('forecast_accuracy') }}

),

scored as (

    select
        run_id,
        origin,
        horizon,
        target_period,
        count(*) as row_count,
        sum(actual) as actual,
        sum(forecast) as forecast,
        avg(abs(error)) as mae,
        sqrt(avg(error * error)) as rmse,
        sum(abs(error)) / nullif(sum(actual), 0) as wape,
        sum(error) / nullif(sum(actual), 0) as bias,
        avg((actual between p10 and p90)::int) as coverage,
        sum(abs({{ settings().model_columns.model_error }})) / nullif(sum(actual), 0) as model_wape
    from errors
    group by run_id, origin, horizon, target_period

),

kept as (

    select last_published.*
    from last_published
    anti join scored using (run_id, horizon)

)

select * from scored
union all by name
select * from kept
order by origin, run_id, horizon
