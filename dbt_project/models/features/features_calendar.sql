-- Where the target period falls in the week, the month and the year. Paydays are the 15th and the last day.
{% set s = settings() %}
{{ config(enabled=uses('calendar'), materialized='table') }}
{% set parts = {
    'weekday': '((period + 3) % 7 + 7) % 7',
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
    {{ parts[part] }} as target_{{ part }},
    {%- endfor %}
    period
from {{ ref('shelfcast', 'periods') }}
