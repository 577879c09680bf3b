{# Stops the build. The trainer shows the user what follows the prefix. #}
{% macro refuse(message) %}
    {% do exceptions.raise_compiler_error('Shelfcast: ' ~ message) %}
{% endmacro %}


{# Stops the build with the first message that a query returns, if it returns any. #}
{% macro refuse_rows(query) %}
    {% if shelfcast.building() %}
        {% for row in run_query('select * from (' ~ query ~ ') as messages order by 1 limit 1') %}
            {% do shelfcast.refuse(row[0]) %}
        {% endfor %}
    {% endif %}
{% endmacro %}


{# Stops the build when an attribute file lists a key twice, which would double its series. #}
{% macro refuse_repeats(relation, columns, file, advice='') %}
    {% set query %}
        select concat(
            {{ shelfcast.literal(file ~ ': ' ~ columns | join(', ') ~ ' ') }}, concat_ws(', ', {{ columns | join(', ') }}),
            ' is listed ', count(*), {{ shelfcast.literal(' times. Keep one row for it' ~ advice ~ '.') }}
        )
        from {{ relation }}
        group by {{ columns | join(', ') }}
        having count(*) > 1
    {% endset %}
    {% do shelfcast.refuse_rows(query) %}
{% endmacro %}


{# False while dbt only parses, compiles or lints, when upstream tables may not exist. #}
{% macro building() %}
    {{ return(execute and flags.WHICH in ('build', 'run', 'retry')) }}
{% endmacro %}
