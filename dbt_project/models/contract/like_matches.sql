-- The series that each name under `like` may mean: those that differ from the newcomer in one key, which has that name.
{% set settings = settings() %}
{{ config(enabled=settings.has_likes) }}

with series as (

    select
        series.*,
        {%- for key in settings.key_columns %}
        given.like_{{ key }},
        min(series.first_sale) over (partition by series.{{ key }}) as first_sold_{{ key }},
        {%- endfor %}
        given.is_implied
    from {{ ref('shelfcast', 'series') }} as series
    inner join {{ staging_ref('series') }} as given using ({{ key_columns() }})

),

matches as (

    {%- for key in settings.key_columns %}

    select
        newcomer.series_id,
        newcomer.series_key,
        newcomer.like_{{ key }} as given_name,
        {{ loop.index }} as key_number,
        newcomer.first_sold_{{ key }} as name_first_sold,
        newcomer.is_implied,
        other.series_id as other_id,
        other.series_key as other_key
    from series as newcomer
    inner join series as other
        on {{ as_code('newcomer.like_' ~ key) }} = {{ as_code('other.' ~ key) }}
            {%- for same_key in settings.key_columns if same_key != key %}
            and newcomer.{{ same_key }} = other.{{ same_key }}
            {%- endfor %}
    {{ "union all" if not loop.last }}
    {%- endfor %}

),

-- Store 7 and item 7 may both exist. The key in which more of the column's names are found is the one that is meant.
counted as (

    select
        *,
        count(case when other_id <> series_id then 1 end) over (partition by key_number) as found_in_key
    from matches

),

by_name as (

    select
        *,
        found_in_key = max(found_in_key) over same_name as is_meant,
        max(name_first_sold) over same_name as newness
    from counted
    window same_name as (partition by series_id, given_name)

)

-- A new item in a new shop has two names. The later of the two changes is undone first.
select
    *,
    rank() over (partition by series_id order by other_id = series_id asc, is_meant desc, newness desc nulls first, given_name asc) as preference
from by_name
