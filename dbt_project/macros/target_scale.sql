{# Demand on the scale that the models learn, and back. #}
{% macro to_target_scale(units) -%}
    {{ {'none': '#', 'log1p': 'ln(1 + #)', 'sqrt': 'sqrt(#)'}[shelfcast.settings().target_transform].replace('#', units) }}
{%- endmacro %}


{% macro to_units(scaled) -%}
    {{ {'none': '#', 'log1p': '(exp(#) - 1)', 'sqrt': 'power(#, 2)'}[shelfcast.settings().target_transform].replace('#', scaled) }}
{%- endmacro %}
