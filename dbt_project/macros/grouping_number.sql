{# The place of a grouping in the setting `groups`, counted from 1. The whole shop is 0 wherever it stands. #}
{% macro grouping_number(name) %}
    {% set groups = shelfcast.settings().group_columns %}
    {{ return((groups | list).index(name) + 1 if groups[name] else 0) }}
{% endmacro %}
