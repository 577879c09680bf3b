{#
    What is fixed at each grain.

    cycle  The periods after which the weekdays repeat: 7 in daily data, and otherwise 1.
    year   The periods after which the seasons repeat, in whole cycles. Without it, `periods_per_year` says.
    like   The grain whose defaults it takes where it has none of its own.
#}
{% macro grains() %}
{% set grains %}
day: {cycle: 7, year: 364}
week: {cycle: 1, year: 52}
month: {cycle: 1, year: 12}
quarter: {cycle: 1, year: 4}
fiscal: {cycle: 1, like: month}
number: {cycle: 1, like: week}
{% endset %}
    {{ return(fromyaml(grains)) }}
{% endmacro %}
