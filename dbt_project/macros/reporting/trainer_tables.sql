{# A table that the trainer writes. It lies beside our models, whatever schema a host project gives them. #}
{% macro trainer_table(name) %}
    {{ return(source('trainer', name).incorporate(path={'database': this.database, 'schema': this.schema})) }}
{% endmacro %}


{#
    Creates the trainer's tables empty before the first training, and empties those of another source.
    A build of the user's models alone leaves them as they are, whatever its settings.
#}
{% macro prepare_trainer_tables() %}
    {% if shelfcast.building() %}
        {% set log = shelfcast.build_log() %}
        {% set builds_ours = shelfcast.logged_nodes() | select('in', selected_resources) | list %}
        {% if builds_ours or not adapter.get_relation(log.database, log.schema, 'runs') %}
            {{ adapter.dispatch('create_trainer_tables', 'shelfcast')() }}
        {% endif %}
    {% endif %}
{% endmacro %}

{% macro default__create_trainer_tables() %}
    {% set settings, place = shelfcast.settings(), shelfcast.build_log().without_identifier() %}
    {% set create = 'create table if not exists' if shelfcast.live_run_fits(settings, place) else 'create or replace table' %}
    create schema if not exists {{ place }};
    {% for table in shelfcast.trainer_sources() %}
        {{ create }} {{ place }}.{{ table.name }} (
            {% for name, column in table.columns.items() %}
                "{{ name }}" {{ 'int' if column.data_type == 'date' and settings.grain == 'number' else column.data_type }},
            {% endfor %}
        );
    {% endfor %}
{% endmacro %}


{% macro trainer_sources() %}
    {{ return(graph.sources.values() | selectattr('package_name', '==', 'shelfcast') | selectattr('source_name', '==', 'trainer') | list) }}
{% endmacro %}


{# Whether the live run is of the source being built. #}
{% macro live_run_fits(settings, place) %}
    {% if adapter.get_relation(place.database, place.schema, 'runs') %}
        {% for row in run_query('select settings from ' ~ place ~ '.runs where is_live') %}
            {% set live = fromjson(row[0]) %}
            {% for name in shelfcast.settings_that('source') if live[name] != settings[name] %}{{ return(false) }}{% endfor %}
            {{ return(true) }}
        {% endfor %}
    {% endif %}
    {{ return(false) }}
{% endmacro %}


{# These columns and whichever quantiles the run has, which need not be those of this build. #}
{% macro with_quantiles(relation, names) -%}
    {{ relation }}.* similar to '{{ names | join("|") }}|p[0-9]+(_[0-9]+)?'
{%- endmacro %}
