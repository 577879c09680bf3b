-- Each series' supplier and name. No key or attribute stands beside them, so these two columns always have these names.
{% set named = labels(settings()) %}
{{ config(enabled=named | length > 0) }}

select
    series_key,
    {{ 'label_supplier' if 'supplier' in named else 'cast(null as string)' }} as supplier,
    {{ 'label_name' if 'name' in named else 'cast(null as string)' }} as name
from {{ ref('shelfcast', 'series') }}
