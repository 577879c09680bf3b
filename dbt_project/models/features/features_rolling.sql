-- Mean, decayed mean, spread and zero share of recent demand. Unknown periods are left out.
{% set s = settings() %}
{{ config(enabled=uses('rolling'), materialized=table_if_listed(s)) }}

with cycles as (

    select
        *,
        origin - (select max(origins.origin) from {{ ref('shelfcast', 'origins') }} as origins) as offset_periods
    from {{ ref('shelfcast', 'demand_by_cycle') }}

),

windowed as (

    select
        series_id,
        origin,
        is_origin,
        {%- for n in s.half_lives %}
        {%- set decay = 'power(2, offset_periods / %d)' % n %}
        sum({{ decay }} * {{ slot_sum(s, 'y_# * power(2, -# / %d)' % n) }}) over {{ last_periods(s, s.memory) }}
        / nullif(
            sum({{ decay }} * {{ slot_sum(s, 'cast(y_# is not null as int) * power(2, -# / %d)' % n) }})
                over {{ last_periods(s, s.memory) }},
            0
        ) as decayed_mean_{{ n }},
        {%- endfor %}
        {%- for n in s.spread_windows %}
        {{ trailing_mean(s, 'cast(y_# as double) * y_#', n) }} as mean_square_{{ n }},
        {{ trailing_mean(s, 'cast(y_# = 0 as int)', n) }} as zero_share_{{ n }},
        {%- endfor %}
        {%- for n in (s.mean_windows + s.spread_windows) | unique %}
        {{ trailing_mean(s, 'y_#', n) }} as mean_{{ n }}{{ "," if not loop.last }}
        {%- endfor %}
    from cycles

)

select
    series_id,
    {%- for n in s.mean_windows %}
    mean_{{ n }},
    {%- endfor %}
    {%- for n in s.half_lives %}
    decayed_mean_{{ n }},
    {%- endfor %}
    {%- for n in s.spread_windows %}
    sqrt({{ variance('mean_%d' % n, 'mean_square_%d' % n) }}) as spread_{{ n }},
    zero_share_{{ n }},
    {%- endfor %}
    origin
from windowed
where is_origin
