-- Promotions and prices, past and planned, up to the end of the horizon.
{% set settings = settings() %}
{{ config(enabled=settings.plans | length > 0) }}
{% set timeline = ref('shelfcast', 'timeline') %}

{% if settings.beyond_plans == 'error' %}
    {% set short_plans %}
        select concat(
            'the plans end on ', {{ period_label('max(period)') }}, ' and the horizon on ',
            {{ period_label('max(cutoff) + ' ~ settings.last_horizon) }}, '. Extend them, or set beyond_plans to none or repeat.'
        )
        from {{ staging_ref('plans') }} cross join {{ timeline }}
        having max(period) < max(cutoff) + {{ settings.last_horizon }}
    {% endset %}
    {% do refuse_rows(short_plans) %}
{% endif %}

with stated as (

    select
        series.series_id,
        plans.period,
        plans.promo,
        plans.price
    from {{ staging_ref('plans') }} as plans
    inner join {{ ref('shelfcast', 'series') }} as series using ({{ key_columns() }})

),

given as (

    {% if settings.has_likes -%}
    select
        sources.series_id,
        stated.period,
        stated.promo,
        stated.price
    from stated
    inner join {{ ref('shelfcast', 'plan_sources') }} as sources
        on stated.series_id = sources.source_id and stated.period between sources.first_period and sources.last_period

    union all

    -- A newcomer's own price holds from its first period, though it was set earlier.
    select
        links.series_id,
        links.own_from as period,
        cast(null as double) as promo,
        max_by(stated.price, stated.period) as price
    from stated
    inner join {{ ref('shelfcast', 'like_links') }} as links on stated.series_id = links.series_id
    where stated.price is not null and stated.period <= links.own_from
    group by links.series_id, links.own_from
    {%- else -%}
    select * from stated
    {%- endif %}

),

gathered as (

    select * from given
    {%- if settings.infer_promos %}

    union all

    select
        series_id,
        period,
        1e0 as promo,
        cast(null as double) as price
    from {{ ref('shelfcast', 'inferred_promos') }}
    {%- endif %}
    {%- if 'price' in settings.planned and 'price' in settings.plans %}

    union all

    select
        series_id,
        period,
        cast(null as double) as promo,
        price
    from {{ ref('shelfcast', 'regular_prices') }}
    {%- endif %}
    {%- if settings.beyond_plans == 'repeat' %}

    union all

    select
        given.series_id,
        given.period + repeats.n * {{ settings.cycle }} as period,
        given.promo,
        cast(null as double) as price
    from given
    cross join {{ integers(1, settings.stride // settings.cycle) }} as repeats
    where given.period > (
        select greatest(max(covered.period), max(timeline.cutoff)) - {{ settings.cycle }}
        from given as covered
        cross join {{ timeline }} as timeline
    )
    {%- endif %}

)

select
    series_id,
    period,
    cast(coalesce(max(promo), 0) as float) as promo,
    cast(avg(price) as float) as price
from gathered
where
    (promo > 0 or price is not null)
    and period <= (select timeline.cutoff + {{ settings.last_horizon }} from {{ timeline }} as timeline)
group by series_id, period
