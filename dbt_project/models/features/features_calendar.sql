-- Where the target period falls in the week, the month and the year. Paydays are the 15th and the last day.
{% set s = settings() %}
{{ config(enabled=uses('calendar'), materialized='table') }}
{% set parts = {
    'weekday': '((' ~ dbt.datediff("date '1970-01-05'", 'label', 'day') | trim ~ ') % 7 + 7) % 7',
    'day': 'day(label)',
    'week': 'weekofyear(label)',
    'month': 'month(label)',
    'year': 'year(label)',
    'day_of_year': 'dayofyear(label)',
    'payday': 'cast(day(label) = 15 or label = last_day(label) as int)',
    'since_payday': 'case when label = last_day(label) then 0 when day(label) >= 15 then day(label) - 15 else day(label) end',
} %}

select
    {%- for part in s.calendar_parts %}
    {%- if part in ['week', 'month', 'year', 'day_of_year'] %}
    -- Until a season has come round again, it would only number the origins.
    case when timeline.cutoff - timeline.first_period >= {{ (s.year or 0) * 5 // 4 }} then {{ parts[part] }} end as target_{{ part }},
    {%- else %}
    {{ parts[part] }} as target_{{ part }},
    {%- endif %}
    {%- endfor %}
    period
from {{ ref('shelfcast', 'periods') }}
cross join {{ ref('shelfcast', 'timeline') }} as timeline
