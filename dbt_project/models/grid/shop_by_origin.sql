-- The whole shop at each origin: its mean demand, and the weekdays on which it never trades.
{% set s = settings() %}

with cycles as (

    select
        0 as shop,
        origin,
        {%- for slot in range(s.cycle) %}
        count(case when y_{{ slot }} > 0 then 1 end) as sales_{{ slot }},
        count(y_{{ slot }}) as known_{{ slot }},
        {%- endfor %}
        sum({{ slot_sum(s, 'y_#') }}) as total
    from {{ ref('shelfcast', 'demand_by_cycle') }}
    group by origin

),

windowed as (

    select
        origin,
        {%- for slot in range(s.cycle) %}
        sum(sales_{{ slot }}) over {{ last_periods(s, s.memory, 'shop') }} as sales_{{ slot }},
        {%- endfor %}
        sum(total) over {{ last_periods(s, s.memory, 'shop') }}
        / nullif(sum({{ slot_sum(s, 'known_#') }}) over {{ last_periods(s, s.memory, 'shop') }}, 0) as mean_y
    from cycles

)

select
    origin,
    {%- for slot in range(s.cycle) %}
    -- With few sales, a weekday without any is chance.
    sales_{{ slot }} > 0 or {{ slot_sum(s, 'sales_#') }} < 100 as trades_{{ slot }},
    {%- endfor %}
    cast(coalesce(nullif(mean_y, 0), 1) as float) as mean_y
from windowed
