-- Where history starts and where it is cut off.
{% set settings = settings() %}

with span as (

    select
        min(case when units is not null then period end) as first_period,
        -- A period out of stock has passed, though its demand is unknown.
        max({{ 'period' if settings.stockout else 'case when units is not null then period end' }}) as last_period,
        min(case when not abs(units) < 1e30 then period end) as unreadable_period
    from {{ staging_ref('demand') }}

)

select
    first_period,
    last_period,
    unreadable_period,
    {{ cutoff_given('last_period') }} as cutoff
from span
