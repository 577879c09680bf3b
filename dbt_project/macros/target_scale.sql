{# Demand on the scale that the models learn, and back. #}
{% macro to_target_scale(s, units) -%}
    {{ {'none': '#', 'log1p': 'ln(1 + #)', 'sqrt': 'sqrt(#)'}[s.target_transform].replace('#', units) }}
{%- endmacro %}


{% macro to_units(s, y) -%}
    {{ {'none': '#', 'log1p': '(exp(#) - 1)', 'sqrt': 'power(#, 2)'}[s.target_transform].replace('#', y) }}
{%- endmacro %}
