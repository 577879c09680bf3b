-- Zeros are left out, but for the last day's: they keep every series, and the end of history, in sight.
{{ config(enabled=staged('m5')) }}
{% set calendar = ref('shelfcast', 'stg_m5__calendar') %}
{% set path = data_file(['sales_train_evaluation.csv', 'sales_train_validation.csv']) %}
{% set days = modules.re.findall('\\bd_[0-9]+\\b', csv_header(path) | join(',')) or ['d_1'] %}
{% set types = dict.fromkeys(['item_id', 'dept_id', 'cat_id', 'store_id', 'state_id'], 'string') %}
{% set wide = csv_file(path, dict(types, **dict.fromkeys(days, 'float'))) %}
{% do refuse_repeats(wide, ['item_id', 'store_id'], path) %}
{% do refuse_rows("select 'calendar.csv has no row for " ~ days[-1] ~ ". Use the calendar that came with the sales.' from "
    ~ calendar ~ " having count(case when d = '" ~ days[-1] ~ "' then 1 end) = 0") %}

with long_sales as (

    select *
    from {{ wide }}
    unpivot (units for d in ({{ days | join(', ') }}))

)

select
    long_sales.item_id as attr_item_id,
    long_sales.store_id as attr_store_id,
    long_sales.dept_id,
    long_sales.cat_id,
    long_sales.state_id,
    calendar.period,
    cast(long_sales.units as double) as units
from long_sales
inner join {{ calendar }} as calendar on long_sales.d = calendar.d
where long_sales.units <> 0 or long_sales.d = '{{ days[-1] }}'
