-- Past promotions, for sources that do not record them: peaks that stand far above a series' usual demand.
{% set settings = settings() %}
{{ config(enabled=settings.infer_promos) }}

with history as (

    select
        series.series_id,
        periods.period,
        coalesce(demand.units, 0) as units
    from {{ ref('shelfcast', 'series') }} as series
    cross join {{ ref('shelfcast', 'periods') }} as periods
    left join {{ ref('shelfcast', 'demand') }} as demand
        on series.series_id = demand.series_id and periods.period = demand.period
    where
        series.row_count > 0
        and periods.period <= (select timeline.cutoff from {{ ref('shelfcast', 'timeline') }} as timeline)

),

usual as (

    select
        series_id,
        median(units) as median_units,
        stddev_pop(units) as deviation
    from history
    group by series_id

),

surroundings as (

    select
        series_id,
        period,
        units,
        max(units) over (partition by series_id order by period rows between 1 preceding and 1 following) as top,
        greatest(
            min(units) over (partition by series_id order by period rows between 7 preceding and 1 preceding),
            min(units) over (partition by series_id order by period rows between 1 following and 7 following)
        ) as valley
    from history

)

select
    series_id,
    surroundings.period
from surroundings
inner join usual using (series_id)
where
    surroundings.units = surroundings.top
    and surroundings.units > usual.median_units + 2 * usual.deviation
    and surroundings.units - surroundings.valley >= greatest(5, usual.deviation)
