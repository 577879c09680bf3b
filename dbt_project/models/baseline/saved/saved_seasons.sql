-- The training run's seasons, where they are reused. A new series follows the others of its group, or else the shop.
{{ config(enabled=settings().has_seasons) }}
{% set reused_series, peer_groups = ref('shelfcast', 'reused_series'), ref('shelfcast', 'peer_groups') %}

{% if can_reuse_seasons() -%}
with reused as (

    select
        reused_series.*,
        peers.season_group
    from {{ reused_series }} as reused_series
    inner join {{ peer_groups }} as peers on reused_series.series_id = peers.series_id

),

saved as (

    select
        reused.season_group,
        reused.series_id,
        seasons.* exclude (series_id)
    from reused
    inner join {{ saved_table('seasons') }} as seasons on reused.saved_id = seasons.series_id

),

of_shop as (

    select
        bucket,
        avg(shop_season) as season,
        avg(group_weight) as weight
    from saved
    where series_id > 0
    group by bucket

),

of_groups as (

    select
        season_group,
        bucket,
        avg(group_season) as season,
        avg(group_weight) as weight
    from saved
    group by season_group, bucket

),

of_new_series as (

    select
        reused.series_id,
        of_shop.bucket,
        cast(coalesce(of_groups.season, of_shop.season) as float) as group_season,
        cast(of_shop.season as float) as shop_season,
        cast(coalesce(of_groups.weight, of_shop.weight) as float) as group_weight
    from reused
    cross join of_shop
    left join of_groups on reused.season_group = of_groups.season_group and of_shop.bucket = of_groups.bucket
    where reused.saved_id is null

)

select * exclude (season_group) from saved

union all by name

select
    *,
    0 as years,
    group_season as own_season,
    cast(0 as float) as own_weight,
    {{ mixed_season('own_season', 'group_season', 'own_weight', 'group_weight') }} as season
from of_new_series
{%- else -%}
select
    series_id,
    0 as bucket,
    0 as years,
    {%- for column in ['last_season', 'own_season', 'group_season', 'shop_season', 'group_weight', 'own_weight', 'season'] %}
    cast(null as float) as {{ column }}{{ "," if not loop.last }}
    {%- endfor %}
from {{ reused_series }}
{%- endif %}
