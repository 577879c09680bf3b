{# Whether the reporting models use this name for a column of their own. #}
{% macro is_reserved(name) %}
    {% set reserved = [
        'run_id', 'series_key', 'place', 'period', 'origin', 'target_period', 'horizon', 'actual', 'forecast',
        'is_forecast', 'on_promo', 'selling_price', 'recent_units', 'forecast_units', 'expected_change',
        'holdout_actual', 'holdout_forecast', 'holdout_error', 'total',
    ] %}
    {{ return(name | lower in reserved or modules.re.fullmatch('p[0-9]+(_[0-9]+)?', name) is not none) }}
{% endmacro %}


{# Keys and attributes as {column: published name}. A reserved name gets a suffix. #}
{% macro published_names() %}
    {% set settings, names = shelfcast.settings(), {} %}
    {% set series = ref('shelfcast', 'series') %}
    {% for column in (settings.key_columns + shelfcast.attribute_columns_of(series)) | unique %}
        {% set is_key = column in settings.key_columns %}
        {% set name = settings.series[settings.key_columns.index(column)] | string if is_key else column[5:] %}
        {% do names.update({column: name ~ ('_key' if is_key else '_attribute') if shelfcast.is_reserved(name) else name}) %}
    {% endfor %}
    {{ return(names) }}
{% endmacro %}


{# The columns that are known ahead, as {column: published name}. A name that is taken gets a suffix. #}
{% macro published_known_names() %}
    {% set names, known = {}, shelfcast.settings().known_columns %}
    {% set taken = shelfcast.published_names().values() | map('lower') | list if known else [] %}
    {% for column, name in known.items() %}
        {% do names.update({column: name ~ '_known' if shelfcast.is_reserved(name | string) or name | lower in taken else name | string}) %}
        {% do taken.append(names[column] | lower) %}
    {% endfor %}
    {{ return(names) }}
{% endmacro %}


{# The keys and attributes of `series`, each followed by a comma. #}
{% macro published_attributes() %}
    {%- for column, name in shelfcast.published_names().items() %}
    series.{{ column }} as {{ shelfcast.quoted(name) }},
    {%- endfor %}
{%- endmacro %}


{# The published names to roll up by. One with very many values would only repeat the series. #}
{% macro rollup_attributes() %}
    {% set names, few = shelfcast.published_names(), [] %}
    {% set columns = shelfcast.column_types(ref('shelfcast', 'series')) %}
    {# `dbt compile` may find the series not yet built, or built with other keys. #}
    {% if not names | reject('in', columns) | list %}
        {% set query %}
            select {% for column in names %}approx_count_distinct({{ column }}), {% endfor %}
            from {{ ref('shelfcast', 'series') }}
        {% endset %}
        {% set counts = run_query(query)[0] %}
        {% for name in names.values() %}
            {% if counts[loop.index0] <= shelfcast.settings().rollup_values %}{% do few.append(name) %}{% endif %}
        {% endfor %}
    {% endif %}
    {{ return(few) }}
{% endmacro %}


{# The columns `attribute` and `value` of a query that ends in `group by each_attribute()`. #}
{% macro attribute_and_value(names) -%}
    {%- for column, otherwise in [('attribute', 'total'), ('value', 'all')] %}
    case
        {%- for name in names %}
        when grouping({{ shelfcast.quoted(name) }}) = 0
            then {{ shelfcast.literal(name) if column == 'attribute' else 'coalesce(cast(' ~ shelfcast.quoted(name) ~ " as string), '(none)')" }}
        {%- endfor %}
        when true then '{{ otherwise }}'
    end as {{ column }},
    {%- endfor %}
{%- endmacro %}


{% macro each_attribute(names) -%}
    grouping sets ({% for name in names %}({{ shelfcast.quoted(name) }}), {% endfor %}())
{%- endmacro %}


{# History ends where the live forecast starts, even if a later build has taken in more. #}
{% macro history_end() -%}
    (
        select max(periods.period)
        from {{ ref('shelfcast', 'periods') }} as periods
        cross join {{ ref('shelfcast', 'timeline') }} as timeline
        cross join (select max(origin) as origin from {{ shelfcast.trainer_table('forecasts') }}) as live
        where periods.period <= timeline.cutoff and periods.label <= coalesce(live.origin, periods.label)
    )
{%- endmacro %}
