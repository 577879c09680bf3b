-- Every series, origin and horizon, with its target period. Join on these columns and not on sums such as
-- origin + horizon: the planner would then match on the series alone first, and run out of memory.
select
    wanted.series_id,
    wanted.origin,
    horizons.horizon,
    horizons.slot,
    wanted.origin + horizons.horizon as period,
    wanted.origin - horizons.slot as latest_same_weekday
from {{ ref('shelfcast', 'series_origins') }} as wanted
cross join {{ ref('shelfcast', 'horizons') }} as horizons
{%- if settings().forecast_rows == 'listed' %}
inner join {{ ref('shelfcast', 'listed_rows') }} as listed
    on wanted.series_id = listed.series_id and wanted.origin + horizons.horizon = listed.period
{%- endif %}
