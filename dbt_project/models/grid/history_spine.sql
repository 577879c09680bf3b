-- The series and periods that `history` has a row for, each with its lead-in and its stretch.
{% set settings = settings() %}
{{ config(materialized='ephemeral') }}
{% set longest_windows = [settings.memory, whole_weeks(settings.memory)] + (settings.baseline_windows[2:] if settings.has_baseline else []) %}

with spans as (

    select * from {{ ref('shelfcast', 'series_spans') }}

),

wanted as (

    select * from {{ ref('shelfcast', 'series_origins') }}

),

{% if settings.forecast_rows == 'listed' -%}
-- Where only listed rows are forecast, there are rows only for those, and for the periods that a feature is read at.
listed as (

    select
        demand.series_id,
        demand.period
    from {{ ref('shelfcast', 'clean_demand') }} as demand
    inner join spans on demand.series_id = spans.series_id
    where demand.period between spans.first_read and spans.last_origin
    union distinct
    select
        wanted.series_id,
        wanted.origin - steps.n as period
    from wanted
    cross join {{ integers(0, ([settings.cycle - 1] + settings.target_lags) | max) }} as steps

),

spine as (

    select
        listed.*,
        spans.first_origin,
        listed.period as stretch_end
    from listed
    left join spans on listed.series_id = spans.series_id

)
{%- else -%}
-- A stretch ends at each origin, and just before each of its longest windows begins.
ends as (

    select distinct
        wanted.series_id,
        wanted.origin - steps.n as stretch_end
    from wanted
    cross join (values (0){% for n in longest_windows %}, ({{ n }}){% endfor %}) as steps (n)

),

stretches as (

    select
        spans.*,
        ends.stretch_end,
        greatest(timeline.first_period, coalesce(
            lag(ends.stretch_end + 1) over (partition by ends.series_id order by ends.stretch_end), spans.first_read
        )) as stretch_start
    from ends
    inner join spans on ends.series_id = spans.series_id
    cross join {{ ref('shelfcast', 'timeline') }} as timeline

),

spine as (

    select
        *,
        {{ each_integer('stretch_start', 'stretch_end') }} as period
    from stretches
    where stretch_start <= stretch_end

)
{%- endif %}

select
    series_id,
    cast(period as int) as period,
    stretch_end,
    greatest(first_origin - cast(period as int), 0) as lead_in
from spine
