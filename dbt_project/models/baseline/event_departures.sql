-- What each phase of each occurrence added to each series' demand, beside what ordinary periods around it would have sold.
{% set settings = settings() %}
{{ config(enabled=settings.has_events, materialized='ephemeral') }}
{% set weights = {
    'expected_periods': 'event_weight * day_lift',
    'exposed_periods': 'event_weight * day_lift * event_share',
    'ordinary_periods': 'ordinary_weight * day_lift',
} %}

with readings as (

    select * from {{ ref('shelfcast', 'event_readings') }}

),

whole as (

    select
        reading_id,
        place,
        name,
        first_period,
        phase,
        {%- for name, weight in weights.items() %}
        sum({{ weight }}) as {{ name }},
        {%- endfor %}
        min(period) as first_read,
        -- The variance of the departure, if a single period's is 1.
        (sum(event_weight * event_weight) + power(sum(event_weight), 2) * sum(ordinary_weight * ordinary_weight) / power(sum(ordinary_weight), 2))
        / power(sum({{ weights.exposed_periods }}), 2) as error_factor
    from readings
    group by reading_id, place, name, first_period, phase
    having sum({{ weights.exposed_periods }}) > 0 and sum(ordinary_weight) > 0

),

demand as (

    select
        demand.series_id,
        series.place,
        demand.period,
        {{ to_target_scale('demand.units') }} as units
    from {{ ref('shelfcast', 'demand_and_totals') }} as demand
    inner join {{ ref('shelfcast', 'series_and_totals') }} as series on demand.series_id = series.series_id

),

recorded as (

    select
        demand.series_id,
        readings.reading_id,
        {%- for name, weight in weights.items() %}
        sum(case when demand.units is {{ 'null' if settings.missing == 'zero' else 'not null' }} then {{ weight }} else 0 end) as {{ name }},
        {%- endfor %}
        sum(event_weight * demand.units) as event_units,
        sum(ordinary_weight * demand.units) as ordinary_units,
        sum(ordinary_weight * demand.units * demand.units) as ordinary_squares
    from demand
    inner join readings on demand.place = readings.place and demand.period = readings.period
    group by demand.series_id, readings.reading_id

),

-- Where a period without a row sold nothing, all periods are known but those that `recorded` has counted.
known as (

    select
        recorded.series_id,
        whole.name,
        whole.first_period,
        whole.phase,
        {%- for name in weights %}
        {{ 'whole.%s - ' % name if settings.missing == 'zero' }}recorded.{{ name }} as {{ name }},
        {%- endfor %}
        whole.error_factor,
        recorded.event_units,
        recorded.ordinary_units,
        recorded.ordinary_squares
    from recorded
    inner join whole on recorded.reading_id = whole.reading_id
    inner join {{ ref('shelfcast', 'series_and_totals') }} as series on recorded.series_id = series.series_id
    where series.history_start <= whole.first_read

),

measured as (

    select
        *,
        ordinary_units / ordinary_periods as usual
    from known
    where ordinary_units > 0 and ordinary_periods > 1e-6 and exposed_periods > 1e-6

)

select
    series_id,
    name,
    first_period,
    phase,
    -- In a group, a series counts by its size only while it sells less than a unit a period.
    usual / (1 + usual) as weight,
    (event_units / usual - expected_periods) / exposed_periods as departure,
    greatest(0, ordinary_squares / ordinary_units / usual - 1) * error_factor as noise_variance
from measured
