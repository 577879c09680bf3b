{# Spark SQL takes a reader's options only in a view's definition. Returns the name of a temporary one. #}
{% macro spark_reader(format, path, options, columns=[]) %}
    {% set name = 'file_' ~ local_md5([format, path, options] | string) %}
    {% set unglobbed = modules.re.sub('([*?{}\\[\\]\\\\])', '\\\\\\1', path) %}
    {% set query %}
        create or replace temporary view {{ name }} {{ '(' ~ columns | join(' string, ') ~ ' string)' if columns }}
        using {{ format }} options (
            {%- for option, value in options.items() %}{{ option }} {{ shelfcast.literal(value) }}, {% endfor -%}
            path {{ shelfcast.literal(unglobbed) }}
        )
    {% endset %}
    {% do run_query(query) %}
    {{ return(name) }}
{% endmacro %}


{% macro spark__parquet_file(path) -%}
    parquet.{{ shelfcast.quoted(path) }}
{%- endmacro %}


{% macro spark__file_exists(path) %}
    {% set folder, name = path.rsplit('/', 1) %}
    {% set files = shelfcast.spark_reader('binaryFile', folder, {'pathGlobFilter': name}) %}
    {{ return(run_query('select path from ' ~ files) | length > 0) }}
{% endmacro %}


{# A scan of several blocks may start with any of them. #}
{% macro spark__select_first_line(path) %}
    select concat('>', value) from {{ shelfcast.spark_reader('text', path, {}) }}
    where input_file_block_start() = 0 limit 1
{% endmacro %}


{# Spark turns a value that does not fit into NULL, so the file is read as text and every cast is checked. #}
{% macro spark__read_csv(path, header, types, separator) -%}
    {%- set fields = [] %}
    {%- for name in header %}{% do fields.append('field_' ~ loop.index0) %}{% endfor %}
    {%- set lines = shelfcast.spark_reader('csv', path, {
        'header': 'true', 'sep': separator, 'escape': '"', 'columnPruning': 'false',
        'mode': 'PERMISSIVE', 'columnNameOfCorruptRecord': 'broken_line',
    }, fields + ['broken_line']) %}
    {#- What Spark's casts would let through: a date without its day, and Java's 1d and 1f. #}
    {%- set day = '^ *[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}' %}
    {%- set number = '(?i)^(?!.*[0-9.][df] *$)' %}
    {%- set shapes = {'date': day ~ ' *$', 'timestamp': day, 'double': number, 'float': number} -%}
    (
        select
            {%- for name, declared in types.items() %}
            {%- set field, type = 'field_' ~ header.index(name), declared.rstrip('?') %}
            {% if type == 'string' -%}
                {{ field if declared.endswith('?') else 'coalesce(' ~ field ~ ", '')" }}
            {%- else -%}
                {{ 'case when ' ~ field ~ ' is not null then ' if declared.endswith('?') }}coalesce(
                    try_cast({{ "if(%s rlike '%s', %s, null)" % (field, shapes[type], field) if type in shapes else field }} as {{ type }}),
                    {{ shelfcast.spark_refusal(path ~ ', column "' ~ name ~ '": ', field, 'cannot be read as ' ~ type) }}
                ){{ ' end' if declared.endswith('?') }}
            {%- endif %} as {{ shelfcast.quoted(name) }}{{ ',' if not loop.last }}
            {%- endfor %}
        from {{ lines }}
        where if(
            broken_line is null, true,
            {{ shelfcast.spark_refusal(path ~ ': the line ', 'broken_line', 'does not have ' ~ header | length ~ ' fields') }}
        )
    )
{%- endmacro %}


{# Stops a query. The blank line parts the message from the stack that Spark adds. #}
{% macro spark_refusal(place, text, cause) -%}
    raise_error(concat(
        {{ shelfcast.literal('Shelfcast: ' ~ place ~ '"') }}, left({{ 'coalesce(' ~ text ~ ", '')" }}, 120),
        '" {{ cause }}. Correct that line and run again.\n\n'
    ))
{%- endmacro %}


{# Spark cannot run sales_import. It reads the sample as it is, and other files once Python has imported them. #}
{% macro spark_input(settings, kind, file, imported) %}
    {% if not shelfcast.building() %}{{ return(shelfcast.parquet_file(imported)) }}{% endif %}
    {% if not (settings.given.get('sales') or settings.given.get('sales_model') or settings.given.get(kind ~ '_file')) %}
        {{ return(shelfcast.sample_file(file)) }}
    {% elif not shelfcast.file_exists(imported) %}
        {% do shelfcast.refuse(file ~ ' is not imported yet. Run `python -m train import` before a build on Spark.') %}
    {% endif %}
    {{ return(shelfcast.parquet_file(imported)) }}
{% endmacro %}


{# On Spark, a view cannot outlive the temporary one that reads its file. #}
{% macro spark__view_over_files() %}
    {{ return('table') }}
{% endmacro %}
