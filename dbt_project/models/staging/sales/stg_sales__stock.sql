-- The stock at the cutoff, where the sales have a column for it: each series' last figure up to then.
{% set settings = settings() %}
{{ config(enabled=settings.reads_shelves) }}
{% set sales_lines = ref('shelfcast', 'stg_sales__lines') %}

with sales_lines as (

    select * from {{ sales_lines }}

),

span as (

    select max(period) as last_period from sales_lines
    where units is not null

),

figures as (

    select
        {{ key_columns() }},
        sold_at as counted_at,
        sold_on as counted_on,
        period > (select {{ cutoff_given('span.last_period') }} from span) as is_after_cutoff,
        {{ 'stock' if 'stock' in column_types(sales_lines) else 'cast(null as double)' }} as figure
    from sales_lines

),

-- A series with no figure by then takes its first later one, unless the user has said where knowledge ends.
chosen as (

    select
        {{ key_columns() }},
        coalesce(max(case when not is_after_cutoff then counted_at end), min(counted_at)) as counted_at
    from figures
    where figure is not null {{- ' and not is_after_cutoff' if settings.cutoff or settings.delay }}
    group by {{ key_columns() }}

)

-- Sales run the stock down, so the lowest of several figures with one time stamp is the last.
select
    {{ key_columns() }},
    counted_on,
    is_after_cutoff,
    min(figure) as stock,
    max(figure) as highest_figure
from figures
inner join chosen using ({{ key_columns() }}, counted_at)
group by {{ key_columns() }}, counted_on, is_after_cutoff
