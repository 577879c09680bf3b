-- What a run tells its user about the input: what was assumed, and what was not taken as given.
{% set settings = settings() %}
{% set has_plans = settings.planned | select('in', settings.plans) | list %}
{% set most_named = 3 %}
{% set assumed = {
    'none': 'Each takes the usual value of its series.',
    'repeat': 'Each repeats the latest value given.',
    'error': 'Give them, or set beyond_plans to none or repeat.',
}[settings.beyond_plans] %}
{% set missing_values %}
    {%- for column, name in settings.known_columns.items() %}
    select
        concat(
            {{ literal('"' ~ name ~ '" has no value for ') }}, count(*), ' coming period(s) of ', count(distinct series_id),
            ' series, the first on ', {{ period_label('min(period)') }}, {{ literal('. ' ~ assumed) }}
        ) as message,
        false as is_warning
    from {{ ref('shelfcast', 'known_values') }}
    where {{ column }}_is_assumed
    having count(*) > 0
    {{ 'union all' if not loop.last }}
    {%- endfor %}
{% endset %}
{% if settings.known_columns and settings.beyond_plans == 'error' %}{% do refuse_rows(missing_values) %}{% endif %}
{% set supply_notes = (['stock_notes'] if orders_from_stock() else []) + (['delivery_notes'] if deliveries_source() else []) %}

select
    cast(null as string) as message,
    false as is_warning
from {{ ref('shelfcast', 'timeline') }}
where false
{%- for notes in supply_notes %}
{%- do log_warnings(ref('shelfcast', notes)) %}

union all

select
    message,
    is_warning
from {{ ref('shelfcast', notes) }}
{%- endfor %}
{%- if settings.known_columns %}

union all
{{ missing_values }}
{%- endif %}
{%- if settings.cap_outliers %}

union all

select
    concat(
        '"', series_key, '" has ', cast(round(units) as decimal(38, 0)), ' units on ', {{ period_label('period') }},
        case
            when learnt_as is null then ', which a return takes back. The models learn from neither'
            else concat(', far beyond its usual range. The models learn it as ', cast(round(learnt_as) as bigint))
        end,
        ' (', row_count, ' such row(s) in all). If such rows are real and will come again, set cap_outliers to false.'
    ) as message,
    true as is_warning
from (
    select
        outliers.*,
        series.series_key,
        count(*) over () as row_count,
        row_number() over (order by outliers.units desc, outliers.series_id asc, outliers.period asc) as position
    from {{ ref('shelfcast', 'outliers') }} as outliers
    inner join {{ ref('shelfcast', 'series') }} as series on outliers.series_id = series.series_id
    where outliers.units > 0
) as ranked
where position <= 3
{%- endif %}
{%- if has_plans %}

union all

select
    concat(
        'Past ', case plan when 'promo' then 'promotions' else 'prices' end, ' show only in periods that sold, ',
        case
            when is_listed_ahead then 'so the coming ones count only for series that sell in nearly every period. '
            else 'which gives the sale away and flatters the scores of a holdout or a backtest. '
        end,
        'To put that right, give the past plan for every period in --plans-file.'
    ) as message,
    true as is_warning
from {{ ref('shelfcast', 'plan_visibility') }}
where shows_only_with_sales
{%- endif %}
{%- if 'price' in has_plans %}

union all

select
    concat(
        'The prices of ', count(*), ' series end on a markdown, the first before ', {{ period_label('min(period)') }},
        '. They go back to their regular price from there on.'
    ) as message,
    false as is_warning
from {{ ref('shelfcast', 'regular_prices') }}
having count(*) > 0
{%- endif %}
{%- if settings.reads_shelves %}

union all

select
    concat(
        'Sold out: ', count(*), ' period(s) of ', count(distinct series_id),
        {{ literal(' series, in which "' ~ settings.stock ~ '" shows an empty shelf, are left out as unknown.') }}
    ) as message,
    false as is_warning
from {{ ref('shelfcast', 'empty_shelves') }}
having count(*) > 0
{%- endif %}
{%- if settings.has_seasons and settings.staging == 'sales' %}

union all

select
    concat(
        max(series_count), ' steady series sold nothing up to the cutoff, for longer than chance explains: ',
        concat_ws(
            ', ',
            {%- for n in range(1, most_named + 1) %}
            max(case when position = {{ n }} then description end){{ ',' if not loop.last }}
            {%- endfor %}
        ),
        case when max(series_count) > {{ most_named }} then ', ...' end,
        '. The forecast follows those zeros. Mark periods out of stock with --stockout, or give the last day on sale with --end.'
    ) as message,
    true as is_warning
from (
    select
        concat('"', series.series_key, '" (since ', {{ period_label('stockouts.first_period') }}, ')') as description,
        count(*) over () as series_count,
        row_number() over (order by series.mean_units desc, series.series_id asc) as position
    from {{ ref('shelfcast', 'stockouts') }} as stockouts
    inner join {{ ref('shelfcast', 'series') }} as series on stockouts.series_id = series.series_id
    where
        not stockouts.has_ended and series.end_period is null and series.start_period < stockouts.first_period
        and stockouts.last_period - stockouts.first_period < {{ [longest_stockout(), settings.discontinued_after or longest_stockout()] | min }}
) as stopped
having count(*) > 0
{%- endif %}
{%- if settings.has_likes %}

union all

select
    concat('Like: ', count(*), ' series take over the history of another.') as message,
    false as is_warning
from {{ ref('shelfcast', 'like_links') }}

union all

select
    concat(
        count(*), ' series, such as "', min(series.series_key), '", go on sale before the one that they replace has ended. ',
        'Until it ends, each is forecast as the sum of both, beside the old one. Do not order both for that time.'
    ) as message,
    true as is_warning
from {{ ref('shelfcast', 'like_links') }} as links
inner join {{ ref('shelfcast', 'series') }} as series on links.series_id = series.series_id
inner join {{ ref('shelfcast', 'series') }} as other on links.other_id = other.series_id
cross join {{ ref('shelfcast', 'timeline') }} as timeline
where links.replaces and greatest(series.launch_period, timeline.cutoff + 1) <= least(other.end_period, timeline.cutoff + {{ settings.last_horizon }})
having count(*) > 0
{%- endif %}
