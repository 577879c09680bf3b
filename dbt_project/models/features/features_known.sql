-- Each column that is known ahead: its value on and around the target, against the series' usual value,
-- and how the series' demand has answered to it. Nothing past the horizon counts: a real plan ends there.
{% set settings = family('known') %}
{% set texts, numbers = texts_and_numbers(ref('shelfcast', 'known_values'), settings.known_columns | reject('eq', 'open_share')) %}
{% set horizon = settings.last_horizon %}

with history as (

    select
        series_id,
        period,
        units
    from {{ ref('shelfcast', 'history') }}

),

spine as (

    select
        spans.series_id,
        periods.period
    from {{ ref('shelfcast', 'series_spans') }} as spans
    inner join {{ ref('shelfcast', 'periods') }} as periods
        on periods.period between spans.first_origin - {{ settings.lookback }} and spans.last_origin + {{ horizon }}

),

planned as (

    select *
    from spine
    left join {{ ref('shelfcast', 'known_without_season' if settings.evens_known_columns else 'known_and_totals') }} using (series_id, period)
    left join history using (series_id, period)

),

-- Beside a baseline, the answer is measured on changes: two columns that both drift would seem to answer each other.
changed as (

    select
        *,
        {%- for column in numbers + ['units'] %}
        {%- set earlier = 'lag(%s, %d) over in_time' % (column, settings.cycle) if settings.evens_known_columns else 0 %}
        {{ column }} - {{ earlier }} as moved_{{ column }}{{ ',' if not loop.last }}
        {%- endfor %}
    from planned
    window in_time as (partition by series_id order by period)

),

windowed as (

    select
        changed.*,
        {%- for column in settings.known_columns %}
        lag({{ column }}) over in_time as {{ column }}_before,
        lead({{ column }}) over in_time as {{ column }}_after,
        {%- endfor %}
        {%- for column in numbers %}
        avg(case when units is not null then {{ column }} end) over recent as {{ column }}_usual,
        nullif(regr_slope(moved_units, moved_{{ column }}) over lately, cast('NaN' as double)) as {{ column }}_slope,
        {%- endfor %}
        -- These are read at the target, so they end a whole horizon before it.
        {%- for column in texts %}
        avg(units) over {{ column }}_same / nullif(avg(units) over earlier, 0) - 1 as lift_of_{{ column }},
        count(units) over {{ column }}_same as times_of_{{ column }},
        {%- endfor %}
        nullif(count(units) over earlier, 0) as known_periods,
        nullif(avg(units) over lately, 0) as mean_units
    from changed
    window
        {%- for column in texts %}
        {{ column }}_same as (partition by series_id, {{ column }} order by period range between {{ settings.memory + horizon - 1 }} preceding and {{ horizon }} preceding),
        {%- endfor %}
        earlier as (partition by series_id order by period rows between {{ settings.memory + horizon - 1 }} preceding and {{ horizon }} preceding),
        recent as (partition by series_id order by period rows {{ settings.baseline_windows[1] - 1 }} preceding),
        lately as (partition by series_id order by period rows {{ settings.memory - 1 }} preceding),
        in_time as (partition by series_id order by period)

)

select
    targets.series_id,
    targets.origin,
    {%- for column in settings.known_columns %}
    at_target.{{ column }},
    at_target.{{ column }}_before,
    case when targets.horizon < {{ horizon }} then at_target.{{ column }}_after end as {{ column }}_after,
    {%- endfor %}
    {%- for column in numbers %}
    at_target.{{ column }} - at_origin.{{ column }}_usual as {{ column }}_against_usual,
    (at_target.{{ column }} - at_origin.{{ column }}_usual) * at_origin.{{ column }}_slope / at_origin.mean_units as {{ column }}_effect,
    {%- endfor %}
    {%- for column in texts %}
    at_target.times_of_{{ column }} / at_target.known_periods as {{ column }}_against_usual,
    at_target.lift_of_{{ column }} * at_target.times_of_{{ column }} / (at_target.times_of_{{ column }} + 1) as {{ column }}_effect,
    {%- endfor %}
    targets.horizon
from {{ ref('shelfcast', 'targets') }} as targets
inner join windowed as at_target on targets.series_id = at_target.series_id and targets.period = at_target.period
inner join windowed as at_origin on targets.series_id = at_origin.series_id and targets.origin = at_origin.period
