{% macro order_defaults() %}
    {{ return({'service_level': none, 'underage_cost': none, 'overage_cost': none, 'cover': none, 'order_model': {}}) }}
{% endmacro %}


{% macro check_within_horizon(settings) %}
    {% for name, periods in {'horizons': settings.horizons, 'cover': [settings.cover or 1]}.items() %}
        {% if periods and periods | max > settings.last_horizon %}
            {% do shelfcast.refuse('setting "' ~ name ~ '" reaches ' ~ periods | max ~ ', past the horizon of '
                ~ settings.last_horizon ~ '. Lower it, or raise the horizon.') %}
        {% endif %}
    {% endfor %}
{% endmacro %}
