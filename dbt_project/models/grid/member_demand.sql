-- The recorded rows that the groups add up, of every series, whether or not it is sampled for training.
-- History that a series has taken over from another counts only where it was sold.
{% set has_likes = settings().has_likes %}
{% set units = 'demand.units * coalesce(taken_over.own_share, 1)' if has_likes else 'demand.units' %}
{{ config(materialized='ephemeral') }}

select
    demand.series_id,
    demand.period,
    {%- for driver in settings().driver_columns %}
    demand.{{ driver }},
    {%- endfor %}
    {{ units }} as units,
    coalesce(demand.period >= series.start_period, false) as has_started,
    cast({{ to_target_scale(units) }} as float) as scaled_units
from {{ ref('shelfcast', 'clean_demand') }} as demand
inner join {{ ref('shelfcast', 'series') }} as series on demand.series_id = series.series_id
cross join {{ ref('shelfcast', 'group_span') }} as span
{%- if has_likes %}
left join {{ ref('shelfcast', 'like_demand') }} as taken_over on demand.series_id = taken_over.series_id and demand.period = taken_over.period
{%- endif %}
where demand.period between span.first_period and span.last_period
{%- if has_likes %} and (not series.has_like or demand.period >= series.start_period){% endif %}
