-- How long ago a series last sold, and how much history it has.
{% set settings = family('recency') %}

with long_run as (

    select * from {{ ref('shelfcast', 'long_run') }}

),

timeline as (

    select * from {{ ref('shelfcast', 'timeline') }}

)

select
    long_run.series_id,
    long_run.origin,
    long_run.since_sale,
    long_run.mean_when_sold,
    -- A share, because a count would only tell the model which origin a row is from.
    long_run.known_periods / least({{ settings.memory }}, long_run.origin - timeline.first_period + 1) as known_share
from long_run
cross join timeline
