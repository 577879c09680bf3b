{# The settings of saved models from before the defaults changed. `predict` hands them over, and they stand in for the defaults. #}
{% macro saved_settings() %}
    {{ return(fromjson(env_var('SHELFCAST_SAVED_SETTINGS', '{}'))) }}
{% endmacro %}
