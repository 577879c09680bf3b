-- Total demand beside the drivers at each place, over a longer span than the series' own history.
{% set settings = settings() %}
{% set longest = 1100 %}

with shown as (

    select *
    from {{ ref('shelfcast', 'periods') }}
    where period between {{ history_end() }} - {{ longest - 1 }} and {{ history_end() }}

),

places as (

    select
        place,
        min(start_period) as start_period
    from {{ ref('shelfcast', 'series') }}
    group by place

),

sold as (

    select
        series.place,
        demand.period,
        fsum(demand.units) as units
    from {{ ref('shelfcast', 'demand') }} as demand
    inner join shown on demand.period = shown.period
    inner join {{ ref('shelfcast', 'series') }} as series on demand.series_id = series.series_id
    group by series.place, demand.period

)

select
    places.place,
    shown.label as period,
    {%- for driver in settings.drivers %}
    max(drivers.value) filter (drivers.driver = {{ literal(driver) }})::double as driver_{{ slug(driver) }},
    {%- endfor %}
    case when count(sold.period) > 0 then max(sold.units) {{ 'else 0' if settings.missing == 'zero' }} end as actual
from places
inner join shown on places.start_period <= shown.period
left join sold on places.place = sold.place and shown.period = sold.period
{%- if settings.drivers %}
left join {{ ref('shelfcast', 'drivers') }} as drivers on places.place = drivers.place and shown.period = drivers.period
{%- endif %}
group by places.place, shown.label
