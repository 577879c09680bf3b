-- The series and origins that get a row of features.
{% set settings = settings() %}

select
    series.series_id,
    origins.origin,
    series.draw < origins.sampled_share as is_sampled
from {{ ref('shelfcast', 'series') }} as series
cross join {{ ref('shelfcast', 'origins') }} as origins
where
    (origins.has_every_series or series.draw < origins.sampled_share)
    {%- if settings.forecast_rows == 'listed' %}
    and exists (
        select 1
        from {{ ref('shelfcast', 'listed_rows') }} as listed
        where
            listed.series_id = series.series_id
            and listed.period between origins.origin + 1 and origins.origin + {{ settings.last_horizon }}
    )
    {%- endif %}
