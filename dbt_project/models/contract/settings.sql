-- The resolved settings, for the trainer.
{{ config(meta={'parsed_for': model_switches()}) }}
{% set settings = dict(settings(), **build_profile()) %}

select
    name,
    value
from (
    values
    {%- for name, value in settings.items() %}
    ('{{ name }}', {{ literal(tojson(value)) }}){{ "," if not loop.last }}
    {%- endfor %}
) as resolved (name, value)
