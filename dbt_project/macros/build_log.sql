{#
    build_log has a row for each of our models and tests. The trainer refuses marts that are half built,
    and the recursive strategy runs the compiled SQL again.
#}
{% macro build_log() %}
    {% set node = graph.nodes['model.shelfcast.settings'] %}
    {{ return(api.Relation.create(database=node.database, schema=node.schema, identifier='build_log')) }}
{% endmacro %}


{% macro logged_nodes() %}
    {% set nodes = {} %}
    {% for id, node in graph.nodes.items() if node.resource_type in ('model', 'test') and node.config.materialized != 'ephemeral' %}
        {% if node.package_name == 'shelfcast' or node.name.startswith('features_') %}
            {% do nodes.update({id: node}) %}
        {% endif %}
    {% endfor %}
    {{ return(nodes) }}
{% endmacro %}


{# An ephemeral model is part of its reader's SQL, so what it reads is read by that. #}
{% macro built_parents(node) %}
    {% set parents = node.depends_on.nodes | list %}
    {% for id in node.depends_on.nodes if id in graph.nodes and graph.nodes[id].config.materialized == 'ephemeral' %}
        {% do parents.extend(shelfcast.built_parents(graph.nodes[id])) %}
    {% endfor %}
    {{ return(parents) }}
{% endmacro %}


{% macro start_build() %}
    {% if shelfcast.building() %}
        {% do shelfcast.check_parse() %}
        {{ adapter.dispatch('open_build_log', 'shelfcast')() }}
    {% endif %}
{% endmacro %}


{% macro finish_build(results) %}
    {% if shelfcast.building() %}
        {% do shelfcast.check_reach(results) %}
        {{ adapter.dispatch('close_build_log', 'shelfcast')(results) }}
    {% endif %}
{% endmacro %}


{# DuckDB's log. Spark's is in engines/spark_handover.sql. #}
{% macro default__open_build_log() %}
    {% set settings, log, nodes = shelfcast.settings(), shelfcast.build_log(), shelfcast.logged_nodes() %}
    {% set selected = nodes | select('in', selected_resources) | list %}
    {% if selected %}
        {% if settings.memory_limit %}set memory_limit = {{ shelfcast.literal(settings.memory_limit) }};{% endif %}
        {# The commands always set this variable. It never raises what a profile has chosen. #}
        {% set threads = env_var('OMP_NUM_THREADS', '').split(',')[0] | int %}
        {% if threads > 0 %}set threads = least(current_setting('threads'), {{ threads }});{% endif %}
        create schema if not exists {{ log.without_identifier() }};
        create table if not exists {{ log }} (
            node varchar, name varchar, path varchar, relation varchar, materialized varchar,
            parents varchar[], status varchar, finished_at double, compiled_sql varchar
        );
        {# Models that this build leaves out are of no use beside those of other settings. #}
        {% set digests = log.incorporate(path={'identifier': 'build_settings'}) %}
        {% set digest = local_md5(tojson(settings.items() | rejectattr(0, 'in', ['given', 'given_as_flags', 'set_by', 'import_dir']) | list) ~ target.name) %}
        create table if not exists {{ digests }} (digest varchar);
        update {{ log }} set status = 'of other settings'
        where node like 'model.%' and exists (select 1 from {{ digests }} where digest <> '{{ digest }}');
        create or replace table {{ digests }} as select '{{ digest }}' as digest;
        {# A test's verdict is void once its model is built again. #}
        delete from {{ log }}
        where node in {{ selected }} or node not in {{ nodes | list }}
            or (node like 'test.%' and list_has_any(parents, {{ selected }}));
        insert into {{ log }} (node, name, status) values
        {% for id in selected %}('{{ id }}', '{{ nodes[id].name }}', 'unfinished'){{ ',' if not loop.last }}{% endfor %};
    {% endif %}
{% endmacro %}


{% macro default__close_build_log(results) %}
    {% set log, nodes = shelfcast.build_log(), shelfcast.logged_nodes() %}
    {% set ours = results | selectattr('node.unique_id', 'in', nodes) | list %}
    {% if ours %}
        delete from {{ log }} where node in {{ ours | map(attribute='node.unique_id') | list }};
        insert into {{ log }} values
        {% for result in ours %}
            {% set node = result.node %}
            {# dbt's times are UTC with no zone. Taken as local, they would jump when the clocks change. #}
            {% set finished = result.timing and result.timing[-1].completed_at %}
            (
                '{{ node.unique_id }}', '{{ node.name }}', {{ shelfcast.literal(node.path) }},
                {{ shelfcast.literal(node.relation_name) }}, '{{ node.config.materialized }}',
                {{ shelfcast.built_parents(node) }}, '{{ result.status }}',
                {{ finished.replace(tzinfo=modules.pytz.utc).timestamp() if finished else 'null' }},
                {{ shelfcast.literal(node.compiled_code if node.resource_type == 'model' else '') }}
            ){{ ',' if not loop.last }}
        {% endfor %};
        {{ shelfcast.leave_note(log) }}
    {% endif %}
{% endmacro %}
