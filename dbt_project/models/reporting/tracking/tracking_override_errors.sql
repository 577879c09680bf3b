-- What each run's overrides set, beside the demand that has arrived since. It is published as `override_vs_actual`.
-- Recent runs are scored afresh, and older ones keep the rows that they had.
with overridden as (

    select * from {{ trainer_table('tracked_overrides') }}

),

last_published as (

    select * from {{ trainer_table('override_vs_actual') }}

),

scored as (

    select
        overridden.run_id,
        overridden.override_id,
        overridden.picks,
        overridden.first_date,
        overridden.last_date,
        overridden.units,
        overridden.factor,
        overridden.reason,
        overridden.origin,
        overridden.target_period,
        overridden.horizon,
        count(*) as series_count,
        sum(errors.actual) as actual,
        sum(overridden.model_forecast) as model_forecast,
        sum(overridden.forecast) as forecast
    from overridden
    inner join {{ ref('shelfcast', 'tracking_errors') }} as errors using (run_id, series_key, horizon)
    group by all

),

kept as (

    select last_published.*
    from last_published
    anti join scored using (run_id, horizon)

)

select * from scored
union all by name
select * from kept
order by origin, run_id, override_id, horizon
