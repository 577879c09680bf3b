{# The latest value that is not NULL. Follow it with `over (...)`. #}
{% macro last_known(expression) %}{{ return(adapter.dispatch('last_known', 'shelfcast')(expression)) }}{% endmacro %}
{% macro default__last_known(expression) %}last_value({{ expression }} ignore nulls){% endmacro %}
{% macro spark__last_known(expression) %}last_value({{ expression }}, true){% endmacro %}
