{#
    A table that the training run saved beside its models, or none. `predict` names the models' folder.
    It is no var, which a workspace's older models would refuse. Another edition of the SQL may mean other things by them.
#}
{% macro saved_table(name) %}
    {% set models = env_var('SHELFCAST_SAVED_MODELS', '') if execute else '' %}
    {% set path = models ~ '/baseline_' ~ shelfcast.sql_edition() ~ '/' ~ name ~ '.parquet' %}
    {{ return(shelfcast.parquet_file(path) if models and shelfcast.file_exists(path) else none) }}
{% endmacro %}


{# Whether this build has saved seasons to choose, and no model of the user's needs the years of rows that they lack. #}
{% macro can_reuse_seasons() %}
    {% set settings = shelfcast.settings() %}
    {% set needed = ['series', 'seasons', 'steps', 'growth'] %}
    {% do needed.extend((['total_members'] if settings.has_totals else []) + (['events'] if settings.has_events else [])) %}
    {% do needed.extend(['likes'] if settings.has_likes else []) %}
    {% for name in needed if not shelfcast.saved_table(name) %}{{ return(false) }}{% endfor %}

    {% set cut_short = shelfcast.prefixed('model.shelfcast.', ['bucket_demand', 'steps', 'own_seasons', 'seasons', 'growth']) %}
    {% for node in graph.nodes.values() if node.resource_type == 'model' and node.fqn[:2] != ['shelfcast', 'baseline'] %}
        {% if node.depends_on.nodes | select('in', cut_short) | list %}{{ return(false) }}{% endif %}
    {% endfor %}
    {{ return(true) }}
{% endmacro %}
