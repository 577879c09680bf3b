-- The resolved settings, for the trainer.
{% set s = settings() %}

select
    name,
    value
from (
    values
    {%- for name, value in s.items() %}
    ('{{ name }}', {{ literal(tojson(value)) }}){{ "," if not loop.last }}
    {%- endfor %}
) as resolved (name, value)
