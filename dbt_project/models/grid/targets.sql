-- The series, origins and horizons that get a row of features, with the target period. Join on these columns and not on
-- sums such as origin + horizon: the planner would then match on the series alone first, and run out of memory.
{% set settings = settings() %}
{# Irrational steps never repeat, so they spread a series' share evenly over its origins and horizons. #}
{% set golden_step, root_two_step = '0.6180339887e0', '0.4142135624e0' %}
{# A large prime makes a new random number of the one that sampled the series. #}
{% set reshuffle = 4099 %}

with wanted as (

    select * from {{ ref('shelfcast', 'series_origins') }}

),

-- A model that serves every horizon needs only some of them at each training origin.
sample as (

    select
        {%- if settings.samples_horizons %}
        (select budget.pooled_rows from {{ ref('shelfcast', 'training_budget') }} as budget)
        / greatest(1, count(*) * {{ settings.horizons | length or settings.last_horizon }}) as share
        {%- else %}
        max(1) as share
        {%- endif %}
    from wanted
    where is_sampled

)

select
    wanted.series_id,
    wanted.origin,
    horizons.horizon,
    horizons.slot,
    wanted.origin + horizons.horizon as period,
    wanted.origin - horizons.slot as latest_same_weekday
from wanted
cross join {{ ref('shelfcast', 'horizons') }} as horizons
{%- if settings.forecast_rows == 'listed' %}
inner join {{ ref('shelfcast', 'listed_rows') }} as listed
    on wanted.series_id = listed.series_id and wanted.origin + horizons.horizon = listed.period
{%- endif %}
{%- if settings.samples_horizons %}
inner join {{ ref('shelfcast', 'origins') }} as origins on wanted.origin = origins.origin
inner join {{ ref('shelfcast', 'series') }} as series on wanted.series_id = series.series_id
cross join sample
-- The trainer samples by the same rule.
where
    origins.has_every_series{{ or_replayed() }}
    or (series.draw * {{ reshuffle }} + abs(wanted.origin) * {{ golden_step }} + horizons.horizon * {{ root_two_step }}) % 1 < sample.share
{%- endif %}
