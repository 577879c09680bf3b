{# Spark's side of these macros is in spark_files.sql. #}

{% macro parquet_file(path) %}
    {{ return(adapter.dispatch('parquet_file', 'shelfcast')(path)) }}
{% endmacro %}

{% macro default__parquet_file(path) -%}
    read_parquet({{ shelfcast.literal(path) }}, hive_partitioning = false)
{%- endmacro %}


{# How to materialize a model that only passes a file on. #}
{% macro view_over_files() %}
    {{ return(adapter.dispatch('view_over_files', 'shelfcast')()) }}
{% endmacro %}

{% macro default__view_over_files() %}
    {{ return('view') }}
{% endmacro %}


{# The path of the first of these files that is in data_dir, plain or gzipped. #}
{% macro data_file(names, required=true) %}
    {% set folder = shelfcast.settings().data_dir %}
    {% set names = [names] if names is string else names %}
    {% if not execute %}{{ return(folder ~ '/' ~ names[0]) }}{% endif %}
    {% for name in names %}
        {% for path in [folder ~ '/' ~ name, folder ~ '/' ~ name ~ '.gz'] %}
            {% if shelfcast.file_exists(path) %}{{ return(path) }}{% endif %}
        {% endfor %}
    {% endfor %}
    {% if required %}
        {% do shelfcast.refuse(folder ~ ' has no ' ~ names | join(' or ')
            ~ '. Point --data (the setting data_dir) at the folder with the unpacked download.') %}
    {% endif %}
    {{ return(none) }}
{% endmacro %}


{% macro file_exists(path) %}
    {{ return(adapter.dispatch('file_exists', 'shelfcast')(path)) }}
{% endmacro %}

{% macro default__file_exists(path) %}
    {{ return(run_query('select count(*) from glob(' ~ shelfcast.literal(path) ~ ')')[0][0] > 0) }}
{% endmacro %}


{# The column names in a CSV file's first line. #}
{% macro csv_header(path, separator=',') %}
    {% if not execute %}{{ return([]) }}{% endif %}
    {% set first_line = adapter.dispatch('select_first_line', 'shelfcast')(path) %}
    {% set rows, names = run_query(first_line), [] %}
    {% for name in (rows[0][0][1:] if rows else '').lstrip('\ufeff').split(separator) %}
        {% do names.append(name.strip().strip('"').strip()) %}
    {% endfor %}
    {{ return(names) }}
{% endmacro %}

{# The mark in front keeps dbt from taking the line for a number or for NULL. #}
{% macro default__select_first_line(path) %}
    select concat('>', line) from read_csv(
        {{ shelfcast.literal(path) }}, columns = {'line': 'varchar'},
        delim = e'\x01', quote = '', escape = '', header = false, auto_detect = false, ignore_errors = true,
        parallel = false
    ) limit 1
{% endmacro %}


{#
    A CSV file as a table with the given {column: type}. A type that ends in "?" may be empty.
    No type is sniffed: a value that does not fit stops the build. A path of none gives no rows.
#}
{% macro csv_file(path, types, separator=',') %}
    {% if path is none or not execute %}
        (select {% for name, type in types.items() %}cast(null as {{ type.rstrip('?') }}) as {{ shelfcast.quoted(name) }}{{ ", " if not loop.last }}{% endfor %} where false)
    {% else %}
        {% set header = shelfcast.csv_header(path, separator) %}
        {% for name in types if name not in header %}
            {% do shelfcast.refuse(path ~ ': no column "' ~ name ~ '" in the first line (' ~ (header | join(separator))[:120]
                ~ '). Use the file as it was downloaded, with "' ~ separator ~ '" between columns.') %}
        {% endfor %}
        {{- adapter.dispatch('read_csv', 'shelfcast')(path, header, types, separator) -}}
    {% endif %}
{% endmacro %}

{# Not force_not_null: DuckDB applies it to the wrong columns when a query leaves some out. #}
{% macro default__read_csv(path, header, types, separator) -%}
    {#- DuckDB would round 1.5 into a column of whole numbers, so those are read with their fractions. #}
    {%- set read_as = {'int': 'double', 'bigint': 'decimal(28, 9)'} -%}
    (select
        {%- for name, declared in types.items() %}
        {%- set column, type = shelfcast.quoted(name), declared.rstrip('?') %}
        {%- set whole_number -%}
            case when {{ column }} is not distinct from try_cast({{ column }} as {{ type }}) then cast({{ column }} as {{ type }})
            else error(concat(
                {{ shelfcast.literal('Shelfcast: ' ~ path ~ ', column "' ~ name ~ '": "') }}, {{ column }},
                '" cannot be read as {{ type }}. Correct that line and run again.'
            )) end
        {%- endset %}
        {%- set value = whole_number if type in read_as else column %}
        {% if declared.endswith('?') %}{{ value }}
        {%- elif type == 'string' %}coalesce({{ value }}, '')
        {%- else %}coalesce({{ value }}, error({{ shelfcast.literal(
            'Shelfcast: ' ~ path ~ ': column "' ~ name ~ '" has an empty value. Fill it in, or remove its line.'
        ) }}))
        {%- endif %} as {{ column }}{{ "," if not loop.last }}
        {%- endfor %}
    from read_csv(
        {{ shelfcast.literal(path) }}, header = true, auto_detect = false, delim = '{{ separator }}',
        quote = '"', escape = '"', dateformat = '%Y-%m-%d', hive_partitioning = false,
        columns = {
            {%- for name in header %}
            {%- set type = types.get(name, 'string').rstrip('?') -%}
            {{ shelfcast.literal(name or loop.index) }}: '{{ read_as.get(type, type) }}'{{ ", " if not loop.last }}
            {%- endfor -%}
        }
    ))
{%- endmacro %}
