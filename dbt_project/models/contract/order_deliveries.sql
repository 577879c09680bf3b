-- Stock on its way, by the period in which it can first be sold.
{% set settings = settings() %}
{{ config(enabled=true if settings.incoming_file or settings.incoming_model else false) }}
{% set deliveries = ref('shelfcast', 'placed_deliveries') %}
{% do check_deliveries(deliveries, ref('shelfcast', 'timeline')) %}

select
    series_id,
    horizon,
    round(sum(units), 8) as units
from {{ deliveries }}
where series_id is not null
group by series_id, horizon
