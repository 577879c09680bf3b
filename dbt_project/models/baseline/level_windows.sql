-- Each series' level over a short, a middle and a long window before each origin: its demand there, over the lifts that
-- the season, special days and events gave it. A stock-out that is over by the origin counts as a lift of 0.
{% set settings = settings() %}
{{ config(enabled=settings.has_baseline, materialized='ephemeral') }}
{% set short, middle, long = settings.baseline_windows %}
{# The mean of the year always counts a little. Out of season, it fills a window up to half a season's worth. #}
{% set least_prior, least_lift = 0.05, 0.5 %}
{# Until a series has a change to show, it is taken to change by a quarter of its mean, and by chance. #}
{% set assumed_change = 'long_run.mean_units / 4 + sqrt(long_run.mean_units)' %}

with lifted as (

    select
        history.series_id,
        history.period,
        history.lead_in,
        history.stretch_end,
        history.units,
        history.cycle_change,
        {{ 'coalesce(long_events.is_new, false)' if settings.has_events else 'false' }} as is_in_new_event,
        {{ 'coalesce(seasons.season, 1)' if settings.has_seasons else '1e0' }}
        * {{ 'coalesce(special_days.lift, 1)' if settings.has_special_days else 1 }}
        * {{ 'coalesce(event_lifts.lift, 1)' if settings.has_events else 1 }} as lift
    from {{ ref('shelfcast', 'history') }} as history
    {%- if settings.has_seasons %}
    left join {{ ref('shelfcast', 'series_and_totals') }} as series on history.series_id = series.series_id
    left join {{ ref('shelfcast', 'buckets') }} as buckets on history.period = buckets.period
    left join {{ ref('shelfcast', 'seasons') }} as seasons on history.series_id = seasons.series_id and buckets.bucket = seasons.bucket
    {%- endif %}
    {%- if settings.has_special_days %}
    left join {{ ref('shelfcast', 'special_days') }} as special_days on series.place = special_days.place and history.period = special_days.period
    {%- endif %}
    {%- if settings.has_events %}
    left join {{ ref('shelfcast', 'event_lifts') }} as event_lifts
        on history.series_id = event_lifts.series_id and history.period = event_lifts.period
    left join {{ ref('shelfcast', 'long_event_periods') }} as long_events on series.place = long_events.place and history.period = long_events.period
    {%- endif %}
    where history.lead_in < {{ settings.baseline_windows | max }}

),

usable as (

    select
        *,
        case when not is_in_new_event then units end as usable_units,
        case when not is_in_new_event and units is not null then lift end as usable_lift,
        case when is_in_new_event then units end as new_event_units,
        case when is_in_new_event and units is not null then lift end as new_event_lift
    from lifted

),

recent as (

    select
        wanted.series_id,
        {%- for name, n in {'short': short, 'middle': middle}.items() %}
        sum(case when usable.period > wanted.origin - {{ n }} then usable.usable_units end) as {{ name }}_units,
        sum(case when usable.period > wanted.origin - {{ n }} then usable.usable_lift end) as {{ name }}_lift,
        count(case when usable.period > wanted.origin - {{ n }} then usable.usable_units end) as {{ name }}_known,
        {%- endfor %}
        sum(case when usable.period > wanted.origin - {{ short }} then usable.new_event_units end)
        / nullif(sum(case when usable.period > wanted.origin - {{ short }} then usable.new_event_lift end), 0) as new_event_mean,
        avg(case when usable.period > wanted.origin - {{ middle }} then usable.cycle_change end) as recent_change,
        wanted.origin
    from usable
    inner join {{ ref('shelfcast', 'series_origins') }} as wanted
        on usable.series_id = wanted.series_id and usable.period between wanted.origin - {{ [short, middle] | max - 1 }} and wanted.origin
    where usable.lead_in < {{ [short, middle] | max }}
    group by wanted.series_id, wanted.origin

),

-- The long window cuts through no stretch, so it can run over their sums.
longest as (

    select
        series_id,
        stretch_end as origin,
        sum(sum(usable_units)) over long_window as long_units,
        sum(sum(usable_lift)) over long_window as long_lift,
        sum(count(usable_units)) over long_window as long_known
    from usable
    group by series_id, stretch_end
    window long_window as (partition by series_id order by stretch_end range {{ long - 1 }} preceding)

),
{% if settings.has_seasons %}
sold_out as (

    select
        wanted.series_id,
        {%- for name, n in {'short': short, 'middle': middle, 'long': long}.items() %}
        sum(stockouts.known_share * greatest(0, stockouts.last_period - greatest(stockouts.first_period - 1, wanted.origin - {{ n }})))
            as {{ name }}_sold_out,
        {%- endfor %}
        wanted.origin
    from {{ ref('shelfcast', 'series_origins') }} as wanted
    inner join {{ ref('shelfcast', 'stockouts') }} as stockouts on wanted.series_id = stockouts.series_id
    where stockouts.last_period between wanted.origin - {{ settings.baseline_windows | max }} and wanted.origin - 1
    group by wanted.series_id, wanted.origin

),
{% endif %}
means as (

    select
        series_id,
        origin,
        {%- for name in ['short', 'middle', 'long'] %}
        {{ name }}_units / nullif({{ name }}_known, 0) as {{ name }}_mean,
        {{ name }}_lift / nullif({{ name }}_known, 0)
        {{- ' * greatest(0, 1 - coalesce(%s_sold_out, 0) / nullif(%s_known, 0))' % (name, name) if settings.has_seasons }} as {{ name }}_lift,
        {%- endfor %}
        recent.new_event_mean,
        long_run.mean_units as year_mean,
        -- Left empty, they would make a series that has just begun to sell look like one that has no history.
        coalesce(recent.recent_change, long_run.mean_change, {{ assumed_change }}) as recent_change,
        coalesce(long_run.mean_change, {{ assumed_change }}) as change,
        long_run.zero_share,
        long_run.known_periods
    from recent
    inner join longest using (series_id, origin)
    inner join {{ ref('shelfcast', 'long_run') }} as long_run using (series_id, origin)
    {%- if settings.has_seasons %}
    left join sold_out using (series_id, origin)
    {%- endif %}

)

select
    {%- for name in ['short', 'middle', 'long'] %}
    ({{ name }}_mean + greatest({{ least_prior }}, {{ least_lift }} - {{ name }}_lift) * year_mean)
    / greatest({{ name }}_lift + {{ least_prior }}, {{ least_lift }}) as {{ name }}_level,
    {%- endfor %}
    means.*
from means
