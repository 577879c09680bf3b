-- Each newcomer with the series that it is like, and the period from which its own sales count.
{% set settings = settings() %}
{{ config(enabled=settings.has_likes) }}
{% set matches = ref('shelfcast', 'like_matches') %}
{% set place = 'the column "' ~ settings.like ~ '"' %}
{% set ambiguous %}
    select concat(
        {{ literal(place ~ ': "') }}, series_key, '" could be like "', min(other_key), '" or "', max(other_key),
        '". Move the column to an attribute file that has only the key that is meant.'
    )
    from {{ matches }} where preference = 1 group by series_key having count(distinct other_id) > 1
{% endset %}
{% do refuse_rows(ambiguous) %}
{% do refuse_loops('(select distinct series_key as name, other_key as other from ' ~ matches ~ ' where preference = 1)', place) %}

-- A launch or an end that both share, as an item's is in two shops, says nothing of the change from one to the other.
select distinct
    matches.series_id,
    matches.other_id,
    coalesce(other.end_period < coalesce(series.end_period, other.end_period + 1), false) as replaces,
    least(
        case when series.launch_period is distinct from other.launch_period then series.launch_period end,
        -- An item that a new shop has never sold has had its chance since the shop opened.
        coalesce(series.first_sale, case when matches.is_implied then matches.name_first_sold end),
        timeline.cutoff + 1
    ) as own_from
from {{ matches }} as matches
inner join {{ ref('shelfcast', 'series') }} as series on matches.series_id = series.series_id
inner join {{ ref('shelfcast', 'series') }} as other on matches.other_id = other.series_id
cross join {{ ref('shelfcast', 'timeline') }} as timeline
where matches.preference = 1
