{#
    The inputs of one kind (sales, attributes, plans, events, drivers or holidays): the user's own models, or the
    Parquet files that sales_import has written. Each has `name`, `table` for a from clause, and `types` by column.
#}
{% macro sales_inputs(settings, kind) %}
    {% set models = settings.get(kind ~ '_model') or [] %}
    {% set files = settings[kind if kind in ['sales', 'holidays'] else kind ~ '_file'] or [] %}
    {% set inputs = [] %}
    {% for name in ([models] if models is string else models) %}
        {% set relation = shelfcast.users_ref(name) %}
        {% if shelfcast.building() and relation.is_cte %}
            {% do shelfcast.refuse(name ~ ' is ephemeral, so its columns cannot be read. Materialize it as a view or a table.') %}
        {% endif %}
        {% set exists = shelfcast.building() or (execute and not relation.is_cte and load_relation(relation) is not none) %}
        {% do inputs.append(shelfcast.described_input(settings, kind, name, relation, exists)) %}
    {% endfor %}
    {% if files and not models %}
        {% if target.type == 'duckdb' and not env_var('SHELFCAST_IMPORTED', '') %}{% do ref('shelfcast', 'sales_import') %}{% endif %}
        {% for name in ([files] if files is string or kind != 'attributes' else files) %}
            {% set path = settings.import_dir ~ '/' ~ kind ~ ('_' ~ loop.index if kind == 'attributes' else '') ~ '.parquet' %}
            {% set table = shelfcast.spark_input(settings, kind, name, path) if target.type == 'spark' else shelfcast.parquet_file(path) %}
            {% set exists = shelfcast.building() or (execute and shelfcast.file_exists(path)) %}
            {% do inputs.append(shelfcast.described_input(settings, kind, name, table, exists)) %}
        {% endfor %}
    {% endif %}
    {{ return(inputs) }}
{% endmacro %}


{# An input with its columns. `dbt compile` may come before the first build, and then has only the settings to go by. #}
{% macro described_input(settings, kind, name, table, exists) %}
    {% set input = {'name': name, 'table': table, 'types': {}, 'spellings': {}} %}
    {% if exists %}
        {% for column in adapter.get_column_schema_from_query('select * from ' ~ table ~ ' limit 0') %}
            {% do input.types.update({column.name: column.dtype | lower}) %}
        {% endfor %}
    {% elif execute %}
        {% do input.types.update(shelfcast.likely_columns(settings, kind)) %}
        {% do input.update({'table': table ~ ' /* Not built yet, so its columns are assumed. Compile again after a build. */'}) %}
    {% endif %}
    {% for column in input.types %}{% do input.spellings.update({column | lower: column}) %}{% endfor %}
    {{ return(input) }}
{% endmacro %}


{# The columns that the settings lead one to expect in an input of this kind, as {name: type}. #}
{% macro likely_columns(settings, kind) %}
    {% set plans = [settings.promo, settings.price, settings.open] + settings.known %}
    {% set facts = [settings.weight, settings.unit_value, settings.stock, settings.launch, settings.end] + settings.order_columns.values() | list %}
    {% set labels = [settings.place, settings.like, settings.supplier, settings.name] + settings.attributes + settings.categories %}
    {% set has_plans = settings.plans_file or settings.plans_model %}
    {% set has_attributes = settings.attributes_file or settings.attributes_model %}
    {% set texts, others = {
        'sales': (
            settings.series + ([] if has_attributes else labels),
            [settings.date, settings.target] + ([] if has_plans else plans) + ([] if has_attributes else facts),
        ),
        'attributes': (settings.series + labels, facts),
        'plans': (settings.series, [settings.date] + plans),
        'events': (['name', settings.place], [settings.date]),
        'holidays': (['name', 'kind'], ['date']),
        'incoming': (settings.series, ['date', 'units']),
        'overrides': (settings.series + ['reason'], ['date', 'end', 'units', 'factor']),
        'drivers': ([settings.place], [settings.date] + settings.drivers),
    }[kind] %}
    {% set types = {} %}
    {% for name in (texts + others) | select %}{% do types.update({name | string: 'varchar' if name in texts else 'double'}) %}{% endfor %}
    {{ return(types) }}
{% endmacro %}


{# An input's own spelling of the first of these names that it has, or none. #}
{% macro input_column(input, names) %}
    {% for name in ([names] if names is string else names or []) if name and name | lower in input.spellings %}
        {{ return(input.spellings[name | lower]) }}
    {% endfor %}
    {{ return(none) }}
{% endmacro %}


{# A column of an input as a type, or NULL where the input lacks it. #}
{% macro optional_column(input, names, type) -%}
    {%- set name = shelfcast.input_column(input, names) -%}
    cast({{ shelfcast.quoted(name) if name else 'null' }} as {{ type }})
{%- endmacro %}


{% macro required_column(input, names, type) -%}
    {%- set found, wanted = shelfcast.input_column(input, names), names if names is string else names[0] -%}
    {%- if shelfcast.building() and not found -%}
        {%- do shelfcast.refuse(input.name ~ ': no column "' ~ wanted
            ~ '". The columns are: ' ~ input.types | join(', ') ~ '. Correct the setting that names it.') -%}
    {%- endif -%}
    cast({{ shelfcast.quoted(found or wanted) }} as {{ type }})
{%- endmacro %}


{# The columns of `known` and `open`: our name, the user's, their type, and how several values of a period become one. #}
{% macro known_inputs(settings) %}
    {% set inputs = shelfcast.sales_inputs(settings, 'sales') + shelfcast.sales_inputs(settings, 'plans') if settings.known_columns else [] %}
    {% set columns = [] %}
    {% for column, name in settings.known_columns.items() %}
        {% set types = [] %}
        {% for input in inputs if shelfcast.input_column(input, name) %}
            {% do types.append(input.types[shelfcast.input_column(input, name)]) %}
        {% endfor %}
        {% set is_text = column != 'open_share' and types and not (shelfcast.is_number(types[0]) or types[0].startswith('bool')) %}
        {% do columns.append({
            'name': column, 'given_as': name, 'type': 'string' if is_text else 'double', 'summary': 'max' if is_text else 'avg',
        }) %}
    {% endfor %}
    {{ return(columns) }}
{% endmacro %}


{# The period of a column of dates, or of period numbers. #}
{% macro input_period(settings, input, names) -%}
    {%- set column = shelfcast.required_column(input, names, 'int' if settings.grain == 'number' else 'date') -%}
    {{ column if settings.grain == 'number' else shelfcast.to_period(column) }}
{%- endmacro %}


{# The series keys that an input has, as {column of ours: expression}. #}
{% macro input_keys(settings, input) %}
    {% set keys = {} %}
    {% for key in settings.series if not settings.single_series and shelfcast.input_column(input, key) %}
        {% do keys.update({shelfcast.attribute(key): 'coalesce(' ~ shelfcast.optional_column(input, key, 'string') ~ ", '(blank)')"}) %}
    {% endfor %}
    {{ return(keys) }}
{% endmacro %}


{# What an input says about a series, as {column of ours: expression}. With `everything`, unnamed columns count too. #}
{% macro input_facts(settings, input, everything=false) %}
    {% set facts = {} %}
    {% for role, type in dict({}.fromkeys(settings.order_columns, 'double'), weight='double', unit_value='double', stock='double', place='string').items() %}
        {% if shelfcast.input_column(input, settings[role]) %}
            {% do facts.update({role: shelfcast.optional_column(input, settings[role], type)}) %}
        {% endif %}
    {% endfor %}
    {% for role in ['launch', 'end'] if shelfcast.input_column(input, settings[role]) %}
        {% do facts.update({role ~ '_period': shelfcast.input_period(settings, input, settings[role])}) %}
    {% endfor %}
    {% for role in shelfcast.labels(settings) if shelfcast.input_column(input, settings[role]) %}
        {% do facts.update({'label_' ~ role: shelfcast.label_text(input, settings[role])}) %}
    {% endfor %}
    {# The name may be a value of any key that the input has. #}
    {% for column in shelfcast.input_keys(settings, input) if shelfcast.input_column(input, settings.like) %}
        {% do facts.update({'like_' ~ column: shelfcast.like_name(settings, input)}) %}
    {% endfor %}

    {% set spoken_for = (settings.series + settings.order_columns.values() | list + [settings.weight, settings.unit_value, settings.stock, settings.launch, settings.end]) | select | map('lower') | list %}
    {% for name, type in input.types.items() if name | lower not in (settings.series + [settings.like or '']) | map('lower') | list %}
        {% if name | lower in settings.attributes | map('lower') | list or (everything and name | lower not in spoken_for) %}
            {% set column = shelfcast.attribute(name) %}
            {% if column in facts or column in settings.key_columns %}
                {% do shelfcast.refuse(input.name ~ ': column "' ~ name ~ '" differs from another only in punctuation. Rename it.') %}
            {% endif %}
            {% do facts.update({column: shelfcast.optional_column(input, name, 'double' if shelfcast.is_number(type) else 'string')}) %}
        {% endif %}
    {% endfor %}
    {{ return(facts) }}
{% endmacro %}


{# A model has not been through the import, so its dates are checked here, before a grid is built on them. #}
{% macro check_sales_model(settings, sales_lines) %}
    {% set name = shelfcast.literal(settings.sales_model) %}
    {% set faults %}
        select concat({{ name }}, ': ', count(*), ' row(s) have no date. Filter them out.')
        from {{ sales_lines }} where period is null having count(*) > 0
        union all
        select concat({{ name }}, ': the dates run from ', min(sold_on), ' to ', max(sold_on), ', which is over the limit. Filter out the stray ones.')
        from {{ sales_lines }}
        having max(period) - min(period) > {{ {'day': 50 * 366, 'number': 20000}.get(settings.grain) or 50 * (settings.year + 1) }}
        {%- if settings.grain == 'day' %}
        union all
        select concat({{ name }}, ': the dates are a week or a month apart. Set grain to week or month.')
        from {{ sales_lines }}
        having count(distinct period) > 7 and (count(distinct period % 7) = 1 or count(distinct day(sold_on + 1)) = 1)
        {%- endif %}
    {% endset %}
    {% do shelfcast.refuse_rows(faults) %}
{% endmacro %}


{# Stops the build when a setting names a column that none of these inputs has. #}
{% macro check_named_columns(settings, names, inputs) %}
    {% for setting in names if settings[setting] and shelfcast.building() %}
        {% for name in ([settings[setting]] if settings[setting] is string else settings[setting]) %}
            {% if name | lower not in inputs | map(attribute='spellings') | map('list') | sum(start=[]) %}
                {% do shelfcast.refuse(inputs | join(' and ', attribute='name') ~ ': no column "' ~ name ~ '". Correct the setting ' ~ setting ~ '.') %}
            {% endif %}
        {% endfor %}
    {% endfor %}
{% endmacro %}


{% macro check_attribute_keys(settings, input, keys) %}
    {% if settings.attributes_model and shelfcast.building() %}
        {% if not keys %}
            {% do shelfcast.refuse(input.name ~ ': has none of the series keys (' ~ settings.series | join(', ') ~ '). Add one.') %}
        {% endif %}
        {% set columns = [] %}
        {% for key in settings.series if shelfcast.attribute(key) in keys %}{% do columns.append(shelfcast.quoted(key)) %}{% endfor %}
        {% do shelfcast.refuse_repeats(input.table, columns, input.name,
            ', with the sum of its "' ~ settings.stock ~ '"' if shelfcast.input_column(input, settings.stock) else '') %}
    {% endif %}
{% endmacro %}
