{# The resolved settings. Every model asks for them, so they are kept in `graph`, which lasts for one command. #}
{% macro settings() %}
    {% set asker = [invocation_id, model.package_name, shelfcast.saved_settings()] %}
    {% if graph.get('shelfcast', {}).get('asker') != asker %}
        {% do graph.update({'shelfcast': {'asker': asker, 'settings': shelfcast.resolved_settings()}}) %}
    {% endif %}
    {{ return(graph.shelfcast.settings) }}
{% endmacro %}


{# Each layer is laid over those before it. The upper ones are gathered first, because they choose the lower ones. #}
{% macro resolved_settings() %}
    {% set declared = shelfcast.declared_settings() %}
    {% set by_user = shelfcast.user_layers(declared) %}
    {% set given = shelfcast.merged(by_user.values()) %}
    {% do shelfcast.check_settings(given, declared) %}

    {% set by_source = shelfcast.source_layers(given, declared) %}
    {% set upper = dict(by_source, **{'saved models': shelfcast.saved_settings()}) %}
    {% do upper.update(by_user) %}
    {% set chosen = shelfcast.merged(upper.values()) %}
    {% set grain = chosen.get('grain', declared.grain.default) %}
    {% set method = shelfcast.chosen_method(chosen) %}
    {% set presets = shelfcast.chosen_presets(chosen, method) %}

    {% set layers = {'default': shelfcast.default_settings(declared), 'grain': shelfcast.grain_defaults(declared, grain)} %}
    {% for name, preset in shelfcast.presets().items() if name in presets %}
        {% do layers.update({'preset ' ~ name: shelfcast.preset_settings(preset, chosen, grain, declared)}) %}
    {% endfor %}
    {% do layers.update(upper) %}

    {% set resolved, set_by = shelfcast.merged(layers.values()), {} %}
    {% for name, layer in layers.items() if name != 'default' %}{% do set_by.update({}.fromkeys(layer, name)) %}{% endfor %}
    {% do resolved.update({
        'staging': resolved.staging or resolved.dataset,
        'given': given,
        'given_as_flags': by_user['command line'] | list,
        'set_by': set_by,
        'method': method,
        'method_needs': shelfcast.default_method_needs() if method == 'default' else {},
        'presets': presets,
    }) %}
    {% do resolved.update(shelfcast.derived_settings(resolved)) %}
    {% do resolved.update(shelfcast.derived_order_settings(resolved, declared)) %}
    {% do shelfcast.check_within_horizon(resolved) %}
    {{ return(resolved) }}
{% endmacro %}


{# A later value replaces an earlier one, but mappings are merged key by key. An empty mapping clears the earlier one. #}
{% macro merged(layers) %}
    {% set result = {} %}
    {% for layer in layers %}
        {% for name, value in layer.items() %}
            {% set is_partial = value is mapping and value and result.get(name) is mapping %}
            {% do result.update({name: shelfcast.merged([result[name], value]) if is_partial else value}) %}
        {% endfor %}
    {% endfor %}
    {{ return(result) }}
{% endmacro %}


{% macro source_layers(given, declared) %}
    {% set of_source = dict(shelfcast.source_macro(given.get('dataset', declared.dataset.default))(given)) %}
    {% set recipes = of_source.pop('recipes', {}) %}
    {% if given.get('recipe') %}{% do shelfcast.check_choice('recipe', given.recipe, recipes | list) %}{% endif %}
    {{ return({'data set': of_source, 'recipe': recipes.get(given.get('recipe'), {})}) }}
{% endmacro %}


{# What the user set. Values are taken raw where dbt allows it, because var() runs text as Jinja. #}
{% macro user_layers(declared) %}
    {% set is_own_project = target.profile_name == 'shelfcast' %}
    {% set in_project, as_flags = dict(var('shelfcast', {}) or {}), {} %}
    {% for name, value in invocation_args_dict.get('vars', {}).items() %}
        {# In somebody else's project, a name that we do not know is theirs. #}
        {% if name in declared or (is_own_project and name != 'shelfcast') %}{% do as_flags.update({name: value}) %}{% endif %}
    {% endfor %}
    {% for name in declared if is_own_project and name not in in_project and name not in as_flags and var.has_var(name) %}
        {% do in_project.update({name: var(name)}) %}
    {% endfor %}
    {{ return({'dbt_project.yml': shelfcast.with_dates_as_text(in_project), 'command line': shelfcast.with_dates_as_text(as_flags)}) }}
{% endmacro %}


{# YAML reads 2024-06-30 as a date and 12 as a number, and a period may be either. #}
{% macro with_dates_as_text(layer) %}
    {% for name in ['cutoff', 'since', 'until', 'fiscal_start'] if layer.get(name) is not none %}
        {% do layer.update({name: layer[name] | string}) %}
    {% endfor %}
    {% if layer.get('extra_weeks') is sequence and layer.extra_weeks is not string %}
        {% do layer.update({'extra_weeks': layer.extra_weeks | map('string') | list}) %}
    {% endif %}
    {{ return(layer) }}
{% endmacro %}
