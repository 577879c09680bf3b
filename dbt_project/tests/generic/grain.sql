{# A model has one row for each combination of these columns. The word `keys` stands for the series keys. #}
{% test grain(model, columns) %}

{% set names = [] %}
{% for column in columns %}
    {% do names.append(shelfcast.key_columns() if column == 'keys' and execute else column) %}
{% endfor %}

select
    {% for name in names %}{{ name }}, {% endfor %}
    count(*) as copies
from {{ shelfcast.tested_model() }}
{% if names %}group by {{ names | join(', ') }}{% endif %}
having count(*) > 1

{% endtest %}
