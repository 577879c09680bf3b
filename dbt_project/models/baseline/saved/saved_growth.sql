-- The growth up to the training run's last whole bucket, where its seasons are reused. It holds for the next bucket too.
{{ config(enabled=settings().has_seasons) }}
{% set reused_series = ref('shelfcast', 'reused_series') %}

{% if can_reuse_seasons() -%}
select
    reused.series_id,
    cast(growth.bucket + later.n as int) as bucket,
    growth.slope
from {{ reused_series }} as reused
inner join {{ saved_table('growth') }} as growth on reused.saved_id = growth.series_id
cross join {{ integers(0, 1) }} as later
{%- else -%}
select
    series_id,
    0 as bucket,
    cast(null as float) as slope
from {{ reused_series }}
{%- endif %}
