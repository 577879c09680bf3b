-- The recorded rows that the groups add up, of every series, whether or not it is sampled for training.
{{ config(materialized='ephemeral') }}

select
    demand.*,
    coalesce(demand.period >= series.start_period, false) as has_started,
    cast({{ to_target_scale('demand.units') }} as float) as scaled_units
from {{ ref('shelfcast', 'clean_demand') }} as demand
inner join {{ ref('shelfcast', 'series') }} as series on demand.series_id = series.series_id
cross join {{ ref('shelfcast', 'group_span') }} as span
where demand.period between span.first_period and span.last_period
