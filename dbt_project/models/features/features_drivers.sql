-- Drivers such as oil or footfall, as known at the origin. A gap takes the last known value.
{% set settings = family('drivers') %}
{% set shortest, longest = settings.driver_windows | min, settings.driver_windows | max %}

with drivers as (

    select * from {{ ref('shelfcast', 'drivers') }}

),

spine as (

    select
        names.place,
        names.driver,
        periods.period
    from (
        select distinct
            drivers.place,
            drivers.driver
        from drivers
    ) as names
    cross join {{ ref('shelfcast', 'periods') }} as periods

),

filled as (

    select
        spine.*,
        max_by(drivers.value, case when drivers.value is not null then spine.period end) over (
            partition by spine.place, spine.driver
            order by spine.period rows unbounded preceding
        ) as value
    from spine
    left join drivers on spine.place = drivers.place and spine.driver = drivers.driver and spine.period = drivers.period

),

windowed as (

    select
        place,
        driver,
        {%- for n in settings.driver_windows %}
        avg(value) over (partition by place, driver order by period rows {{ n - 1 }} preceding) as mean_{{ n }},
        {%- endfor %}
        period as origin
    from filled

)

select
    place,
    {%- for driver, n in pairs(settings.drivers, settings.driver_windows) %}
    max(case when driver = {{ literal(driver) }} then mean_{{ n }} end) as driver_{{ slug(driver) }}_mean_{{ n }},
    {%- endfor %}
    {%- for driver in settings.drivers %}
    max(case when driver = {{ literal(driver) }} then mean_{{ shortest }} / nullif(mean_{{ longest }}, 0) end) as driver_{{ slug(driver) }}_trend,
    {%- endfor %}
    origin
from windowed
group by place, origin
