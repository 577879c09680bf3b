{% macro as_text(expression) %}cast({{ expression }} as string){% endmacro %}


{% macro quoted(name) %}{{ return(adapter.dispatch('quoted', 'shelfcast')(name | string)) }}{% endmacro %}
{% macro default__quoted(name) %}{{ return('"' ~ name.replace('"', '""') ~ '"') }}{% endmacro %}
{% macro spark__quoted(name) %}{{ return('`' ~ name.replace('`', '``') ~ '`') }}{% endmacro %}


{% macro literal(text) %}{{ return(adapter.dispatch('literal', 'shelfcast')(text | string)) }}{% endmacro %}
{% macro default__literal(text) %}{{ return("'" ~ text.replace("'", "''") ~ "'") }}{% endmacro %}
{% macro spark__literal(text) %}{{ return("'" ~ text.replace('\\', '\\\\').replace("'", "\\'") ~ "'") }}{% endmacro %}


{# One row for each comma-separated part of a text. #}
{% macro each_part(expression) %}{{ return(adapter.dispatch('each_part', 'shelfcast')(expression)) }}{% endmacro %}
{% macro default__each_part(expression) %}unnest(string_split({{ expression }}, ',')){% endmacro %}
{% macro spark__each_part(expression) %}explode(split({{ expression }}, ',')){% endmacro %}


{# A number from 0 to 1 that depends on the text alone, the same on every engine and version. #}
{% macro stable_fraction(expression) %}
    {{- adapter.dispatch('from_hex', 'shelfcast')('substr(md5(' ~ expression ~ '), 1, 7)') }} / 268435456e0
{%- endmacro %}
{% macro default__from_hex(expression) %}cast(concat('0x', {{ expression }}) as int){% endmacro %}
{% macro spark__from_hex(expression) %}cast(conv({{ expression }}, 16, 10) as int){% endmacro %}
