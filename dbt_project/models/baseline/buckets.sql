-- Seasons, steps and growth are measured by bucket: a period, or in daily data a 52nd of the year.
-- Buckets are counted from 1 January 1970, so each covers the same dates in every year and in every run.
{% set settings = settings() %}
{{ config(enabled=settings.has_seasons) }}
{# The level reads a season, whose weight reads two years of seasons, each of which reads four years, and a step one more. #}
{% set years_read = 9 %}

select
    periods.period,
    cast(floor((periods.period + 0.5e0) * {{ '52 / 365.25e0' if settings.is_daily else 1 }}) as int) as bucket
from {{ ref('shelfcast', 'periods') }} as periods
cross join {{ ref('shelfcast', 'timeline') }} as timeline
where
    periods.period <= timeline.cutoff + {{ settings.last_horizon + settings.cycle }}
    and periods.period > (select min(origins.origin) from {{ ref('shelfcast', 'origins') }} as origins) - {{ years_read * (settings.year or 0) }}
