-- The features that are the same for every horizon, joined once.
{% set settings = settings() %}
{{ config(**joins_as_written()) }}
{% set families = feature_families() | rejectattr('per_horizon') | list %}

with base as (

    select
        baselines.series_id,
        baselines.origin,
        baselines.is_selling,
        baselines.moving_average,
        baselines.last_units,
        {%- if settings.has_baseline %}
        levels.level,
        -- A series that has not sold for long is as noisy as one that hardly ever does.
        cast(case when levels.zero_share = 1 then 2 else levels.change / levels.level end as float) as level_noise,
        levels.zero_share as level_zero_share,
        {%- else %}
        baselines.level,
        cast(null as float) as level_noise,
        cast(null as float) as level_zero_share,
        {%- endif %}
        wanted.is_sampled,
        series.place,
        series.weight,
        series.unit_value,
        series.known_from,
        series.draw
    from {{ ref('shelfcast', 'baselines') }} as baselines
    inner join {{ ref('shelfcast', 'series_origins') }} as wanted
        on baselines.series_id = wanted.series_id and baselines.origin = wanted.origin
    inner join {{ ref('shelfcast', 'series_and_totals') }} as series on baselines.series_id = series.series_id
    {%- if settings.has_baseline %}
    inner join {{ ref('shelfcast', 'levels') }} as levels on baselines.series_id = levels.series_id and baselines.origin = levels.origin
    {%- endif %}

)

select
    {%- for family in families %}{{ feature_columns(family) }}{% endfor %}
    base.*
from base
{%- for family in families %}
{{ join_family(family) }}
{%- endfor %}
