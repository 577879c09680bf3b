-- Each series' first and last origin, and the periods of history that their windows reach.
-- No window reads the months between last year's periods and the recent ones, unless a family of the user's might.
{% set settings = settings() %}

select
    series_id,
    min(origin) as first_origin,
    max(origin) as last_origin,
    min(origin) - {{ settings.lookback }} as first_read,
    max(origin) - {{ settings.last_year_age }} + 1 as first_unread,
    min(origin) - {{ settings.unbroken_lookback }} - 1 as last_unread
from {{ ref('shelfcast', 'series_origins') }}
group by series_id
