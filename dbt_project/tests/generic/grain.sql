{#
    A model has one row for each combination of these columns. The word `keys` stands for the series keys.
    With `file`, which holds a row per series and period, a failure names it and one of its repeats.
#}
{% test grain(model, columns, file=none) %}

{% set names = [] %}
{% for column in columns %}
    {% do names.append(shelfcast.key_columns() if column == 'keys' and execute else column) %}
{% endfor %}

select
    {% for name in names %}{{ name }}, {% endfor %}
    count(*) as copies
from {{ shelfcast.tested_model() }} as tested
{%- if columns == ['keys', 'period'] and execute and target.type == 'duckdb' %}
-- A bit for each period finds the series with repeats, in far less memory than a group for each row takes.
semi join (
    select row({{ names[0] }}) as series_with_repeats
    from {{ shelfcast.tested_model() }}
    group by {{ names[0] }}, period >> 6
    having count(*) > coalesce(bit_count(bit_or(1::ubigint << (period & 63)::ubigint)), 0)
) on row({{ names[0] }}) = series_with_repeats
{%- endif %}
{% if names %}group by {{ names | join(', ') }}{% endif %}
{%- if file and execute and target.type == 'duckdb' %}
{%- set settings = shelfcast.settings() %}
having case when count(*) > 1 then error(concat(
    'Shelfcast: {{ file }}: ',
    {%- for key in settings.series %} '{{ key }} ', {{ shelfcast.attribute(key) }}, ', ',{% endfor %}
    'period ', {{ shelfcast.period_label('period') }}, ' is listed ', count(*), ' times. Add those rows up, or keep one.'
)) end
{%- else %}
having count(*) > 1
{%- endif %}

{% endtest %}
