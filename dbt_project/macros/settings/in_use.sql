{# Whether a family of features is part of this build. #}
{% macro uses(family) %}
    {{ return(family in shelfcast.settings().families) }}
{% endmacro %}


{#
    Opens a feature model: switches it off unless its family is in use, and returns the settings.
    Listed rows run to many millions of series. As views, their windows would all be held in memory by one query.
#}
{% macro family(name, also_for=none, materialized='view') %}
    {% set settings = shelfcast.settings() %}
    {% do config(
        enabled=name in settings.families or also_for in settings.families,
        materialized='table' if settings.forecast_rows == 'listed' else materialized,
    ) %}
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
    {{ return(ref('shelfcast', name) if (staging ~ '_settings') in shelfcast else ref(name)) }}
{% endmacro %}
