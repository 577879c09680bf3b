-- The series whose promotion or price at the target is kept from the models, because in the past it showed only where
-- they sold. A series that sells in nearly every period has a whole record, and keeps it.
{% set settings = settings() %}
{{ config(enabled=settings.planned | select('in', settings.plans) | list | length > 0, materialized='view') }}
{# The share of periods with a sale from which a record counts as whole. #}
{% set nearly_every_period = 0.9 %}

select
    series.series_id,
    bool_or(visibility.plan = 'promo') as hides_promo,
    bool_or(visibility.plan = 'price') as hides_price
from {{ ref('shelfcast', 'series') }} as series
cross join {{ ref('shelfcast', 'plan_visibility') }} as visibility
where visibility.shows_only_with_sales and visibility.is_listed_ahead and series.selling_share < {{ nearly_every_period }}
group by series.series_id
