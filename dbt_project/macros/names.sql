{# A user's name as a plain identifier. Letters outside ASCII leave a short hash, so that names stay apart. #}
{% macro slug(name) %}
    {% set plain = modules.re.sub('[^a-z0-9]+', '_', name | string | lower).strip('_') %}
    {% if plain and (name | string).isascii() %}{{ return(plain) }}{% endif %}
    {{ return((plain ~ '_x' ~ local_md5(name | string)[:4]).strip('_')) }}
{% endmacro %}


{# Keys and attributes carry a prefix, so that no name of the user's collides with one of ours. #}
{% macro attribute(name) %}
    {{ return('attr_' ~ shelfcast.slug(name)) }}
{% endmacro %}


{% macro prefixed(prefix, names) %}
    {% set columns = [] %}
    {% for name in names %}{% do columns.append(prefix ~ shelfcast.slug(name)) %}{% endfor %}
    {{ return(columns) }}
{% endmacro %}


{% macro attribute_lists(lists) %}
    {% set columns = [] %}
    {% for names in lists %}
        {% do columns.append(shelfcast.prefixed('attr_', [names] if names is string else names)) %}
    {% endfor %}
    {{ return(columns) }}
{% endmacro %}


{% macro key_columns() %}
    {{ return(shelfcast.settings().key_columns | join(', ')) }}
{% endmacro %}


{# Groups as {name: attribute columns}. The group with no columns is the whole shop. #}
{% macro named_groups(groups) %}
    {% set named = {} %}
    {% for columns in shelfcast.attribute_lists(groups) %}
        {% set name = columns | map('replace', 'attr_', '', 1) | join('_') or 'shop' %}
        {% set name = 'by_' ~ name if name[0].isdigit() else name %}
        {# Two groups can spell the same name, such as the whole shop and a key called shop. #}
        {% do named.update({name if named.get(name, columns) == columns else name ~ '_' ~ loop.index: columns}) %}
    {% endfor %}
    {{ return(named) }}
{% endmacro %}


{# A relation's columns as {name: type}; empty while dbt only parses. #}
{% macro column_types(relation) %}
    {% set types = {} %}
    {% if execute %}
        {% for column in adapter.get_columns_in_relation(relation) %}
            {% do types.update({column.name: column.dtype | lower}) %}
        {% endfor %}
    {% endif %}
    {{ return(types) }}
{% endmacro %}


{% macro attribute_columns_of(relation) %}
    {% set columns = [] %}
    {% for name in shelfcast.column_types(relation) if name.startswith('attr_') %}
        {% do columns.append(name) %}
    {% endfor %}
    {{ return(columns) }}
{% endmacro %}


{# These columns of a relation, as a list of texts and a list of numbers. A series key counts as text. #}
{% macro texts_and_numbers(relation, columns) %}
    {% set texts, numbers, types = [], [], shelfcast.column_types(relation) %}
    {% for column in columns if column in types %}
        {% do (texts if shelfcast.is_text(types[column]) or column in shelfcast.settings().key_columns else numbers).append(column) %}
    {% endfor %}
    {{ return((texts, numbers)) }}
{% endmacro %}


{% macro is_number(type) %}
    {{ return(modules.re.match('u?(tiny|small|big|huge)?int(eger)?$|long|double|float|real|decimal|numeric', type) is not none) }}
{% endmacro %}


{% macro is_text(type) %}
    {{ return(type.startswith(('varchar', 'string', 'text', 'character', 'enum'))) }}
{% endmacro %}
