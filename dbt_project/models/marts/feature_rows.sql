-- What the trainer pulls. A view, so that the shared features are spelled out only for the rows being pulled.
{{ config(materialized='view') }}

select *
from {{ ref('shelfcast', 'origin_features') }}
inner join {{ ref('shelfcast', 'target_features') }} using (series_id, origin)
where series_id > 0
