-- Every series, origin and horizon, with its target period. Join on these columns and not on sums such as
-- origin + horizon: the planner would then match on the series alone first, and run out of memory.
{{ config(materialized='view') }}

select
    wanted.series_id,
    wanted.origin,
    horizons.horizon,
    horizons.slot,
    wanted.origin + horizons.horizon as period
from {{ ref('shelfcast', 'series_origins') }} as wanted
cross join {{ ref('shelfcast', 'horizons') }} as horizons
