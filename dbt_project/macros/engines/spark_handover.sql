{#
    The trainer does not speak to Spark. A build there ends by writing the tables that the trainer reads as Parquet,
    and last of all their build_log. It is all SQL, so that it works over any of dbt-spark's connections.
#}
{% macro spark__close_build_log(results) %}
    {% set finished = {} %}
    {% for result in results %}{% do finished.update({result.node.unique_id: result.status | string}) %}{% endfor %}
    {% set statuses = {} %}
    {% for id, node in shelfcast.logged_nodes().items() if node.resource_type == 'model' or id in finished %}
        {% do statuses.update({id: finished.get(id, 'left out')}) %}
    {% endfor %}

    {% set handed = [] %}
    {% if results and not statuses.values() | reject('in', ['success', 'pass', 'warn']) | list %}
        {% for id in statuses if id.startswith('model.') and shelfcast.trainer_reads(graph.nodes[id]) %}
            {% set node = graph.nodes[id] %}
            {# Sorted files let the trainer skip to one horizon. #}
            {% set order = ' sort by horizon, origin' if node.name == 'feature_rows' else '' %}
            {% do shelfcast.write_parquet(node.name, 'select * from ' ~ node.relation_name ~ order) %}
            {% do handed.append(id) %}
        {% endfor %}
    {% endif %}
    {% do shelfcast.write_handover_log(statuses, handed) %}
{% endmacro %}


{% macro spark__open_build_log() %}
    {% do shelfcast.write_handover_log({'model.shelfcast.feature_rows': 'unfinished'}) %}
{% endmacro %}


{# The trainer's tables are made in DuckDB, once the marts have been handed over. #}
{% macro spark__create_trainer_tables() %}
{% endmacro %}


{% macro trainer_reads(node) %}
    {% set layer = node.path.replace('\\', '/').split('/')[0] %}
    {% if node.name.startswith('features_') %}
        {# The categories of a feature that varies by horizon are listed from its own model. #}
        {% set relation = api.Relation.create(schema=node.schema, identifier=node.alias) %}
        {% set types = shelfcast.column_types(relation) %}
        {% do types.pop('place', none) %}
        {{ return('string' in types.values() and ('horizon' in types or 'period' in types or 'slot' in types)) }}
    {% endif %}
    {{ return(
        layer == 'contract' or (layer == 'marts' and node.name != 'target_features')
        or node.name in ('training_budget', 'origins', 'price_spans', 'total_members', 'override_rows', 'override_cells')
        or node.name.endswith(('__requests', '__calendar'))
    ) }}
{% endmacro %}


{% macro write_handover_log(statuses, handed=[]) %}
    {% set query %}
        select * from values
        {% for id, status in statuses.items() %}
            {% set node = graph.nodes[id] %}
            ('{{ id }}', '{{ node.name }}', {{ shelfcast.literal(node.path) }}, '{{ status }}', {{ id in handed }}){{ ',' if not loop.last }}
        {% endfor %}
        as nodes (node, name, path, status, is_handed_over)
    {% endset %}
    {% do shelfcast.write_parquet('build_log', query) %}
{% endmacro %}


{% macro write_parquet(name, query) %}
    {% set folder = env_var('SHELFCAST_SPARK_DIR', 'target/spark') ~ '/handover/' ~ name %}
    {% do run_query('insert overwrite directory ' ~ shelfcast.literal(folder) ~ ' using parquet ' ~ query) %}
{% endmacro %}
