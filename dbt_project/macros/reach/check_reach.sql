{#
    A window that reaches past the rows that its model reads is right at most training origins, and wrong at a series'
    first one. In `predict` every origin is a first one, so the build stops. It runs when the build ends, because only
    then does dbt hand over the compiled SQL of a user's models. The build's log then stays unfinished.
#}
{% macro check_reach(results) %}
    {% set settings = shelfcast.settings() %}
    {% set checked = shelfcast.feature_models(settings) %}
    {% set tables, handed_on = {}, {} %}
    {% set table_names = shelfcast.history_limits(settings) | list %}
    {% for node in graph.nodes.values() if node.package_name == 'shelfcast' and node.name in table_names %}
        {% do tables.update({node.relation_name: node.name}) %}
    {% endfor %}

    {# A model finishes after those that it reads, so a user's model in between hands its limit on. #}
    {% for result in results if result.node.unique_id in checked and result.status == 'success' %}
        {% set node = result.node %}
        {% set steps = shelfcast.sql_steps(node.compiled_code, tables) %}
        {% set limits = dict(handed_on, **shelfcast.history_limits(settings, node.name)) %}
        {% set limit = shelfcast.check_steps(node.name, steps, limits) %}
        {% if limit %}
            {% do handed_on.update({node.name: limit}) %}
            {% do tables.update({node.relation_name: node.name}) %}
        {% endif %}
    {% endfor %}
{% endmacro %}


{# The ids of the families in use, and of the feature models and the user's own models that those read. #}
{% macro feature_models(settings) %}
    {% set names = shelfcast.prefixed('features_', settings.families) %}
    {% set ids = graph.nodes.values() | selectattr('name', 'in', names) | map(attribute='unique_id') | list %}
    {% set candidates = [] %}
    {% for id, node in graph.nodes.items() if node.package_name != 'shelfcast' or node.path.startswith('features') %}
        {% do candidates.append(id) %}
    {% endfor %}
    {% for id in ids | list recursive %}
        {% set parents = graph.nodes[id].depends_on.nodes | select('in', candidates) | reject('in', ids) | list %}
        {% do ids.extend(parents) %}
        {% do loop(parents) %}
    {% endfor %}
    {{ return(ids) }}
{% endmacro %}


{#
    How many periods each table holds before the period at which a model reads its windows.
    In a way out, {reach} stands for the reach of the window.
#}
{% macro history_limits(settings, model_name=none) %}
    {# That period is the origin, except in the family that reads a year before it. #}
    {% set age = settings.year if model_name == 'features_last_year' else 0 %}
    {% set raise_memory = 'Shorten the window, or raise the setting "memory" to ' ~ (age ~ ' more than ' if age else '') ~ '{reach}.' %}
    {{ return({
        'history': {'periods': settings.lookback - age, 'cause': 'history holds', 'way_out': raise_memory},
        'group_history': {'periods': settings.lookback - age, 'cause': 'group_history holds', 'way_out': raise_memory},
        'plans_by_period': {
            'periods': shelfcast.plan_lookback(), 'cause': 'plans_by_period holds',
            'way_out': 'Shorten the window, or run it over history, which has promo and price too.',
        },
        'long_run': {'periods': 0, 'cause': 'long_run has rows only at origins, and so holds', 'way_out': 'Run the window over history.'},
    }) }}
{% endmacro %}


{# The periods of plans before a series' first origin: `promos_lately` counts seven, as a running count less the eighth. #}
{% macro plan_lookback() %}
    {{ return(8) }}
{% endmacro %}
