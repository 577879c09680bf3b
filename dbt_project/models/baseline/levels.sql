-- Each series' level at each origin: its recent demand, with seasons and special days taken out.
{% set settings = settings() %}
{{ config(enabled=settings.has_baseline) }}
{% set short, middle, long = settings.baseline_windows %}

with noise as (

    select
        series_id,
        origin,
        mean_units as long_mean,
        mean_change as change,
        zero_share,
        known_periods
    from {{ ref('shelfcast', 'long_run') }}

),

with_lifts as (

    select
        history.series_id,
        history.period,
        history.is_origin,
        history.lead_in,
        history.stretch_end,
        history.units,
        history.cycle_change,
        case when history.units is not null then 1
            {%- if settings.has_seasons %}
            * coalesce(
                seasons.own_weight * seasons.own_season + (1 - seasons.own_weight) * (1 + seasons.group_weight * (seasons.group_season - 1)), 1
            )
            {%- endif %}
            {%- if settings.has_special_days %}
            * coalesce(special_days.lift, 1)
            {%- endif %}
        end as lift
    from {{ ref('shelfcast', 'history') }} as history
    {%- if settings.has_seasons %}
    left join {{ ref('shelfcast', 'cycles') }} as cycles on history.period = cycles.period
    left join {{ ref('shelfcast', 'seasons') }} as seasons on history.series_id = seasons.series_id and cycles.cycle = seasons.cycle
    {%- endif %}
    {%- if settings.has_special_days %}
    left join {{ ref('shelfcast', 'series') }} as series on history.series_id = series.series_id
    left join {{ ref('shelfcast', 'special_days') }} as special_days on series.place = special_days.place and history.period = special_days.period
    {%- endif %}
    where history.lead_in < {{ settings.baseline_windows | max }}

),

means as (

    select
        series_id,
        period as origin,
        is_origin,
        avg(units) over shortest as short_units,
        avg(lift) over shortest as short_lift,
        avg(units) over middle as middle_units,
        avg(lift) over middle as middle_lift,
        avg(cycle_change) over middle as recent_change
    from with_lifts
    where lead_in < {{ [short, middle] | max }}
    window
        shortest as (partition by series_id order by period {{ settings.frame }} {{ short - 1 }} preceding),
        middle as (partition by series_id order by period {{ settings.frame }} {{ middle - 1 }} preceding)

),

-- The long window cuts through no stretch, so it can run over their sums.
stretches as (

    select
        series_id,
        stretch_end,
        sum(units) as units,
        sum(lift) as lift,
        count(units) as known
    from with_lifts
    group by series_id, stretch_end

),

long_means as (

    select
        series_id,
        stretch_end as origin,
        sum(units) over longest / nullif(sum(known) over longest, 0) as long_units,
        sum(lift) over longest / nullif(sum(known) over longest, 0) as long_lift
    from stretches
    window longest as (partition by series_id order by stretch_end range {{ long - 1 }} preceding)

),

-- Out of season a window says nothing, and the mean of the year stands in.
by_window as (

    select
        *,
        (short_units + greatest(0.05, 0.5 - short_lift) * long_mean) / greatest(short_lift + 0.05, 0.5) as short_level,
        (middle_units + greatest(0.05, 0.5 - middle_lift) * long_mean) / greatest(middle_lift + 0.05, 0.5) as middle_level,
        (long_units + greatest(0.05, 0.5 - long_lift) * long_mean) / greatest(long_lift + 0.05, 0.5) as long_level
    from means
    inner join long_means using (series_id, origin)
    inner join noise using (series_id, origin)
    where is_origin

),

-- A short window counts as far as it can tell a change of a quarter from the series' noise.
weighed as (

    select
        *,
        coalesce(long_level, long_mean) as base_level,
        {%- for name, n in {'short': short, 'middle': middle}.items() %}
        coalesce(
            ({{ name }}_level - long_level)
            / (1 + power(coalesce(change, 0) / nullif(0.25 * greatest({{ name }}_level, long_level), 0), 2) / {{ n }}),
            0
        ) as {{ name }}_gap,
        {%- endfor %}
        short_level is null as lacks_short
    from by_window

),

averaged as (

    select
        *,
        base_level + (case when lacks_short then middle_gap else short_gap end + middle_gap) / 3 as mean_level
    from weighed

),

-- A step far beyond the series' noise is a new level, and the older windows no longer count.
stepped as (

    select
        *,
        {{ 'abs(short_level - mean_level) / nullif(change / sqrt(%d) + 0.05 * mean_level, 0)' % short if settings.is_daily else 0 }} as step
    from averaged

),

of_groups as (

    select
        group_id,
        period,
        sum(units) over recent / nullif(sum(known) over recent, 0) as mean_units,
        sum(known) over recent as known
    from {{ ref('shelfcast', 'group_history') }}
    where period > (select min(origins.origin) - {{ middle }} from {{ ref('shelfcast', 'origins') }} as origins)
    window recent as (partition by group_id order by period {{ settings.frame }} {{ middle - 1 }} preceding)

),

-- A series without history starts from the smallest of its groups that has some.
of_peers as (

    select
        wanted.series_id,
        wanted.origin,
        min_by(of_groups.mean_units, of_groups.known + of_groups.group_id / 1e12) as peer_level,
        min_by(of_groups.mean_units, case when of_groups.mean_units > 0 then of_groups.known + of_groups.group_id / 1e12 end) as selling_level
    from {{ ref('shelfcast', 'series_origins') }} as wanted
    inner join {{ ref('shelfcast', 'group_members') }} as members on wanted.series_id = members.series_id
    inner join of_groups on members.group_id = of_groups.group_id and wanted.origin = of_groups.period
    where of_groups.known > 0
    group by wanted.series_id, wanted.origin

),

settled as (

    select
        stepped.*,
        coalesce(of_peers.peer_level, 0) as peer_level,
        coalesce(of_peers.selling_level, 1) as selling_level,
        coalesce(
            mean_level + coalesce((short_level - mean_level) * greatest(0, least(1, (coalesce(step, 0) - 4) / 3)), 0),
            of_peers.peer_level,
            0
        ) as plain_level
    from stepped
    left join of_peers on stepped.series_id = of_peers.series_id and stepped.origin = of_peers.origin

)

select
    series_id,
    origin,
    cast(plain_level as float) as plain_level,
    -- What features and errors are measured against. It stays off zero.
    cast(plain_level + coalesce(0.1 * nullif(long_mean, 0), 0.05 * selling_level) as float) as level,
    cast(short_level as float) as short_level,
    cast(middle_level as float) as middle_level,
    cast(long_level as float) as long_level,
    cast(middle_units as float) as middle_mean,
    cast(long_mean as float) as long_mean,
    cast(peer_level as float) as peer_level,
    cast(change as float) as change,
    cast(recent_change as float) as recent_change,
    cast(zero_share as float) as zero_share,
    cast(known_periods as int) as known_periods
from settled
