{# A digest of what decides which models are enabled: whether each setting is on, and what these few hold. #}
{% macro model_switches() %}
    {% set by_value = ['staging', 'tables', 'families', 'plans', 'planned', 'strategies', 'forecast_rows'] %}
    {% set settings = shelfcast.settings() %}
    {% set switched_on = settings.items() | selectattr(1) | map('first') | sort %}
    {{ return(local_md5(tojson([switched_on, settings.items() | selectattr(0, 'in', by_value) | sort]))) }}
{% endmacro %}


{#
    dbt's partial parse does not know of a macro that is found by name, such as a user's `till_settings`, and a package
    cannot turn it off. So the model `settings` keeps what it was parsed for, and a build stops if that has changed.
#}
{% macro check_parse() %}
    {% set macro_name = shelfcast.settings().dataset ~ '_settings' %}
    {% set parsed_for = graph.nodes['model.shelfcast.settings'].config.meta.parsed_for %}
    {% if macro_name not in shelfcast and parsed_for != shelfcast.model_switches() %}
        {% do shelfcast.refuse('the macro ' ~ macro_name ~ ' has changed, which dbt\'s partial parse does not notice. '
            ~ 'Run `dbt build --no-partial-parse` once, or put `partial_parse: false` under `flags` in dbt_project.yml.') %}
    {% endif %}
{% endmacro %}
