-- The same windows over each group that a series belongs to. They end at the origin,
-- so they are mean encodings that cannot see their own label.
{% set s = settings() %}
{{ config(enabled=uses('groups'), materialized=table_if_listed(s)) }}
{% set stats = s.group_stats %}
{% set shortest, longest = s.group_windows | min, s.group_windows | max %}
{% set has_promos = 'promo' in stats and 'promo' in s.plans %}
{% set drivers = s.series_drivers if 'drivers' in stats else [] %}

with members as (

    select * from {{ ref('shelfcast', 'series_groups') }}
    {%- for name in groups() %}
    {%- set group = 'group_' ~ name %}
    {%- set long_window = last_periods(s, longest, group) %}

),

{{ group }}_cycles as (

    select
        members.{{ group }},
        cycles.origin,
        {%- for slot in range(s.cycle) %}
        sum(cycles.y_{{ slot }}) as total_{{ slot }},
        count(cycles.y_{{ slot }}) as known_{{ slot }},
        {%- endfor %}
        {%- if has_promos %}
        sum({{ slot_sum(s, 'case when cycles.promo_# > 0 then cycles.y_# end') }}) as promo_total,
        sum({{ slot_sum(s, 'cast(cycles.promo_# > 0 and cycles.y_# is not null as int)') }}) as promo_known,
        {%- endif %}
        {%- for driver in drivers %}
        sum({{ slot_sum(s, 'cycles.driver_%s_#' % slug(driver)) }}) as driver_{{ slug(driver) }},
        {%- endfor %}
        {{ 'avg(cycles.price)' if 'price' in s.plans else 'null' }} as mean_price,
        sum({{ slot_sum(s, 'cast(cycles.y_# = 0 as int)') }}) as zeros
    from {{ ref('shelfcast', 'demand_by_cycle') }} as cycles
    inner join members on cycles.series_id = members.series_id
    group by members.{{ group }}, cycles.origin

),

{{ group }}_windows as (

    select
        {{ group }},
        {%- for n in s.group_windows %}
        {%- set known = 'nullif(sum(%s) over %s, 0)' % (slot_sum(s, 'known_#'), last_periods(s, n, group)) %}
        {{ trailing_sum(s, 'total_#', n, group) }} / nullif({{ trailing_sum(s, 'known_#', n, group) }}, 0) as mean_{{ n }},
        {%- if has_promos %}
        sum(promo_known) over {{ last_periods(s, n, group) }} / {{ known }} as promo_share_{{ n }},
        {%- endif %}
        {%- for driver in drivers %}
        sum(driver_{{ slug(driver) }}) over {{ last_periods(s, n, group) }} / {{ known }} as driver_{{ slug(driver) }}_{{ n }},
        {%- endfor %}
        avg(mean_price) over {{ last_periods(s, n, group) }} as price_{{ n }},
        {%- endfor %}
        {%- if has_promos %}
        sum(promo_total) over {{ long_window }} / nullif(sum(promo_known) over {{ long_window }}, 0) as mean_on_promo,
        sum({{ slot_sum(s, 'total_#') }} - promo_total) over {{ long_window }}
        / nullif(sum({{ slot_sum(s, 'known_#') }} - promo_known) over {{ long_window }}, 0) as mean_off_promo,
        {%- endif %}
        sum(zeros) over {{ long_window }} / nullif(sum({{ slot_sum(s, 'known_#') }}) over {{ long_window }}, 0) as zero_share,
        origin - max({{ latest_period(s, 'total_# > 0') }}) over {{ long_window }} as since_sale,
        {{ trailing_sum(s, 'known_#', longest, group) }} as row_count,
        origin
    from {{ group }}_cycles
    {%- endfor %}

)

select
    wanted.series_id,
    {%- for name in groups() %}
    {%- set windows = 'group_' ~ name ~ '_windows' %}
    {%- for n in s.group_windows %}
    {%- if 'mean' in stats %}
    {{ windows }}.mean_{{ n }} as {{ name }}_mean_{{ n }},
    {%- endif %}
    {%- if 'trend' in stats and n < longest %}
    {{ windows }}.mean_{{ n }} / nullif({{ windows }}.mean_{{ longest }}, 0) as {{ name }}_trend_{{ n }},
    {%- endif %}
    {%- if has_promos and n in (shortest, longest) %}
    {{ windows }}.promo_share_{{ n }} as {{ name }}_promos_{{ n }},
    {%- endif %}
    {%- for driver in drivers %}
    {{ windows }}.driver_{{ slug(driver) }}_{{ n }} as {{ name }}_driver_{{ slug(driver) }}_{{ n }},
    {%- endfor %}
    {%- if 'price' in stats and 'price' in s.plans %}
    {{ windows }}.price_{{ n }} as {{ name }}_price_{{ n }},
    {%- endif %}
    {%- endfor %}
    {%- if has_promos %}
    {{ windows }}.mean_on_promo as {{ name }}_on_promo,
    {{ windows }}.mean_off_promo as {{ name }}_off_promo,
    {%- endif %}
    {%- if 'zero_share' in stats %}
    {{ windows }}.zero_share as {{ name }}_zero_share,
    {%- endif %}
    {%- if 'recency' in stats %}
    {{ windows }}.since_sale as {{ name }}_since_sale,
    {%- endif %}
    {%- if 'frequency' in stats %}
    {{ windows }}.row_count / least({{ longest }}, wanted.origin - timeline.first_period + 1) as {{ name }}_frequency,
    {%- endif %}
    {%- endfor %}
    wanted.origin
from {{ ref('shelfcast', 'series_origins') }} as wanted
cross join {{ ref('shelfcast', 'timeline') }} as timeline
inner join members on wanted.series_id = members.series_id
{%- for name in groups() %}
{%- set group = 'group_' ~ name %}
left join {{ group }}_windows on members.{{ group }} = {{ group }}_windows.{{ group }} and wanted.origin = {{ group }}_windows.origin
{%- endfor %}
