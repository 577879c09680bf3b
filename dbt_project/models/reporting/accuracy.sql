-- Errors of the holdout and the latest backtest, by horizon and by each attribute.
{% set names = rollup_attributes() %}

with scored as (

    {% for test in ['holdout', 'backtest'] -%}
    select
        run_id,
        '{{ test }}' as test,
        series_key,
        origin,
        target_period,
        horizon,
        actual,
        forecast,
        seasonal_naive,
        moving_average
    from {{ trainer_table(test ~ '_forecasts') }}
    {{ 'union all' if not loop.last }}
    {% endfor %}
),

described as (

    select
        {{- published_attributes() }}
        scored as _scored
    from scored
    left join {{ ref('shelfcast', 'series') }} as series on scored.series_key = series.series_key

),

summed as (

    select
        _scored.run_id,
        _scored.test,
        _scored.origin,
        _scored.target_period,
        _scored.horizon,
        {{- attribute_and_value(names) }}
        count(*) as series_count,
        fsum(_scored.actual) as actual,
        fsum(_scored.forecast) as forecast,
        fsum(abs(_scored.forecast - _scored.actual)) as absolute_error,
        fsum(abs(_scored.seasonal_naive - _scored.actual)) as seasonal_naive_error,
        fsum(abs(_scored.moving_average - _scored.actual)) as moving_average_error
    from described
    group by
        _scored.run_id, _scored.test, _scored.origin, _scored.target_period, _scored.horizon,
        {{ each_attribute(names) }}  -- noqa: PRS

)

select
    *,
    absolute_error / nullif(actual, 0) as wape,
    forecast / nullif(actual, 0) - 1 as bias
from summed
