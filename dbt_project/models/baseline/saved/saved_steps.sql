-- The steps that the training run knew of, where its seasons are reused.
{{ config(enabled=settings().has_seasons) }}
{% set reused_series = ref('shelfcast', 'reused_series') %}

{% if can_reuse_seasons() -%}
select
    reused.series_id,
    steps.bucket,
    steps.known_after,
    steps.sharpness,
    steps.size
from {{ reused_series }} as reused
inner join {{ saved_table('steps') }} as steps on reused.saved_id = steps.series_id
{%- else -%}
select
    series_id,
    0 as bucket,
    0 as known_after,
    cast(null as float) as sharpness,
    cast(null as float) as size
from {{ reused_series }}
{%- endif %}
