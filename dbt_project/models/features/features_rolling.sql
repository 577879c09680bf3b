-- Mean, decayed mean, spread and zero share of recent demand. Unknown periods are left out.
{% set settings = family('rolling') %}

with latest as (

    select max(origin) as origin
    from {{ ref('shelfcast', 'origins') }}

),

history as (

    select
        history.*,
        cast(history.units = 0 as int) as is_zero,
        latest.origin - history.period as age
    from {{ ref('shelfcast', 'history') }} as history
    cross join latest
    where lead_in < {{ (settings.mean_windows + settings.spread_windows + [whole_weeks(settings.memory) if settings.half_lives else 0]) | max }}

),

windowed as (

    select
        series_id,
        period as origin,
        {%- for n in settings.mean_windows %}
        avg(units) over (partition by series_id order by period {{ settings.frame }} {{ n - 1 }} preceding) as mean_{{ n }},
        {%- endfor %}
        {%- for n in settings.spread_windows %}
        stddev_pop(units) over (partition by series_id order by period {{ settings.frame }} {{ n - 1 }} preceding) as spread_{{ n }},
        avg(is_zero) over (partition by series_id order by period {{ settings.frame }} {{ n - 1 }} preceding) as zero_share_{{ n }},
        {%- endfor %}
        {%- for n in settings.half_lives %}
        sum(power(2, -age / {{ n }}) * units) over lately
        / sum(case when units is not null then power(2, -age / {{ n }}) end) over lately as decayed_mean_{{ n }},
        {%- endfor %}
        is_origin
    from history
    window lately as (partition by series_id order by period {{ settings.frame }} {{ whole_weeks(settings.memory) - 1 }} preceding)

)

select *
from windowed
where is_origin
