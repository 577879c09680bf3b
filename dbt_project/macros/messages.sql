{# A quantity as people write it: 120 and 0.05, not 120.0. #}
{% macro plain_number(expression) -%}
    regexp_replace(cast(round({{ expression }}, 4) as string), '[.]0$', '')
{%- endmacro %}


{# Prints a table's warnings in dbt's own output, for those who run `dbt build` themselves. #}
{% macro log_warnings(notes) %}
    {% if shelfcast.building() and not env_var('SHELFCAST_IMPORTED', '') %}
        {% for row in run_query('select message from ' ~ notes ~ ' where is_warning order by message') %}
            {% do log('Warning: ' ~ row[0], info=true) %}
        {% endfor %}
    {% endif %}
{% endmacro %}
