-- Promotions and prices by series and period. Where both give one, the plan table wins over the sales.
{{ config(enabled=staged('sales', 'plans')) }}
{% set settings = settings() %}
{% set keys = key_columns() %}
{% set plans = sales_inputs(settings, 'plans') %}
{% do check_named_columns(settings, settings.plans, sales_inputs(settings, 'sales') + plans) %}

with given as (

    select
        {{ keys }},
        period,
        promo,
        price,
        units,
        false as is_plan
    from {{ ref('shelfcast', 'stg_sales__lines') }}
    where promo is not null or price is not null
    {%- for table in plans %}

    union all

    select
        {%- for column in settings.key_columns %}
        series.{{ column }},
        {%- endfor %}
        plans.period,
        plans.promo,
        plans.price,
        cast(null as double) as units,
        true as is_plan
    from {{ ref('shelfcast', 'stg_sales__plan_lines') }} as plans
    inner join {{ ref('shelfcast', 'stg_sales__series') }} as series
        on true
        {%- for column in input_keys(settings, table) %}
        and plans.{{ column }} = series.{{ column }}
        {%- endfor %}
    {%- endfor %}

),

-- A price of zero or less is a gift or a correction.
cleaned as (

    select
        {{ keys }},
        period,
        is_plan,
        is_plan or units is null as is_listed,
        case when promo > 1 then 1 when promo < 0 then 0 else promo end as promo,
        case when price > 0 then price end as price,
        case when price > 0 and units > 0 then units end as priced_units
    from given

)

select
    {{ keys }},
    period,
    round(coalesce(avg(case when is_plan then promo end), avg(promo)), 8) as promo,
    round(coalesce(
        avg(case when is_plan then price end),
        sum(price * priced_units) / sum(priced_units),
        avg(price)
    ), 8) as price,
    bool_or(is_listed) as is_listed
from cleaned
group by {{ keys }}, period
