{{ config(enabled=staged('favorita'), materialized='view') }}
{% for table in ['demand', 'requests'] %}

select
    attr_store_nbr,
    attr_item_nbr,
    period,
    1e0 as promo,
    cast(null as double) as price
from {{ ref('shelfcast', 'stg_favorita__' ~ table) }}
where onpromotion

{{ 'union all' if not loop.last }}
{% endfor %}
