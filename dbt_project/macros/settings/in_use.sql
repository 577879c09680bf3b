{# Whether a family of features is part of this build. #}
{% macro uses(family) %}
    {{ return(family in shelfcast.settings().families) }}
{% endmacro %}


{#
    Opens a feature model: switches it off unless its family is in use, and returns the settings.
    It is a table, because on large data one query cannot hold the windows and joins of every family in memory.
#}
{% macro family(name, also_for=none) %}
    {% set settings = shelfcast.settings() %}
    {% do config(enabled=name in settings.families or also_for in settings.families, materialized='table') %}
    {{ return(settings) }}
{% endmacro %}


{# Whether a staging model is part of this build. #}
{% macro staged(staging, table=none) %}
    {% set settings = shelfcast.settings() %}
    {{ return(settings.staging == staging and (table is none or table in settings.tables)) }}
{% endmacro %}


{# The macro that gives a source's settings: one of ours, or else one in the user's own project. #}
{% macro source_macro(dataset) %}
    {% set name = dataset ~ '_settings' %}
    {{ return(shelfcast[name] if name in shelfcast else context.get(name)) }}
{% endmacro %}


{# Our own sources name their package, because a host project may have a model of the same name. #}
{% macro staging_ref(table) %}
    {% set staging = shelfcast.settings().staging %}
    {% set name = 'stg_' ~ staging ~ '__' ~ table %}
    {{ return(ref('shelfcast', name) if (staging ~ '_settings') in shelfcast else shelfcast.users_ref(name)) }}
{% endmacro %}
