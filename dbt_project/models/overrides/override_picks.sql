-- The series that each override picks: those that have every value that it gives.
{% set settings = settings() %}
{{ config(enabled=settings.has_overrides) }}
{% set pickable = pickable_columns(settings) %}
{% set series_types = column_types(ref('shelfcast', 'series')) %}

with overrides as (

    select * from {{ ref('shelfcast', 'override_rows') }}

),

series as (

    select * from {{ ref('shelfcast', 'series') }}

),

-- A long file names most series in full, and those need not be compared with every series.
candidates as (

    select
        overrides.override_id,
        series.series_id
    from overrides
    inner join series
        on
            {%- for key in settings.key_columns %}
            {{ 'and ' if not loop.first }}overrides.{{ key }} = cast(series.{{ key }} as string)
            {%- endfor %}

    union all

    select
        overrides.override_id,
        series.series_id
    from overrides
    cross join series
    where overrides.key_count < {{ settings.key_columns | length }}

)

select
    candidates.override_id,
    candidates.series_id
from candidates
inner join overrides on candidates.override_id = overrides.override_id
inner join series on candidates.series_id = series.series_id
where
    true
    {%- for column in attribute_columns_of(ref('shelfcast', 'override_rows')) %}
    {%- if column not in pickable %}
    and overrides.{{ column }} is null
    {%- elif is_number(series_types[pickable[column]]) %}
    and (overrides.{{ column }} is null or try_cast(overrides.{{ column }} as double) = series.{{ pickable[column] }})
    {%- else %}
    and (overrides.{{ column }} is null or overrides.{{ column }} = cast(series.{{ pickable[column] }} as string))
    {%- endif %}
    {%- endfor %}
