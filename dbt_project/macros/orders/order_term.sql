{# An order setting as SQL: its column of the staged series, which the query calls `given`, or else its number. #}
{% macro order_term(name) %}
    {% set settings = shelfcast.settings() %}
    {% set number = 'null' if settings[name] is none else settings[name] %}
    {{ return('given.' ~ name if name in settings.order_columns else 'cast(' ~ number ~ ' as double)') }}
{% endmacro %}
