-- Where history starts and where it is cut off.
{% set s = settings() %}

with span as (

    select
        min(period) as first_period,
        max(period) as last_period,
        min(case when not abs(units) < 1e30 then period end) as unreadable_period
    from {{ staging_ref('demand') }}
    where units is not null

)

select
    first_period,
    last_period,
    unreadable_period,
    {{ cutoff_period() if s.cutoff else 'last_period - ' ~ s.delay }} as cutoff
from span
