{# A number of periods, rounded up to whole weeks in daily data, so that every weekday counts alike. #}
{% macro whole_weeks(periods) %}
    {% set cycle = shelfcast.settings().cycle %}
    {{ return((periods + cycle - 1) // cycle * cycle) }}
{% endmacro %}
