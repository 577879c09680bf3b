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


{% macro staging_ref(table) %}
    {{ return(ref('shelfcast', 'stg_' ~ shelfcast.settings().staging ~ '__' ~ table)) }}
{% endmacro %}
