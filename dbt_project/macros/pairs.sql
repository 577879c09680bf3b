{# Every combination of a value from each list, so that one flat loop can go through both. #}
{% macro pairs(first, second) %}
    {% set found = [] %}
    {% for one in first %}{% for other in second %}{% do found.append((one, other)) %}{% endfor %}{% endfor %}
    {{ return(found) }}
{% endmacro %}
