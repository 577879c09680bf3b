-- How a series' level differs between short and long windows, and how noisy its demand is around it.
{% do family('steadiness') %}
{# It only reads off the baseline's tables, so a table of its own would be a copy. #}
{{ config(materialized='view') }}

with levels as (

    select * from {{ ref('shelfcast', 'levels') }}

),

timeline as (

    select * from {{ ref('shelfcast', 'timeline') }}

)

select
    series_id,
    origin,
    short_level as baseline_short_level,
    middle_level as baseline_middle_level,
    long_level as baseline_long_level,
    middle_mean as baseline_middle_mean,
    long_mean as baseline_long_mean,
    peer_level as baseline_peer_level,
    change as baseline_change,
    recent_change as baseline_recent_change,
    zero_share as baseline_zero_share,
    {%- if settings().is_daily %}
    -- In daily data, small gaps between levels are often noise. They act in a straight line.
    greatest(-0.15, least(0.15, (coalesce(short_level, plain_level) - plain_level) / level)) as baseline_short_effect,
    greatest(-0.15, least(0.15, (coalesce(long_mean, plain_level) - plain_level) / level)) as baseline_year_effect,
    {%- endif %}
    -- A share, because a count would only tell the model which origin a row is from.
    known_periods / least({{ settings().memory }}, origin - timeline.first_period + 1) as baseline_known_share
from levels
cross join timeline
