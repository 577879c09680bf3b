-- Stock on its way, by the period in which it can first be sold.
{% set settings = settings() %}
{{ config(enabled=true if settings.incoming_file or settings.incoming_model else false) }}
{% set deliveries = ref('shelfcast', 'stg_sales__incoming') %}
{% do check_deliveries(settings, deliveries) %}

select
    series.series_id,
    due.period - timeline.cutoff as horizon,
    round(sum(due.units), 8) as units
from {{ deliveries }} as due
inner join {{ ref('shelfcast', 'series') }} as series using ({{ key_columns() }})
cross join {{ ref('shelfcast', 'timeline') }} as timeline
group by series.series_id, due.period - timeline.cutoff
