-- What each phase of an event does to each series, as known after each occurrence. It is the series' own mean departure,
-- shrunk to its group's, and that to the shop's, and that to nothing. Each keeps what it has beyond chance.
{% set settings = settings() %}
{{ config(enabled=settings.has_events) }}
{# A difference counts from this many standard errors on. Of thousands of series, some differ by chance. #}
{% set errors = {'shop': 2, 'group': 2, 'own': 3} %}
{% set years_read = 4 %}

with peers as (

    select * from {{ ref('shelfcast', 'peer_groups') }}

),

season_groups as (

    select distinct season_group from peers

),

-- One row for each series, each group and the shop, whose ids are then empty.
pooled as (

    select
        peers.season_group,
        departures.series_id,
        departures.name,
        departures.phase,
        departures.first_period,
        sum(departures.weight * departures.departure) / sum(departures.weight) as departure,
        sum(power(departures.weight, 2) * departures.noise_variance) / power(sum(departures.weight), 2) as noise_variance
    from {{ ref('shelfcast', 'event_departures') }} as departures
    inner join peers on departures.series_id = peers.series_id
    group by departures.name, departures.phase, departures.first_period, departures.series_id < 0, rollup(peers.season_group, departures.series_id)
    -- The totals are no part of the shop.
    having peers.season_group is not null or min(departures.series_id) > 0

),

-- The occurrences must agree, and large lifts are noisier than small ones.
so_far as (

    select
        season_group,
        series_id,
        name,
        phase,
        first_period,
        avg(departure) over lately as departure,
        greatest(coalesce(var_samp(departure) over lately, 0), avg(noise_variance * greatest(1, 1 + departure)) over lately)
        / count(*) over lately as squared_error
    from pooled
    window lately as (partition by season_group, series_id, name, phase order by first_period range {{ years_read * (settings.year or 0) }} preceding)

),

of_shop as (

    select
        name,
        phase,
        first_period,
        {{ beyond_chance('departure', 'squared_error', errors.shop) }} as effect
    from so_far
    where season_group is null

),

of_groups as (

    select
        season_groups.season_group,
        of_shop.name,
        of_shop.phase,
        of_shop.first_period,
        of_shop.effect + {{ beyond_chance('so_far.departure - of_shop.effect', 'so_far.squared_error', errors.group) }} as effect
    from of_shop
    cross join season_groups
    left join so_far
        on
            so_far.series_id is null and season_groups.season_group = so_far.season_group
            and of_shop.name = so_far.name and of_shop.phase = so_far.phase and of_shop.first_period = so_far.first_period

),

of_series as (

    select
        peers.series_id,
        of_groups.name,
        of_groups.phase,
        of_groups.first_period,
        of_groups.effect + {{ beyond_chance('so_far.departure - of_groups.effect', 'so_far.squared_error', errors.own) }} as effect
    from of_groups
    inner join peers on of_groups.season_group = peers.season_group
    left join so_far
        on
            peers.series_id = so_far.series_id
            and of_groups.name = so_far.name and of_groups.phase = so_far.phase and of_groups.first_period = so_far.first_period

)

select * from of_series
where effect <> 0
