-- The series, origins and horizons that get a row of features, with the target period. Join on these columns and not on
-- sums such as origin + horizon: the planner would then match on the series alone first, and run out of memory.
{% set settings = settings() %}
{# Irrational steps never repeat, so they spread a series' share evenly over its origins and horizons. #}
{% set golden_step, root_two_step = '0.6180339887e0', '0.4142135624e0' %}
{# A large prime makes a new random number of the one that sampled the series. #}
{% set reshuffle = 4099 %}
{# The totals are few and steady, so this many training rows are enough for all of them. #}
{% set rows_of_totals = 15000 %}

with wanted as (

    select * from {{ ref('shelfcast', 'series_origins') }}

),

-- A model that serves every horizon needs only some of them at each training origin.
sample as (

    select
        {%- if settings.samples_horizons %}
        (select budget.pooled_rows from {{ ref('shelfcast', 'training_budget') }} as budget)
        / greatest(1, count(case when series_id > 0 then 1 end) * {{ settings.horizons | length or settings.last_horizon }}) as share,
        {{ rows_of_totals }} / greatest(1, count(case when series_id < 0 then 1 end) * {{ settings.last_horizon }}) as share_of_totals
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
inner join {{ ref('shelfcast', 'series_and_totals') }} as series on wanted.series_id = series.series_id
cross join sample
-- The trainer samples by the same rule. The whole shop keeps every horizon, to show how their errors go together.
where
    origins.has_every_series{{ or_replayed() }}
    or wanted.series_id = -1
    or (series.draw * {{ reshuffle }} + abs(wanted.origin) * {{ golden_step }} + horizons.horizon * {{ root_two_step }}) % 1
    < case when wanted.series_id > 0 then sample.share else sample.share_of_totals end
{%- endif %}
