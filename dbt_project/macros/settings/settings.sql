{# The resolved settings. Every model asks for them, so they are kept in `graph`, which lasts for one command. #}
{% macro settings() %}
    {% set asker = [invocation_id, model.package_name, shelfcast.saved_settings()] %}
    {% if graph.get('shelfcast', {}).get('asker') != asker %}
        {% do graph.update({'shelfcast': {'asker': asker, 'settings': shelfcast.resolved_settings()}}) %}
    {% endif %}
    {{ return(graph.shelfcast.settings) }}
{% endmacro %}


{# Defaults, then the grain's, the method's, the data set's, its recipe's and the user's own. #}
{% macro resolved_settings() %}
    {% set declared = shelfcast.declared_settings() %}
    {% set resolved = shelfcast.default_settings(declared) %}
    {% set given = shelfcast.given_settings(resolved) %}
    {% do shelfcast.check_settings(given, declared) %}

    {% set dataset = given.get('dataset', resolved.dataset) %}
    {% set chosen = dict(shelfcast.source_macro(dataset)(given)) %}
    {% set recipes = chosen.pop('recipes', {}) %}
    {% if given.get('recipe') %}
        {% do shelfcast.check_choice('recipe', given.recipe, recipes | list) %}
        {% do chosen.update(recipes[given.recipe]) %}
    {% endif %}
    {% do chosen.update(shelfcast.saved_settings()) %}
    {% for name, value in given.items() %}
        {% do chosen.update({name: dict(chosen.get(name, {}), **value) if value is mapping and value else value}) %}
    {% endfor %}

    {% set grain = chosen.get('grain', resolved.grain) %}
    {% do resolved.update(shelfcast.grain_defaults(grain)) %}
    {% do resolved.update(shelfcast.method_defaults(chosen, grain)) %}
    {% do resolved.update(chosen) %}
    {% set flags = given | select('in', invocation_args_dict.get('vars', {})) | list %}
    {% do resolved.update({'staging': resolved.staging or dataset, 'given': given, 'given_as_flags': flags}) %}
    {% do resolved.update(shelfcast.derived_settings(resolved)) %}
    {% do resolved.update(shelfcast.derived_order_settings(resolved, declared)) %}
    {% for name, periods in {'horizons': resolved.horizons, 'cover': [resolved.cover or 1]}.items() %}
        {% if periods and periods | max > resolved.last_horizon %}
            {% do shelfcast.refuse('setting "' ~ name ~ '" reaches ' ~ periods | max ~ ', past the horizon of '
                ~ resolved.last_horizon ~ '. Lower it, or raise the horizon.') %}
        {% endif %}
    {% endfor %}
    {{ return(resolved) }}
{% endmacro %}


{# What the user set. Values are taken raw where dbt allows it, because var() runs text as Jinja. #}
{% macro given_settings(known) %}
    {% set given = dict(var('shelfcast', {}) or {}) %}
    {% for name, value in invocation_args_dict.get('vars', {}).items() %}
        {# In somebody else's project, a name that we do not know is theirs. #}
        {% if name in known or (target.profile_name == 'shelfcast' and name != 'shelfcast') %}
            {% do given.update({name: value}) %}
        {% endif %}
    {% endfor %}
    {% for name in known if target.profile_name == 'shelfcast' and name not in given and var.has_var(name) %}
        {% do given.update({name: var(name)}) %}
    {% endfor %}
    {% for name in ['cutoff', 'since', 'until', 'fiscal_start'] if given.get(name) is not none %}
        {% do given.update({name: given[name] | string}) %}
    {% endfor %}
    {% if given.get('extra_weeks') is sequence and given.extra_weeks is not string %}
        {% do given.update({'extra_weeks': given.extra_weeks | map('string') | list}) %}
    {% endif %}
    {{ return(given) }}
{% endmacro %}
