{# Frames over demand_by_cycle. Each takes the settings first. #}

{# The whole cycles that cover the last n periods. #}
{% macro last_periods(s, n, partition='series_id') -%}
    {%- set earlier_cycles = (n - 1) // s.cycle -%}
    (partition by {{ partition }} order by origin
    {%- if s.forecast_rows == 'listed' %} range between {{ earlier_cycles * s.cycle }}
    {%- else %} rows between {{ earlier_cycles }}
    {%- endif %} preceding and current row)
{%- endmacro %}


{# An expression's value some cycles earlier. #}
{% macro cycles_ago(s, expression, cycles, partition='series_id') -%}
    {%- if cycles == 0 -%}
        ({{ expression }})
    {%- elif s.forecast_rows == 'listed' -%}
        max({{ expression }}) over (partition by {{ partition }} order by origin range between {{ cycles * s.cycle }} preceding and {{ cycles * s.cycle }} preceding)
    {%- else -%}
        lag({{ expression }}, {{ cycles }}) over (partition by {{ partition }} order by origin)
    {%- endif -%}
{%- endmacro %}


{# Adds up an expression over a cycle's latest slots; `#` stands for the slot. NULL adds nothing. #}
{% macro slot_sum(s, expression, slots=none) -%}
    ({% for slot in range(slots or s.cycle) %}coalesce(cast({{ expression.replace('#', slot | string) }} as double), 0){{ ' + ' if not loop.last }}{% endfor %})
{%- endmacro %}


{# The sum over exactly the last n periods: whole cycles, and the latest slots of the cycle before them. #}
{% macro trailing_sum(s, expression, n, partition='series_id') -%}
    {%- set cycles, rest = n // s.cycle, n % s.cycle -%}
    (
    {%- if cycles %}sum({{ shelfcast.slot_sum(s, expression) }}) over {{ shelfcast.last_periods(s, cycles * s.cycle, partition) }}{% endif -%}
    {{ ' + ' if cycles and rest }}
    {%- if rest %}coalesce({{ shelfcast.cycles_ago(s, shelfcast.slot_sum(s, expression, rest), cycles, partition) }}, 0){% endif -%}
    )
{%- endmacro %}


{# The mean of an expression over those of the last n periods where it is not NULL. #}
{% macro trailing_mean(s, expression, n) -%}
    {{ shelfcast.trailing_sum(s, expression, n) }}
    / nullif({{ shelfcast.trailing_sum(s, 'cast((' ~ expression ~ ') is not null as int)', n) }}, 0)
{%- endmacro %}
