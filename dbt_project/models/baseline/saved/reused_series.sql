-- The series and totals that take their seasons, steps and growth from the training run, each with its id in that run.
-- A new series has no such id. All take them or none does, and with no row here they are computed from the history.
{% set settings = settings() %}
{{ config(enabled=settings.has_seasons) }}
{% set series, timeline = ref('shelfcast', 'series'), ref('shelfcast', 'timeline') %}
{% set total_members = ref('shelfcast', 'total_members') if settings.has_totals %}
{% set events = ref('shelfcast', 'events') if settings.has_events %}
{% set like_links = ref('shelfcast', 'like_links') if settings.has_likes %}
{# A total is the same one while it has kept this share of its members, and they make up as much of it. #}
{% set same_members = 0.8 %}

{% if can_reuse_seasons() -%}
with saved_series as (

    select * from {{ saved_table('series') }}

),

cutoffs as (

    select
        max(saved_series.cutoff) as saved_cutoff,
        max(timeline.cutoff) as cutoff
    from saved_series
    cross join {{ timeline }} as timeline

),

matched as (

    select
        series.series_id,
        saved_series.series_id as saved_id,
        series.first_sale
    from {{ series }} as series
    cross join cutoffs
    left join saved_series on series.series_key = saved_series.series_key
    where series.history_start <= cutoffs.cutoff

),
{% if settings.has_totals %}
members as (

    select
        *,
        count(*) over (partition by total_id) as member_count
    from {{ total_members }}

),

-- A total has no key, so it is known by its members. The whole shop is always -1.
matched_totals as (

    select
        members.total_id,
        saved_members.total_id as saved_id
    from members
    inner join matched on members.series_id = matched.series_id
    inner join {{ saved_table('total_members') }} as saved_members on matched.saved_id = saved_members.series_id
    where (members.total_id = -1) = (saved_members.total_id = -1)
    group by members.total_id, saved_members.total_id
    having count(*) >= {{ same_members }} * max(greatest(members.member_count, saved_members.member_count))

),
{% endif %}
{%- if settings.has_events %}
past_events as (

    select
        events.place,
        events.period,
        events.name
    from {{ events }} as events
    inner join cutoffs on events.period <= cutoffs.saved_cutoff

),
{% endif %}
{%- if settings.has_likes %}
likes as (

    select
        series.series_key,
        other.series_key as other_key,
        links.replaces
    from {{ like_links }} as links
    inner join {{ series }} as series on links.series_id = series.series_id
    inner join {{ series }} as other on links.other_id = other.series_id

),
{% endif %}
objections as (

    -- Within a week at most one bucket ends, and the saved seasons reach that far past the horizon.
    select 'the cutoff has moved too far' as objection
    from cutoffs
    where not coalesce(cutoff - saved_cutoff between 0 and {{ settings.cycle - 1 }}, false)

    union all

    select 'a new series has a season of its own' as objection
    from matched
    cross join cutoffs
    where matched.saved_id is null and matched.first_sale <= cutoffs.cutoff - {{ settings.year }}
    {%- if settings.has_totals %}

    union all

    select 'a total is new' as objection
    from members
    left join matched_totals on members.total_id = matched_totals.total_id
    where matched_totals.saved_id is null
    {%- endif %}
    {%- if settings.has_events %}

    union all

    select 'a past event has changed' as objection
    from past_events
    full join {{ saved_table('events') }} as saved_events using (place, period, name)
    where past_events.period is null or saved_events.period is null
    {%- endif %}
    {%- if settings.has_likes %}

    union all

    select 'a series is like another one than before' as objection
    from likes
    full join {{ saved_table('likes') }} as saved_likes using (series_key, other_key, replaces)
    where likes.series_key is null or saved_likes.series_key is null
    {%- endif %}

),

series_and_totals as (

    select
        series_id,
        saved_id
    from matched
    {%- if settings.has_totals %}

    union all

    select
        total_id as series_id,
        saved_id
    from matched_totals
    {%- endif %}

)

select * from series_and_totals
where not exists (select 1 from objections)
{%- else -%}
select
    series_id,
    series_id as saved_id
from {{ series }}
where false
{%- endif %}
