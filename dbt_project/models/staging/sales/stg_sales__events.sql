-- Events from the event table, a country's public holidays, and yes-or-no columns of the sales.
{{ config(enabled=staged('sales', 'events')) }}
{% set settings = settings() %}

with gathered as (

    select
        cast(null as int) as period,
        cast(null as date) as day,
        cast(null as string) as place,
        cast(null as string) as name,
        cast(null as string) as kind
    {%- for events in sales_inputs(settings, 'events') %}

    union all

    select
        {{ input_period(settings, events, [settings.date, 'date']) }} as period,
        {{ optional_column(events, [settings.date, 'date'] if settings.grain != 'number' else [], 'date') }} as day,
        {{ optional_column(events, [settings.place, 'place'], 'string') }} as place,
        coalesce({{ required_column(events, 'name', 'string') }}, 'event') as name,
        coalesce(lower({{ optional_column(events, 'kind', 'string') }}), 'event') as kind
    from {{ events.table }}
    {%- endfor %}
    {%- for holidays in sales_inputs(settings, 'holidays') %}

    union all

    select
        {{ input_period(settings, holidays, 'day') }} as period,
        cast(day as date) as day,
        cast(null as string) as place,
        name,
        'holiday' as kind
    from {{ holidays.table }}
    {%- endfor %}
    {%- for event in settings.event_columns %}

    union all

    select
        sales_lines.period,
        cast(null as date) as day,
        series.place,
        {{ literal(event) }} as name,
        'event' as kind
    from {{ ref('shelfcast', 'stg_sales__lines') }} as sales_lines
    inner join {{ ref('shelfcast', 'stg_sales__series') }} as series using ({{ key_columns() }})
    where sales_lines.event_{{ loop.index }}
    {%- endfor %}

)

select distinct * from gathered
where period is not null
