{# The most periods that a stock-out lasts: a third of a year. After that the item is delisted, or out of season. #}
{% macro longest_stockout() %}
    {% set weeks_in_a_year, fewest_periods = 52, 2 %}
    {{ return([(shelfcast.settings().year or weeks_in_a_year) // 3, fewest_periods] | max) }}
{% endmacro %}
