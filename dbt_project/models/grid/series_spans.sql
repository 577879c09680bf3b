-- Each series' first and last origin, and the first period of history that their windows reach.
select
    series_id,
    min(origin) as first_origin,
    max(origin) as last_origin,
    min(origin) - {{ settings().lookback }} as first_read
from {{ ref('shelfcast', 'series_origins') }}
group by series_id
