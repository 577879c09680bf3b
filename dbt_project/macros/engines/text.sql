{% macro quoted(name) %}
    {% set mark = '`' if target.type == 'spark' else '"' %}
    {{ return(mark ~ name | string | replace(mark, mark * 2) ~ mark) }}
{% endmacro %}


{% macro literal(text) %}
    {% if target.type == 'spark' %}
        {{ return("'" ~ (text | string).replace('\\', '\\\\').replace("'", "\\'") ~ "'") }}
    {% endif %}
    {{ return("'" ~ (text | string).replace("'", "''") ~ "'") }}
{% endmacro %}


{# One row for each comma-separated part of a text. #}
{% macro each_part(expression) -%}
    {{ 'explode' if target.type == 'spark' else 'unnest' }}(split({{ expression }}, ','))
{%- endmacro %}


{# One row for each whole number from the first to the last. #}
{% macro each_integer(first, last) -%}
    {{ 'explode(sequence' if target.type == 'spark' else 'unnest(generate_series' }}({{ first }}, {{ last }}))
{%- endmacro %}


{# A number from 0 to 1 that depends on the text alone, the same on every engine and version. #}
{% macro stable_fraction(expression) -%}
    {%- set digits = 'substr(md5(' ~ expression ~ '), 1, 7)' -%}
    {%- if target.type == 'spark' -%}
        cast(conv({{ digits }}, 16, 10) as int) / 268435456e0
    {%- else -%}
        cast(concat('0x', {{ digits }}) as int) / 268435456e0
    {%- endif -%}
{% endmacro %}
