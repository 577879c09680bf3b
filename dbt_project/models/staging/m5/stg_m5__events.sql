{{ config(enabled=staged('m5'), materialized='view') }}
{% set calendar = ref('shelfcast', 'stg_m5__calendar') %}
{% for n in [1, 2] %}

select
    period,
    cast(null as string) as place,
    event_name_{{ n }} as name,
    case event_type_{{ n }} when 'National' then 'holiday' else lower(event_type_{{ n }}) end as kind
from {{ calendar }}
where event_name_{{ n }} is not null

union all
{% endfor %}
{% for state in ['CA', 'TX', 'WI'] %}

select
    period,
    '{{ state }}' as place,
    'SNAP' as name,
    'benefit' as kind
from {{ calendar }}
where snap_{{ state }} = 1

{{ 'union all' if not loop.last }}
{% endfor %}
