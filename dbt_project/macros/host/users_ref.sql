{#
    A model or seed of the user's, which may lie in their project or in another of their packages.
    dbt warns when a package reads the root project without naming it. `graph` is empty while dbt parses, so the
    parser's own list says what the root project has. Where that cannot be seen, the warning is all that is lost.
#}
{% macro users_ref(name) %}
    {% set nodes = ref.manifest.nodes if ref.manifest is defined else {} %}
    {% for kind in ['model', 'seed', 'snapshot'] if kind ~ '.' ~ project_name ~ '.' ~ name in nodes %}
        {{ return(ref(project_name, name)) }}
    {% endfor %}
    {{ return(ref(name)) }}
{% endmacro %}
