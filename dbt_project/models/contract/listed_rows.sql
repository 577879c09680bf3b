-- The series and periods to train on and to forecast, where a missing row means that none is wanted.
{% set settings = settings() %}
{{ config(enabled=settings.forecast_rows == 'listed') }}

with listed as (

    select
        {{ key_columns() }},
        period
    from {{ staging_ref('demand') }}
    {%- if 'requests' in settings.tables %}

    union all

    select
        {{ key_columns() }},
        period
    from {{ staging_ref('requests') }}
    {%- endif %}

)

select distinct
    series.series_id,
    listed.period
from listed
inner join {{ ref('shelfcast', 'series') }} as series using ({{ key_columns() }})
where listed.period <= (
    select timeline.cutoff + {{ settings.last_horizon }} from {{ ref('shelfcast', 'timeline') }} as timeline
)
