{#
    dbt builds a model under another name, renames the old one and the new one, and drops the old one. On small data
    that takes longer than the query. DuckDB does the same in one statement of a transaction.
    dbt uses these two only where Shelfcast is the root project, and its own where Shelfcast is a package.
    SHELFCAST_PLAIN_DBT, or a version of dbt that is not known here, hands every SQL model back to dbt.
#}
{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% if model.language == 'sql' %}{{ return(shelfcast.create_or_replace('table', dbt.materialization_table_duckdb)) }}{% endif %}

    {# dbt runs a Python model only from the materialization itself, so this cannot be handed to the built-in one. #}
    {% set relation = this.incorporate(type='table') %}
    {% set draft = make_intermediate_relation(relation) %}
    {% do drop_relation_if_exists(load_cached_relation(draft)) %}
    {% do run_hooks(pre_hooks, inside_transaction=false) %}
    {% do run_hooks(pre_hooks, inside_transaction=true) %}
    {% call statement('main', language='python') -%}
        {{- create_table_as(false, draft, compiled_code, 'python') }}
    {%- endcall %}
    {% do drop_relation_if_exists(load_cached_relation(this)) %}
    {% do adapter.rename_relation(draft, relation) %}
    {% do create_indexes(relation) %}
    {% do run_hooks(post_hooks, inside_transaction=true) %}
    {% do persist_docs(relation, model) %}
    {% do adapter.commit() %}
    {% do run_hooks(post_hooks, inside_transaction=false) %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}


{% materialization view, adapter='duckdb' %}
    {{ return(shelfcast.create_or_replace('view', dbt.materialization_view_default)) }}
{% endmaterialization %}


{% macro create_or_replace(kind, built_in) %}
    {% set relation, existing = this.incorporate(type=kind), load_cached_relation(this) %}
    {% set extras = model.config.items() | selectattr(0, 'in', ['grants', 'persist_docs', 'indexes', 'sql_header']) | selectattr(1) | list %}
    {% set is_plain = model.package_name == 'shelfcast' and not extras and not model.config.contract.enforced %}
    {% set is_switched_off = env_var('SHELFCAST_PLAIN_DBT', '') or not dbt_version.startswith('1.11.') %}
    {% if is_switched_off or not is_plain or (existing and existing.type != kind) %}{{ return(built_in()) }}{% endif %}

    {% do run_hooks(pre_hooks, inside_transaction=false) %}
    {% do run_hooks(pre_hooks, inside_transaction=true) %}
    {% call statement('main') %}
        create or replace {{ kind }} {{ relation }} as (
            {{ compiled_code }}
        )
    {% endcall %}
    {% do run_hooks(post_hooks, inside_transaction=true) %}
    {% do adapter.commit() %}
    {% do run_hooks(post_hooks, inside_transaction=false) %}
    {{ return({'relations': [relation]}) }}
{% endmacro %}
