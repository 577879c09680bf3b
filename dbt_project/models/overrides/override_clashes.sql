-- Pairs of overrides that claim the same series and day, that disagree, and of which neither is the more specific.
{{ config(enabled=settings().has_overrides) }}

with overrides as (

    select * from {{ ref('shelfcast', 'override_rows') }}

),

picks as (

    select * from {{ ref('shelfcast', 'override_picks') }}

),

overlapping as (

    select
        winner_id,
        override_id as loser_id,
        min(series_count) as loser_series_count,
        min(first_day) as first_day,
        min_by(series_id, first_day * 1e9 + series_id) as series_id
    from {{ ref('shelfcast', 'override_claims') }}
    where override_id <> winner_id and not is_past
    group by winner_id, override_id

),

series_compared as (

    select
        overlapping.winner_id,
        overlapping.loser_id,
        count(of_loser.series_id) = count(*) as is_among,
        count(*) < min(overlapping.loser_series_count) as has_fewer
    from overlapping
    inner join picks as of_winner on overlapping.winner_id = of_winner.override_id
    left join picks as of_loser on overlapping.loser_id = of_loser.override_id and of_winner.series_id = of_loser.series_id
    group by overlapping.winner_id, overlapping.loser_id

),

compared as (

    select
        overlapping.*,
        series_compared.is_among,
        series_compared.has_fewer or winner.key_count > loser.key_count as has_narrower_series,
        winner.first_day >= loser.first_day and winner.last_day <= loser.last_day as is_within_days,
        winner.last_day - winner.first_day < loser.last_day - loser.first_day as has_fewer_days,
        coalesce(winner.units = loser.units, false) as has_same_units,
        coalesce(winner.factor = loser.factor, false) as has_same_factor,
        coalesce(winner.units, winner.factor) = 0 and coalesce(loser.units, loser.factor) = 0 as are_both_zero
    from overlapping
    inner join series_compared
        on overlapping.winner_id = series_compared.winner_id and overlapping.loser_id = series_compared.loser_id
    inner join overrides as winner on overlapping.winner_id = winner.override_id
    inner join overrides as loser on overlapping.loser_id = loser.override_id

)

select
    least(winner_id, loser_id) as override_id,
    greatest(winner_id, loser_id) as other_id,
    series_id,
    {{ override_date('first_day') }} as first_date
from compared
where
    not (is_among and has_narrower_series)
    and not (is_among and is_within_days and (has_fewer_days or has_same_units))
    and not (has_same_factor or are_both_zero)
