-- The resolved settings, for the trainer.
{% set settings = settings() %}

select
    name,
    value
from (
    values
    {%- for name, value in settings.items() %}
    ('{{ name }}', {{ literal(tojson(value)) }}){{ "," if not loop.last }}
    {%- endfor %}
) as resolved (name, value)
