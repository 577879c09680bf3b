{# Whether the build has overrides. Only the import reads a file of them, and it serves a user's own sales. #}
{% macro has_overrides(settings) %}
    {% if settings.overrides_model and settings.overrides_model is not string %}
        {% do shelfcast.refuse('the setting overrides_model takes the name of one model. Put their rows together in one.') %}
    {% elif settings.overrides_file and not settings.overrides_model and settings.staging != 'sales' %}
        {% do shelfcast.refuse('--overrides-file goes with your own sales, not with the data set "' ~ settings.dataset
            ~ '". Leave it out, or name a dbt model with the setting overrides_model.') %}
    {% endif %}
    {{ return(true if settings.overrides_file or settings.overrides_model else false) }}
{% endmacro %}


{# The names of the columns that stand beside `forecast` and `error`. A key of the same name keeps its own. #}
{% macro model_columns(settings) %}
    {% set names, keys = {}, settings.series | map('lower') | list %}
    {% for name in ['model_forecast', 'model_error'] %}
        {% do names.update({name: name ~ '_units' if name in keys else name}) %}
    {% endfor %}
    {{ return(names) }}
{% endmacro %}


{# The columns that pick series, as {column of ours: the user's name}: every key, and the input's other columns. #}
{% macro override_pickers(settings, input) %}
    {% set pickers, ours = {}, ['override source', 'override position', 'factor', 'reason'] %}
    {% for names in [['date', settings.date], ['end', 'end_date'], ['units', settings.target]] %}
        {% do ours.append((shelfcast.input_column(input, names) or names[0]) | lower) %}
    {% endfor %}
    {% for key in settings.series %}
        {% do pickers.update({shelfcast.attribute(key): '' if key | lower in ours else key}) %}
    {% endfor %}
    {% for name in input.types if name | lower not in ours + settings.series | map('lower') | list %}
        {% if shelfcast.attribute(name) in pickers and shelfcast.input_column(input, pickers[shelfcast.attribute(name)]) %}
            {% do shelfcast.refuse(input.name ~ ': column "' ~ name ~ '" differs from another only in punctuation. Rename it.') %}
        {% endif %}
        {% do pickers.update({shelfcast.attribute(name): name}) %}
    {% endfor %}
    {{ return(pickers) }}
{% endmacro %}


{# What an override may pick by, as {its column: that of `series`}. A supplier or a name need not be an attribute. #}
{% macro pickable_columns(settings) %}
    {% set columns = {} %}
    {% for column in shelfcast.attribute_columns_of(ref('shelfcast', 'series')) %}{% do columns.update({column: column}) %}{% endfor %}
    {% for role in shelfcast.labels(settings) %}{% do columns.update({shelfcast.attribute(settings[role]): 'label_' ~ role}) %}{% endfor %}
    {{ return(columns) }}
{% endmacro %}


{# Overrides count in days. A numbered period has none, and counts as one day. #}
{% macro override_day(date) -%}
    {{ date if shelfcast.settings().grain == 'number' else shelfcast.day_number(date) }}
{%- endmacro %}


{% macro override_date(day) -%}
    {{ day if shelfcast.settings().grain == 'number' else "(date '1970-01-01' + cast(" ~ day ~ ' as int))' }}
{%- endmacro %}


{% macro override_period(date) -%}
    {{ date if shelfcast.settings().grain == 'number' else shelfcast.to_period(date) }}
{%- endmacro %}
