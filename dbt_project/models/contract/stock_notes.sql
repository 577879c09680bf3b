-- What a run says of the stock behind its orders, where a figure was corrected or may not be that of the cutoff.
{% set settings = settings() %}
{{ config(enabled=orders_from_stock()) }}
{% set column = literal('"' ~ settings.stock ~ '"') %}
{# A figure is old after a week, in which most shops get a delivery, or after one numbered period. #}
{% set old_after, age_unit = (1, 'period(s)') if settings.grain == 'number' else (7, 'days') %}
{# The import finds the partial period of a file, and moves the cutoff before it. A model's is only warned of. #}
{% set may_end_early = settings.sales_model and settings.grain not in ('day', 'number') and not (settings.cutoff or settings.delay) %}
{# Its last period is compared with this many before it, enough to show how early a whole one can end. #}
{% set periods_compared = 12 %}
{% do check_stock(staging_ref('series')) %}

with timeline as (

    select * from {{ ref('shelfcast', 'timeline') }}

),

on_sale as (

    select * from {{ ref('shelfcast', 'series') }}
    where end_period is null or end_period > (select timeline.cutoff from timeline)

),

given as (

    select * from {{ staging_ref('series') }}

),

last_dates as (

    select
        period,
        max(sold_on) as last_date
    from {{ ref('shelfcast', 'stg_sales__lines') }}
    where units is not null and period <= (select timeline.cutoff from timeline)
    group by period

),

sales_end as (

    select max(last_date) as last_date from last_dates

),
{%- if may_end_early %}

period_ends as (

    select
        last_dates.*,
        timeline.cutoff,
        {{ day_number('last_dates.last_date') }} - {{ first_day_of('last_dates.period') }} as days_passed,
        {{ first_day_of('last_dates.period + 1') }} - {{ day_number('last_dates.last_date') }} as days_left
    from last_dates
    cross join timeline
    where last_dates.period >= timeline.cutoff - {{ periods_compared }}

),
{%- endif %}

from_sales as (

    select
        on_sale.series_key,
        counted.*,
        {%- if settings.grain == 'number' %}
        sales_end.last_date - counted.counted_on as age,
        {%- else %}
        {{ dbt.datediff('counted.counted_on', 'sales_end.last_date', 'day') | trim }} as age,
        {%- endif %}
        row_number() over (order by on_sale.mean_units desc nulls last, on_sale.series_key asc) as position
    from {{ ref('shelfcast', 'stg_sales__stock') }} as counted
    inner join on_sale using ({{ key_columns() }})
    inner join given using ({{ key_columns() }})
    cross join sales_end
    where not given.has_listed_stock

)

select
    concat(
        {{ column }}, ' is negative for ', count(*), ' series, the lowest "', min_by(concat_ws(' | ', {{ key_columns() }}), stock),
        '" with ', {{ plain_number('min(stock)') }}, '. Their stock counts as 0. Count it again before you order.'
    ) as message,
    true as is_warning
from given
where stock < 0
having count(*) > 0

union all

select
    concat(
        {{ column }}, ' is old for ', count(*), ' series, such as "', min_by(series_key, position), '", whose last figure is of ',
        min_by(counted_on, position), ', ', min_by(age, position), ' {{ age_unit }} before the sales end. ',
        'The orders miss what was sold or delivered since. Give the stock at the cutoff in an attribute file.'
    ) as message,
    true as is_warning
from from_sales
where age >= {{ old_after }}
having count(*) > 0

union all

select
    concat(
        {{ column }}, ' has no figure up to the cutoff for ', count(*), ' series, such as "', min_by(series_key, position),
        '", which takes that of ', min_by(counted_on, position),
        '. What was sold in between is taken off twice. Give the stock at the cutoff in an attribute file.'
    ) as message,
    true as is_warning
from from_sales
where is_after_cutoff
having count(*) > 0

union all

select
    concat(
        {{ column }}, ' ends on several figures for ', count(*), ' series, such as "', min_by(series_key, position), '" with ',
        {{ plain_number('min_by(stock, position)') }}, ' to ', {{ plain_number('min_by(highest_figure, position)') }},
        ' on ', min_by(counted_on, position), '. No time of day tells them apart, so the lowest counts. ',
        'If they are of different shops or bins, give their sum in an attribute file.'
    ) as message,
    true as is_warning
from from_sales
where highest_figure > stock
having count(*) > 0

union all

select
    concat(
        count(*), ' series with a figure in ', {{ column }}, ' have no sales up to the cutoff, such as "', min(series_key),
        '". Any order for them is a guess. If they are not for sale, remove their rows or give them an --end. ',
        'If they are new, give --launch or --like.'
    ) as message,
    true as is_warning
from on_sale
where stock is not null and row_count = 0 and launch_period is null and not has_like
having count(*) > 0
{%- for table in sales_inputs(settings, 'attributes') if input_column(table, settings.stock) %}
{%- if input_keys(settings, table) | length < settings.series | length %}

union all

select
    concat(
        {{ literal(table.name ~ ' lacks some of the keys (' ~ settings.series | join(', ') ~ '), so each figure in ') }}, {{ column }},
        ' counts in full for every series that it matches. Give the stock by all the keys.'
    ) as message,
    true as is_warning
{%- endif %}
{%- endfor %}
{%- if may_end_early %}

union all

select
    concat(
        {{ literal(settings.sales_model ~ ': the sales end on ') }}, max(last_date), ', so the last period looks partial, but it counts as whole. ',
        'To forecast it instead, set cutoff to ', cast({{ period_label('max(period)') }} - 1 as date),
        ', and give stock and deliveries as of the end of that day.'
    ) as message,
    true as is_warning
from period_ends
-- Totals that are dated by a period's first day have more days left in a longer month, and are whole.
having
    max_by(days_left, period) > max(case when period < cutoff then days_left end)
    and max_by(days_passed, period) < min(case when period < cutoff then days_passed end)
{%- endif %}
