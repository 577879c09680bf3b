-- The resolved settings, for the trainer.
{% set s = settings() %}
{% set quick = quick_settings(s) %}

select
    name,
    case when {{ is_quick(s) }} then quick_value else usual_value end as value
from (
    values
    {%- for name, value in dict(s, is_quick=false).items() %}
    ('{{ name }}', {{ literal(tojson(value)) }}, {{ literal(tojson(quick.get(name, value))) }}){{ "," if not loop.last }}
    {%- endfor %}
) as resolved (name, usual_value, quick_value)
