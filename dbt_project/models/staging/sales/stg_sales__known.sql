-- The columns that are known ahead, by series and period. Where both give a value, the plan table wins over the sales.
{{ config(enabled=staged('sales', 'known')) }}
{% set settings = settings() %}
{% set keys = key_columns() %}
{% set plans = sales_inputs(settings, 'plans') %}
{% do check_named_columns(settings, ['known', 'open'], sales_inputs(settings, 'sales') + plans) %}
{% set columns = known_inputs(settings) %}

with sales_lines as (

    select * from {{ ref('shelfcast', 'stg_sales__lines') }}

),

-- Days first, so that a day with many order lines counts once in its week.
sales_days as (

    select
        {{ keys }},
        {%- for column in columns %}
        {{ column.summary }}({{ column.name }}) as {{ column.name }},
        {%- endfor %}
        period
    from sales_lines
    group by {{ keys }}, period, sold_on

),

sales_periods as (

    select
        {{ keys }},
        {%- for column in columns %}
        {{ column.summary }}({{ column.name }}) as {{ column.name }},
        {%- endfor %}
        period,
        coalesce(
            lead(period) over (partition by {{ keys }} order by period) - 1,
            (
                select max(sold.period) from sales_lines as sold
                where sold.units is not null
            )
        ) - period as gap
    from sales_days
    group by {{ keys }}, period

),

given as (

    select
        {{ keys }},
        {%- for column in columns %}
        {{ column.name }},
        {%- endfor %}
        period,
        false as is_plan
    from sales_periods

    union all

    -- A period without a row keeps the values of the last one. Left empty, they would give away that nothing sold.
    select
        {{ keys }},
        {%- for column in columns %}
        {{ 'cast(null as double)' if column.name == 'open_share' else column.name }} as {{ column.name }},
        {%- endfor %}
        period + steps.n as period,
        false as is_plan
    from sales_periods
    inner join {{ integers(1, 1000) }} as steps on sales_periods.gap >= steps.n
    where sales_periods.gap > 0
    {%- for table in plans %}

    union all

    select
        {%- for key in settings.key_columns %}
        series.{{ key }},
        {%- endfor %}
        {%- for column in columns %}
        plans.{{ column.name }},
        {%- endfor %}
        plans.period,
        true as is_plan
    from {{ ref('shelfcast', 'stg_sales__plan_lines') }} as plans
    inner join {{ ref('shelfcast', 'stg_sales__series') }} as series
        on true {%- for key in input_keys(settings, table) %} and plans.{{ key }} = series.{{ key }}{% endfor %}
    {%- endfor %}

)

select
    {{ keys }},
    {%- for column in columns %}
    coalesce({{ column.summary }}(case when is_plan then {{ column.name }} end), {{ column.summary }}({{ column.name }})) as {{ column.name }},
    {%- endfor %}
    period
from given
group by {{ keys }}, period
