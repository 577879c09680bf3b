-- Each series' level at each origin: the mean of its three windows, or of those that lie after its latest step.
{% set settings = settings() %}
{{ config(enabled=settings.has_baseline) }}
{% set short, middle, long = settings.baseline_windows %}
{# A shorter window counts as far as it can tell a change of a quarter from the series' noise. #}
{% set telling_change = 0.25 %}
{# Before a step is known, a jump of 4 standard errors starts to count as a new level, and one of 7 replaces the old.
   No level is taken as surer than 5%. Only days are enough to tell so soon. #}
{% set jump_starts, jump_is_certain, least_error = 4, 7, 0.05 %}
{# Features and errors are measured against the level and a tenth of the year's mean, which keeps that off zero.
   A series that has not sold in that time takes a twentieth of a unit, and a new one a twentieth of its peers' level. #}
{% set share_of_year, share_when_idle = 0.1, 0.05 %}

with windows as (

    select * from {{ ref('shelfcast', 'level_windows') }}

),
{% if settings.has_seasons %}
latest_steps as (

    select
        wanted.series_id,
        wanted.origin,
        min(next_bucket.bucket - steps.bucket) * {{ settings.cycle }} as step_age
    from {{ ref('shelfcast', 'series_origins') }} as wanted
    inner join {{ ref('shelfcast', 'buckets') }} as next_bucket on wanted.origin + 1 = next_bucket.period
    inner join {{ ref('shelfcast', 'steps') }} as steps on wanted.series_id = steps.series_id
    where steps.known_after < next_bucket.bucket
    group by wanted.series_id, wanted.origin

),

-- Series that have grown from their start, with the bucket in which that came to light.
early_growth as (

    select
        growth.series_id,
        min(growth.bucket) as known_after
    from {{ ref('shelfcast', 'growth') }} as growth
    inner join {{ ref('shelfcast', 'series') }} as series on growth.series_id = series.series_id
    inner join {{ ref('shelfcast', 'buckets') }} as first_bucket on series.history_start = first_bucket.period
    where growth.bucket < first_bucket.bucket + {{ early_growth_buckets() }} and growth.bucket < {{ oldest_fold_bucket() }}
    group by growth.series_id

),
{% endif %}
since_step as (

    select
        windows.*,
        {%- if settings.has_seasons %}
        growth.slope,
        coalesce(next_bucket.bucket <= early_growth.known_after, false) as is_before_growth,
        coalesce(case when step_age < {{ middle }} then short_level end, middle_level) as middle_since_step,
        coalesce(case when step_age < {{ middle }} then short_level when step_age < {{ long }} then middle_level end, long_level) as long_since_step
    from windows
    left join latest_steps on windows.series_id = latest_steps.series_id and windows.origin = latest_steps.origin
    left join {{ ref('shelfcast', 'buckets') }} as next_bucket on windows.origin + 1 = next_bucket.period
    left join {{ ref('shelfcast', 'growth') }} as growth on windows.series_id = growth.series_id and next_bucket.bucket - 1 = growth.bucket
    left join early_growth on windows.series_id = early_growth.series_id
        {%- else %}
        false as is_before_growth,
        cast(null as double) as slope,
        middle_level as middle_since_step,
        long_level as long_since_step
    from windows
        {%- endif %}

),

weighed as (

    select
        *,
        {%- for name, level, n in [('short', 'short_level', short), ('middle', 'middle_since_step', middle)] %}
        1 / (1 + power(coalesce(change, 0) / nullif({{ telling_change }} * greatest({{ level }}, long_since_step), 0), 2) / {{ n }})
            as {{ name }}_trust,
        {%- endfor %}
        coalesce(long_since_step, year_mean) as base_level
    from since_step

),

gaps as (

    select
        *,
        short_trust * (short_level - long_since_step) as short_gap,
        coalesce(middle_trust * (middle_since_step - long_since_step), 0) as middle_gap
    from weighed

),

averaged as (

    select
        *,
        base_level + (coalesce(short_gap, middle_gap) + middle_gap) / 3 as mean_level,
        -- How many periods before the origin that mean stands, so that growth can be counted from there.
        ({{ long - 1 }} - coalesce(short_trust * {{ long - short }} + middle_trust * {{ long - middle }}, 0) / 3) / 2 as level_age
    from gaps

),

with_jump as (

    select
        *,
        abs(short_level - mean_level) / nullif(change / sqrt({{ short }}) + {{ least_error }} * mean_level, 0) as jump
    from averaged

),

settled as (

    select
        with_jump.*,
        peers.selling_level,
        coalesce(peers.peer_level, 0) as peer_level,
        coalesce(
            case
                when {{ settings.is_daily }} and jump > {{ jump_starts }}
                    then mean_level + (short_level - mean_level) * least(1, (jump - {{ jump_starts }}) / {{ jump_is_certain - jump_starts }})
                else mean_level
            end,
            peers.peer_level,
            0
        ) as plain_level
    from with_jump
    left join {{ ref('shelfcast', 'peer_levels') }} as peers on with_jump.series_id = peers.series_id and with_jump.origin = peers.origin

)

select
    series_id,
    origin,
    is_before_growth,
    cast(plain_level as float) as plain_level,
    cast(plain_level + case
        when year_mean > 0 then {{ share_of_year }} * year_mean
        when year_mean = 0 then {{ share_when_idle }} * least(1, coalesce(selling_level, 1))
        else {{ share_when_idle }} * coalesce(selling_level, 1)
    end as float) as level,
    cast(coalesce(case when {{ settings.carries_growth }} then slope end / {{ settings.cycle }} / nullif(plain_level, 0), 0) as float)
        as growth_per_period,
    cast(level_age as float) as level_age,
    cast(new_event_mean as float) as new_event_mean,
    cast(short_level as float) as short_level,
    cast(middle_level as float) as middle_level,
    cast(long_level as float) as long_level,
    cast(middle_mean as float) as middle_mean,
    cast(year_mean as float) as long_mean,
    cast(peer_level as float) as peer_level,
    cast(change as float) as change,
    cast(recent_change as float) as recent_change,
    cast(zero_share as float) as zero_share,
    cast(known_periods as int) as known_periods
from settled
