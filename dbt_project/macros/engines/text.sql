{# Here and in the other files of this folder, the `default__` macro is DuckDB's. #}

{# A name as an identifier. #}
{% macro quoted(name) %}
    {{ return(adapter.dispatch('quoted', 'shelfcast')(name | string)) }}
{% endmacro %}

{% macro default__quoted(name) %}
    {{ return('"' ~ name.replace('"', '""') ~ '"') }}
{% endmacro %}

{% macro spark__quoted(name) %}
    {{ return('`' ~ name.replace('`', '``') ~ '`') }}
{% endmacro %}


{# A text as a constant. #}
{% macro literal(text) %}
    {{ return(adapter.dispatch('literal', 'shelfcast')(text | string)) }}
{% endmacro %}

{% macro default__literal(text) %}
    {{ return("'" ~ text.replace("'", "''") ~ "'") }}
{% endmacro %}

{% macro spark__literal(text) %}
    {{ return("'" ~ text.replace('\\', '\\\\').replace("'", "\\'") ~ "'") }}
{% endmacro %}


{# One row for each comma-separated part of a text. #}
{% macro each_part(expression) %}
    {{ return(adapter.dispatch('each_part', 'shelfcast')(expression)) }}
{% endmacro %}

{% macro default__each_part(expression) -%}
    unnest(split({{ expression }}, ','))
{%- endmacro %}

{% macro spark__each_part(expression) -%}
    explode(split({{ expression }}, ','))
{%- endmacro %}


{# One row for each whole number from the first to the last. #}
{% macro each_integer(first, last) %}
    {{ return(adapter.dispatch('each_integer', 'shelfcast')(first, last)) }}
{% endmacro %}

{% macro default__each_integer(first, last) -%}
    unnest(generate_series({{ first }}, {{ last }}))
{%- endmacro %}

{% macro spark__each_integer(first, last) -%}
    explode(sequence({{ first }}, {{ last }}))
{%- endmacro %}


{# A number from 0 to 1 that depends on the text alone, the same on every engine and version. #}
{% macro stable_fraction(expression) -%}
    {#- Seven hexadecimal digits are the most that fit a signed number of 32 bits. -#}
    {%- set digit_count = 7 -%}
    {%- set digits = 'substr(md5(' ~ expression ~ '), 1, ' ~ digit_count ~ ')' -%}
    {{ adapter.dispatch('from_hexadecimal', 'shelfcast')(digits) }} / {{ 16 ** digit_count }}e0
{%- endmacro %}

{% macro default__from_hexadecimal(digits) -%}
    cast(concat('0x', {{ digits }}) as int)
{%- endmacro %}

{% macro spark__from_hexadecimal(digits) -%}
    cast(conv({{ digits }}, 16, 10) as int)
{%- endmacro %}
