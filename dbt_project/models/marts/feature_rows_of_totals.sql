-- The same rows for the totals, whose forecasts pull those of their members.
{{ config(enabled=settings().has_totals, materialized='view') }}

select *
from {{ ref('shelfcast', 'origin_features') }}
inner join {{ ref('shelfcast', 'target_features') }} using (series_id, origin)
where series_id < 0
