{% macro default_settings(declared) %}
    {% set defaults = {} %}
    {% for name, setting in declared.items() %}{% do defaults.update({name: setting.get('default')}) %}{% endfor %}
    {{ return(defaults) }}
{% endmacro %}


{# Windows are counted in periods, so each grain has its own. #}
{% macro grain_defaults(declared, grain) %}
    {% set defaults, like = {}, shelfcast.grains()[grain].get('like') %}
    {% for name, setting in declared.items() if 'by_grain' in setting and grain != 'day' %}
        {% do defaults.update({name: setting.by_grain.get(grain) or setting.by_grain[like]}) %}
    {% endfor %}
    {{ return(defaults) }}
{% endmacro %}


{# The names of the settings with one of the roles that declared.sql lists. #}
{% macro settings_that(role) %}
    {% set names = [] %}
    {% for name, setting in shelfcast.declared_settings().items() if role in setting.roles %}{% do names.append(name) %}{% endfor %}
    {{ return(names) }}
{% endmacro %}
