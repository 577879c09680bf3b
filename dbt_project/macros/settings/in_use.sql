{# Whether a family of features is part of this build. #}
{% macro uses(family) %}
    {{ return(family in shelfcast.settings().families) }}
{% endmacro %}


{# Whether a staging model is part of this build. #}
{% macro staged(staging, table=none) %}
    {% set s = shelfcast.settings() %}
    {{ return(s.staging == staging and (table is none or table in s.tables)) }}
{% endmacro %}


{% macro staging_ref(table) %}
    {{ return(ref('shelfcast', 'stg_' ~ shelfcast.settings().staging ~ '__' ~ table)) }}
{% endmacro %}
