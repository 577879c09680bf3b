-- Each series' season beside its group's, and how far its demand has followed each so far.
{% set settings = settings() %}
{{ config(enabled=settings.has_seasons) }}
{% set year = settings.buckets_per_year %}
{# In daily data a bucket is told from a feast by the four weeks after it, which must be past too. #}
{% set latest = 5 if settings.has_special_days else 1 %}
{% set level_buckets = [1, settings.baseline_windows[1] // settings.cycle] | max %}
{# What is assumed counts as much as a dozen buckets whose season is as large as its errors have been. #}
{% set prior_buckets, least_prior = 12, 0.001 %}
{# The members of a group share their luck, so together they count as ten at most. #}
{% set pooled_members = 10 %}
{# Without evidence, a series follows half of its own past, and a quarter if its buckets change by 40% from one to the next. #}
{% set assumed_own_slope, noisy_change = 0.5, 0.4 %}
{# Below this median most members sell nothing, and their mean counts, in which none is above 4. #}
{% set least_median, highest_season = 0.3, 4 %}

with own as (

    select * from {{ ref('shelfcast', 'own_seasons') }}

),

members as (

    select * from {{ ref('shelfcast', 'group_members') }}

),

peers as (

    select * from {{ ref('shelfcast', 'peer_groups') }}

),

of_groups as (

    select
        members.group_id,
        own.bucket,
        case
            when median(own.own_season) > {{ least_median }} then median(own.own_season)
            else avg(least(own.own_season, {{ highest_season }}))
        end as season
    from own
    inner join members on own.series_id = members.series_id
    where own.own_season is not null and (members.group_id = 0 or members.group_id in (select peers.season_group from peers))
    group by members.group_id, own.bucket

),

joined as (

    select
        own.*,
        peers.season_group,
        coalesce(of_peers.season, of_shop.season, 1) as group_season,
        coalesce(of_shop.season, 1) as shop_season,
        case when own.actual_season is not null then cast(own.own_season is not null as double) end as has_own,
        case when own.actual_season is not null then cast(of_shop.season is not null as double) end as has_group
    from own
    inner join peers on own.series_id = peers.series_id
    left join of_groups as of_peers on peers.season_group = of_peers.group_id and own.bucket = of_peers.bucket
    left join of_groups as of_shop on own.bucket = of_shop.bucket and of_shop.group_id = 0

),

departures as (

    select
        *,
        case when own_season + actual_season is not null then group_season - 1 end as of_group,
        case when actual_season is not null then own_season - group_season end as of_own
    from joined

),

evidence as (

    select
        *,
        coalesce(sum(of_group * (actual_season - 1)) over lately, 0) as group_agreement,
        coalesce(sum(of_group * of_group) over lately, 0) as group_squares,
        coalesce(sum(of_own * (actual_season - group_season)) over lately, 0) as own_agreement,
        coalesce(sum(of_own * of_own) over lately, 0) as own_squares,
        coalesce(
            {{ settings.fixed_season_prior or 'null' }},
            {{ least_prior }} + {{ prior_buckets }} * avg(power(actual_season - own_season, 2)) over lately,
            1
        ) as prior_weight,
        {{ assumed_own_slope }} / (1 + power(coalesce(avg(change) over lately, 1) / {{ noisy_change }}, 2)) as assumed_slope,
        avg(has_own) over level_window as own_known,
        avg(has_group) over level_window as group_known
    from departures
    window
        lately as (partition by series_id order by bucket rows between {{ 2 * year }} preceding and {{ latest }} preceding),
        level_window as (partition by series_id order by bucket rows between {{ level_buckets }} preceding and 1 preceding)

),

-- What is assumed of a series is what its group's members have shown, each against its own errors.
pooled as (

    select
        season_group,
        bucket,
        (1 + {{ pooled_members }} * avg(group_agreement / prior_weight))
        / (1 + {{ pooled_members }} * avg(group_squares / prior_weight)) as assumed_group_slope
    from evidence
    group by season_group, bucket

),

-- How far demand has followed the group's season, and the series' own beyond that. Years that disagree bring both to 0.
weighed as (

    select
        *,
        (group_agreement + prior_weight * assumed_group_slope) / (group_squares + prior_weight) as group_slope,
        (own_agreement + prior_weight * assumed_slope) / (own_squares + prior_weight) as own_slope
    from evidence
    inner join pooled using (season_group, bucket)

),

-- Just past its first year, a level still holds the season. A season fades in as the level's window comes to have one.
faded as (

    select
        series_id,
        bucket,
        years,
        last_season,
        cast(coalesce(own_season, group_season) as float) as own_season,
        cast(group_season as float) as group_season,
        cast(shop_season as float) as shop_season,
        cast(greatest(0, least(1, group_slope)) * coalesce(group_known, 1) as float) as group_weight,
        cast(greatest(0, least(1, own_slope)) * coalesce(own_known, 1) as float) as own_weight
    from weighed

)

select
    *,
    {{ mixed_season('own_season', 'group_season', 'own_weight', 'group_weight') }} as season
from faded

union all

select * from {{ ref('shelfcast', 'saved_seasons') }}
