-- An item goes on sale in the first week that has a price for it.
{{ config(enabled=staged('m5')) }}

with items as (

    select distinct
        attr_item_id,
        attr_store_id,
        dept_id,
        cat_id,
        state_id
    from {{ ref('shelfcast', 'stg_m5__demand') }}

),

launches as (

    select
        attr_item_id,
        attr_store_id,
        min(period) as launch_period
    from {{ ref('shelfcast', 'stg_m5__plans') }}
    group by attr_item_id, attr_store_id

)

select
    attr_item_id,
    attr_store_id,
    items.dept_id as attr_dept_id,
    items.cat_id as attr_cat_id,
    items.state_id as attr_state_id,
    1e0 as weight,
    items.state_id as place,
    true as is_listed,
    launches.launch_period,
    cast(null as int) as end_period,
    cast(null as double) as unit_value,
    cast(null as double) as stock
from items
left join launches using (attr_item_id, attr_store_id)
