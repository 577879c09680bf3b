-- Seasons are learnt by cycle: a period, or in daily data a 52nd of a year, counted from the cutoff.
-- A cycle therefore covers the same dates in every year.
{% set settings = settings() %}
{{ config(enabled=settings.has_seasons) }}

select
    periods.period,
    cast(floor((periods.period - timeline.cutoff - 0.5e0) * {{ '52 / 365.25e0' if settings.is_daily else 1 }}) as int) as cycle
from {{ ref('shelfcast', 'periods') }} as periods
cross join {{ ref('shelfcast', 'timeline') }} as timeline
where
    periods.period <= timeline.cutoff + {{ settings.last_horizon + settings.cycle }}
    -- The level looks back on slopes of two years, those on seasons of four, and those on the mean of another year.
    and periods.period > (select min(origins.origin) from {{ ref('shelfcast', 'origins') }} as origins)
    - {{ settings.memory + 7 * (settings.year or 0) + 30 * settings.cycle }}
