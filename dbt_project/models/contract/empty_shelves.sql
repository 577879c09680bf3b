-- The periods whose demand is unknown, because the stock column of the sales shows an empty shelf and nothing sold.
{% set settings = settings() %}
{{ config(enabled=settings.reads_shelves) }}
{% set sales_lines = ref('shelfcast', 'stg_sales__lines') %}
{# A stock figure in an attribute table is today's, and says nothing of the past. #}
{% set stock = 'stock' if 'stock' in column_types(sales_lines) else 'cast(null as double)' %}
{# A week or a month is left out once it has lost this share of its dates. One day in seven is within its noise. #}
{% set least_lost_share = 0.2 %}

with timeline as (

    select * from {{ ref('shelfcast', 'timeline') }}

),

sales_lines as (

    select
        {{ key_columns() }},
        sold_on,
        period,
        units,
        {{ stock }} as stock
    from {{ sales_lines }}
    where period <= (select timeline.cutoff from timeline)

),

dates as (

    select distinct
        sold_on,
        period
    from sales_lines

),

-- Sales run the stock down, so a day that sold ends on its lowest figure. A day with no sale and no figure changes nothing.
readings as (

    select
        {{ key_columns() }},
        sold_on,
        period,
        coalesce(max(units) > 0, false) as has_sold,
        coalesce(case when max(units) > 0 then min(stock) else max(stock) end <= 0, false) as is_empty,
        max(stock) as stock
    from sales_lines
    group by {{ key_columns() }}, sold_on, period
    having max(stock) is not null or max(units) > 0

),

in_order as (

    select
        *,
        lead(sold_on) over in_time as next_date,
        lead(period) over in_time as next_period,
        max(stock) over in_time > 0 as was_stocked,
        count(case when not is_empty then 1 end) over in_time as run_number
    from readings
    window in_time as (partition by {{ key_columns() }} order by sold_on)

),

-- A shelf stays empty until the next reading. One that has never held stock is not tracked, or the column is a snapshot.
spells as (

    select
        series.series_id,
        in_order.*,
        least(in_order.next_period, series.end_period, timeline.cutoff) as last_period,
        min(in_order.period) over whole_run + {{ longest_stockout() }} as delisted_from,
        -- What comes after the oldest backtest fold must not change how the periods before it are read.
        least(
            max(coalesce(in_order.next_period - 1, timeline.cutoff)) over whole_run, timeline.cutoff - {{ settings.oldest_fold_age }}
        ) as known_empty_until
    from in_order
    inner join {{ ref('shelfcast', 'series') }} as series using ({{ key_columns() }})
    cross join timeline
    where in_order.is_empty and in_order.was_stocked
    window whole_run as (partition by series.series_id, in_order.run_number)

),

touched as (

    select
        *,
        {{ each_integer('period', 'least(last_period, delisted_from)') }} as empty_period
    from spells
    where known_empty_until <= delisted_from and period <= least(last_period, delisted_from)

),

lost as (

    select
        touched.series_id,
        touched.empty_period as period,
        count(case
            when
                (dates.sold_on > touched.sold_on or (dates.sold_on = touched.sold_on and not touched.has_sold))
                and (dates.sold_on < touched.next_date or touched.next_date is null)
                then 1
        end) as lost_dates,
        count(distinct dates.sold_on) as date_count
    from touched
    left join dates on touched.empty_period = dates.period
    group by touched.series_id, touched.empty_period

)

select
    series_id,
    cast(period as int) as period
from lost
where lost_dates >= {{ least_lost_share }} * date_count
