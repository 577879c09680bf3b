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
{%- if columns == ['keys', 'period'] and execute %}
{{ shelfcast.only_series_with_repeats(names[0]) }}
{%- endif %}
{% if names %}group by {{ names | join(', ') }}{% endif %}
having {{ shelfcast.is_repeated_in(file) if file and execute else 'count(*) > 1' }}

{% endtest %}
