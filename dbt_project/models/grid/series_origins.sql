-- The series and origins that get a row of features. A total is always sampled.
{% set settings = settings() %}
{# The first digits of a series' random number say whether it is sampled, so later ones choose its lane. #}
{% set later_digits = '1e6' %}

with candidates as (

    select
        series.series_id,
        origins.origin,
        origins.has_every_series{{ or_replayed() }} as is_forecast,
        coalesce(
            (series.draw < origins.sampled_share or series.series_id < 0)
            and floor(series.draw * {{ later_digits }}) % origins.lane_count = origins.lane,
            false
        ) as is_sampled
    from {{ ref('shelfcast', 'series_and_totals') }} as series
    cross join {{ ref('shelfcast', 'origins') }} as origins

)

select
    series_id,
    origin,
    is_sampled
from candidates
where
    (is_forecast or is_sampled)
    {%- if settings.forecast_rows == 'listed' %}
    and exists (
        select 1
        from {{ ref('shelfcast', 'listed_rows') }} as listed
        where
            listed.series_id = candidates.series_id
            and listed.period between candidates.origin + 1 and candidates.origin + {{ settings.last_horizon }}
    )
    {%- endif %}
