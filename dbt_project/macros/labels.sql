{# A label is a series' supplier or its name. These are the ones that the settings name. #}
{% macro labels(settings) %}
    {{ return((['supplier'] if settings.supplier else []) + (['name'] if settings.name else [])) }}
{% endmacro %}


{# An input's column as a label. A code that was read as 12.0 is 12. #}
{% macro label_text(input, name) %}
    {% set text = shelfcast.optional_column(input, name, 'string') %}
    {% set is_number = shelfcast.is_number(input.types[shelfcast.input_column(input, name)]) %}
    {{ return("regexp_replace(%s, '[.]0+$', '')" % text if is_number else "nullif(trim(%s), '')" % text) }}
{% endmacro %}


{# A label in the staged series. A user's own sales stage any column as one, and other sources offer their attributes. #}
{% macro staged_label(role) %}
    {% set settings = shelfcast.settings() %}
    {% if settings.staging == 'sales' %}{{ return('keyed.label_' ~ role) }}{% endif %}
    {% if shelfcast.building() %}
        {% set attributes = shelfcast.attribute_columns_of(shelfcast.staging_ref('series')) | map('replace', 'attr_', '', 1) | list %}
        {% do shelfcast.check_choice('attribute for ' ~ role, shelfcast.slug(settings[role]), attributes) %}
    {% endif %}
    {{ return('cast(keyed.' ~ shelfcast.attribute(settings[role]) ~ ' as string)') }}
{% endmacro %}


{# Whether a column is the attribute that the setting `name` names. A key remains a feature, whatever else it serves as. #}
{% macro is_name_attribute(column) %}
    {% set settings = shelfcast.settings() %}
    {{ return(settings.name and column == shelfcast.attribute(settings.name) and column not in settings.key_columns) }}
{% endmacro %}
