{# The values of these settings that the default method can work with. The trainer asks too, because `tune` changes some. #}
{% macro default_method_needs() %}
    {{ return({
        'objective': ['robust'],
        'strategies': [['direct', 'pooled'], ['pooled', 'direct'], ['pooled']],
        'anchor': [true],
        'two_stage': [false],
    }) }}
{% endmacro %}


{% macro is_log_metric(chosen) %}
    {{ return(chosen.get('metric') in ('rmsle', 'nwrmsle')) }}
{% endmacro %}


{# `default` or `plain`. It follows from what the user and the source have chosen, and never from a data set's name. #}
{% macro chosen_method(chosen) %}
    {% set unmet = [] %}
    {% for name, allowed in shelfcast.default_method_needs().items() if name in chosen and chosen[name] not in allowed %}
        {% do unmet.append(name) %}
    {% endfor %}
    {% if chosen.get('objective') == 'robust' %}
        {% if unmet %}
            {% do shelfcast.refuse('the objective robust needs the strategies [direct, pooled] or [pooled], an anchor and '
                ~ 'a single stage. Leave "objective" out, and another one is chosen.') %}
        {% endif %}
        {{ return('default') }}
    {% endif %}
    {{ return('plain' if unmet or shelfcast.is_log_metric(chosen) or chosen.get('blend') == 'learnt' else 'default') }}
{% endmacro %}


{# The names of the presets that apply, the weakest first. presets.sql gives each rule in words. #}
{% macro chosen_presets(chosen, method) %}
    {% set is_log, is_profit = shelfcast.is_log_metric(chosen), chosen.get('metric') == 'profit' %}
    {% set is_ours_to_choose = is_log and 'objective' not in chosen and not chosen.get('recipe') %}
    {% set applies = {
        method: true,
        'log_scale': is_log and chosen.get('objective', 'l2') in ('l2', 'robust'),
        'log': is_ours_to_choose and chosen.get('forecast_rows') != 'listed',
        'listed_log': is_ours_to_choose and chosen.get('forecast_rows') == 'listed',
        'profit_features': is_profit and method == 'default',
        'profit': is_profit and not chosen.get('lead_time'),
    } %}
    {{ return(applies.items() | selectattr(1) | map('first') | list) }}
{% endmacro %}


{# What a preset changes at this grain. #}
{% macro preset_settings(preset, chosen, grain, declared) %}
    {% set changes = dict(preset.settings, **(preset.get('daily', {}) if grain == 'day' else {})) %}
    {% for family, names in preset.get('adds_if_set', {}).items() if names | select('in', chosen) | list %}
        {% do changes.update({'features': changes.get('features', declared.features.default) + [family]}) %}
    {% endfor %}
    {{ return(changes) }}
{% endmacro %}
