{# Whether the target is one of the user's, and not one of the two in Shelfcast's own profiles.yml. #}
{% macro is_users_target() %}
    {{ return(target.profile_name != 'shelfcast' or target.name not in ['duckdb', 'spark']) }}
{% endmacro %}


{# What a later build needs to reach the same marts. It is stored among the settings, and so with every run. #}
{% macro build_profile() %}
    {% set profile, folder = {}, invocation_args_dict.get('profiles_dir') %}
    {% if shelfcast.is_users_target() %}
        {% do profile.update({'dbt_target': target.name}) %}
        {% if folder and folder != invocation_args_dict.project_dir %}{% do profile.update({'profiles_dir': folder}) %}{% endif %}
    {% endif %}
    {{ return(profile) }}
{% endmacro %}


{# Tells `python -m train` where this target's marts are. python/train/build/build_note.py reads it. #}
{% macro leave_note(log) %}
    {% set folder = invocation_args_dict.get('target_path') or 'target' %}
    {% set folder = folder if modules.re.match('[/\\\\]|.:', folder) else invocation_args_dict.project_dir ~ '/' ~ folder %}
    {% set file = folder ~ '/shelfcast.' ~ modules.re.sub('\\W', '_', target.name) ~ '.json' %}
    copy (
        select
            {{ 'path' if shelfcast.is_users_target() else 'null' }} as database,
            {{ shelfcast.literal(log.schema) }} as schema,
            {{ shelfcast.literal(target.name) }} as target,
            [{% for name in shelfcast.downstream_tables() %}{{ shelfcast.literal(name) }}, {% endfor %}] as downstream
        from duckdb_databases()
        where database_name = {{ shelfcast.literal(log.database) }}
    ) to {{ shelfcast.literal(file) }};
{% endmacro %}


{# The user's tables and snapshots that read the trainer's tables. A view needs no refreshing. #}
{% macro downstream_tables() %}
    {% set readers = {} %}
    {% for id, node in graph.nodes.items() if node.resource_type in ['model', 'snapshot'] %}
        {% for parent in node.depends_on.nodes %}{% do readers.setdefault(parent, []).append(id) %}{% endfor %}
    {% endfor %}
    {% set reached = {} %}
    {% for table in shelfcast.trainer_sources() %}{% do shelfcast.add_readers(table.unique_id, readers, reached) %}{% endfor %}
    {% set theirs = reached.values() | rejectattr('package_name', '==', 'shelfcast') %}
    {{ return(theirs | rejectattr('config.materialized', 'in', ['view', 'ephemeral']) | map(attribute='name') | sort) }}
{% endmacro %}


{% macro add_readers(parent, readers, reached) %}
    {% for id in readers.get(parent, []) if id not in reached %}
        {% do reached.update({id: graph.nodes[id]}) %}
        {% do shelfcast.add_readers(id, readers, reached) %}
    {% endfor %}
{% endmacro %}
