-- Each series' first and last origin.
select
    series_id,
    min(origin) as first_origin,
    max(origin) as last_origin
from {{ ref('shelfcast', 'series_origins') }}
group by series_id
