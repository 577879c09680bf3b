-- Recent history and the live forecast in one table, for a line chart.
-- `series` is read where it is needed, because DuckDB would keep a copy of a step that is read several times.
-- A known number goes through text, so that the 0.1 of a 32-bit float stays 0.1.
{% set settings = settings() %}
{% set known_types = column_types(ref('shelfcast', 'known_values')) if settings.known_columns else {} %}
{% set longest, row_budget = 400, 4000000 %}

with periods as (

    select * from {{ ref('shelfcast', 'periods') }}

),

span as (

    select
        {{ history_end() }} as last_period,
        {%- if settings.history_periods %}
        {{ settings.history_periods }} as length
        {%- else %}
        greatest({{ settings.last_horizon }}, least({{ longest }}, {{ row_budget }} // greatest(1,
            {%- if settings.missing == 'zero' and settings.forecast_rows == 'all' %}
            count(*)
            {%- else %}
            sum(series.row_count) // max(timeline.cutoff - timeline.first_period + 1)
            {%- endif %}
        )))::int as length
    from {{ ref('shelfcast', 'series') }} as series
    cross join {{ ref('shelfcast', 'timeline') }} as timeline  -- noqa: AL04
        {%- endif %}

),

recorded as (

    select demand.*
    from {{ ref('shelfcast', 'demand') }} as demand
    inner join span on demand.period between span.last_period - span.length + 1 and span.last_period

),

history as (

    {% if settings.missing == 'zero' and settings.forecast_rows == 'all' -%}
    select
        series.series_id,
        shown.period,
        case when recorded.series_id is null then 0 else recorded.units end as actual
    from {{ ref('shelfcast', 'series') }} as series
    inner join (  -- noqa: ST05
        select periods.period
        from periods
        inner join span on periods.period between span.last_period - span.length + 1 and span.last_period
    ) as shown on series.start_period <= shown.period
    left join recorded on series.series_id = recorded.series_id and shown.period = recorded.period
    {%- else -%}
    select
        series_id,
        period,
        units as actual
    from recorded
    {%- endif %}

),

joined as (

    select
        history.series_id,
        history.period as period_number,
        periods.label as period,
        false as is_forecast,
        history.actual
    from history
    inner join periods on history.period = periods.period

    union all by name

    select
        series.series_id,
        periods.period as period_number,
        forecasts.target_period as period,
        true as is_forecast,
        {{ with_quantiles('forecasts', ['series_key', 'forecast']) }}
    from {{ trainer_table('forecasts') }} as forecasts
    left join {{ ref('shelfcast', 'series') }} as series on forecasts.series_key = series.series_key
    left join periods on forecasts.target_period = periods.label

)

select
    coalesce(series.series_key, joined.series_key) as series_key,
    {{- published_attributes() }}
    joined.* exclude (series_id, series_key, period_number),
    {{ 'coalesce(plans.promo > 0, false)' if 'promo' in settings.plans else 'null::boolean' }} as on_promo,
    {{ 'round(plans.price::double, 4)' if 'price' in settings.plans else 'null::double' }} as selling_price
    {%- for column, name in published_known_names().items() %},
    {{ ('known.%s' if is_text(known_types.get(column, '')) else 'known.%s::varchar::double') % column }} as {{ quoted(name) }}
    {%- endfor %}
from joined
left join {{ ref('shelfcast', 'series') }} as series on joined.series_id = series.series_id
{%- if settings.plans %}
left join {{ ref('shelfcast', 'plans') }} as plans
    on joined.series_id = plans.series_id and joined.period_number = plans.period
{%- endif %}
{%- if settings.known_columns %}
left join {{ ref('shelfcast', 'known_values') }} as known
    on joined.series_id = known.series_id and joined.period_number = known.period
{%- endif %}
