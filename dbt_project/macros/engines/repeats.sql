{# A join that narrows the test `grain` to the series that repeat a period, where the engine gains by that. #}
{% macro only_series_with_repeats(keys) %}
    {{ return(adapter.dispatch('only_series_with_repeats', 'shelfcast')(keys)) }}
{% endmacro %}

{% macro default__only_series_with_repeats(keys) -%}
semi join ({{ shelfcast.series_with_repeats(shelfcast.tested_model(), keys) }}) on row({{ keys }}) = series_with_repeats
{%- endmacro %}

{% macro spark__only_series_with_repeats(keys) -%}
{%- endmacro %}


{# False only where it is certain that each series and period of this relation has one row. #}
{% macro may_repeat_periods(relation) %}
    {# `dbt compile` asks too, once the relation is built with these keys, so that it shows what a build runs. #}
    {% set is_built = not shelfcast.settings().key_columns | reject('in', shelfcast.column_types(relation)) | list %}
    {{ return(adapter.dispatch('may_repeat_periods', 'shelfcast')(relation) if is_built else true) }}
{% endmacro %}

{% macro default__may_repeat_periods(relation) %}
    {{ return(run_query(shelfcast.series_with_repeats(relation, shelfcast.key_columns()) ~ ' limit 1') | length > 0) }}
{% endmacro %}

{% macro spark__may_repeat_periods(relation) %}
    {{ return(true) }}
{% endmacro %}


{% macro series_with_repeats(relation, keys) %}
    -- A bit for each period, 64 to a number, finds them in far less memory than a group for each row takes.
    select row({{ keys }}) as series_with_repeats
    from {{ relation }}
    group by {{ keys }}, period >> 6
    having count(*) > coalesce(bit_count(bit_or(1::ubigint << (period & 63)::ubigint)), 0)
{% endmacro %}


{# Whether a series and period has several rows. DuckDB stops there, and names the file and the repeat. #}
{% macro is_repeated_in(file) %}
    {{ return(adapter.dispatch('is_repeated_in', 'shelfcast')(file)) }}
{% endmacro %}

{% macro default__is_repeated_in(file) -%}
case when count(*) > 1 then error(concat(
    'Shelfcast: {{ file }}: ',
    {%- for key in shelfcast.settings().series %} '{{ key }} ', {{ shelfcast.attribute(key) }}, ', ',{% endfor %}
    'period ', {{ shelfcast.period_label('period') }}, ' is listed ', count(*), ' times. Add those rows up, or keep one.'
)) end
{%- endmacro %}

{% macro spark__is_repeated_in(file) -%}
count(*) > 1
{%- endmacro %}
