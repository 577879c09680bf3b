-- The price at the origin, against the series' own earlier prices and its groups'. Daily prices are read once a week.
{% set settings = family('price_history', also_for='price_window') %}

with history as (

    select
        *,
        period % {{ settings.cycle }} as weekday
    from {{ ref('shelfcast', 'history') }}
    where lead_in < {{ settings.price_windows | max }}

),

group_history as (

    select * from {{ ref('shelfcast', 'group_history') }}

),

members as (

    select * from {{ ref('shelfcast', 'group_members') }}

),

windowed as (

    select
        series_id,
        period as origin,
        price as last_price,
        {%- for n in settings.price_windows %}
        price / nullif(avg(price) over (
            partition by series_id, weekday
            order by period range {{ n - 1 }} preceding
        ), 0) as price_against_mean_{{ n }},
        {%- endfor %}
        cast(price as double) / nullif(max(price) over longest, 0) as price_against_peak,
        is_origin
    from history
    window longest as (partition by series_id, weekday order by period range {{ settings.price_windows | max - 1 }} preceding)

),

against_own as (

    select *
    from windowed
    where is_origin

),

ratios as (

    select
        against_own.series_id,
        against_own.origin,
        members.group_name,
        against_own.last_price / nullif(group_history.price, 0) as ratio
    from against_own
    inner join members on against_own.series_id = members.series_id
    left join group_history on members.group_id = group_history.group_id and against_own.origin = group_history.period

),

against_groups as (

    select
        series_id,
        {%- for group in settings.group_columns %}
        max(case when group_name = '{{ group }}' then ratio end) as price_against_{{ group }},
        {%- endfor %}
        origin
    from ratios
    group by series_id, origin

)

select *
from against_groups
inner join against_own using (series_id, origin)
