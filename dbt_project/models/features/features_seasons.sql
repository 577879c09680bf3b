-- The baseline's season at the target, and what other readings of earlier years would make of it.
{% do family('seasons') %}
{# It only reads off the baseline's tables, so a table of its own would be a copy. #}
{{ config(materialized='view') }}

with baseline as (

    select * from {{ ref('shelfcast', 'baseline') }}

)

select
    series_id,
    origin,
    horizon,
    season as baseline_season,
    growth - 1 as baseline_growth_effect,
    {{ 'event_lift as baseline_event_lift,' if settings().has_events }}
    least(years, 2) as baseline_season_years,
    own_weight as baseline_own_season_weight,
    (own_season - season) / (season + 0.3) as baseline_own_season_gap,
    (last_season - season) / (season + 0.3) as baseline_last_season_gap,
    (group_season - season) / (season + 0.3) as baseline_group_season_gap,
    (shop_season - season) / (season + 0.3) as baseline_shop_season_gap
from baseline
