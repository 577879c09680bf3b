{# docs/orders.md says what each of these means. #}
{% macro order_defaults() %}
    {{ return({
        'service_level': none, 'underage_cost': none, 'overage_cost': none, 'cover': none, 'order_model': {},
        'lead_time': none, 'holding_cost': none, 'pack_size': none, 'minimum_order': none,
        'rule_margin': none, 'replay_series': 2000,
    }) }}
{% endmacro %}


{# The settings that take a number or the name of a column, with their least and greatest values. #}
{% macro order_term_limits() %}
    {{ return({
        'lead_time': (0, 730), 'service_level': (0.001, 0.999), 'underage_cost': (0.000001, 1000000.0),
        'overage_cost': (0.0, 1000000.0), 'holding_cost': (0.0, 1000000.0),
        'pack_size': (1, 1000000000), 'minimum_order': (0, 1000000000),
    }) }}
{% endmacro %}


{% macro derived_order_settings(settings) %}
    {% set columns = {} %}
    {% for name, limits in shelfcast.order_term_limits().items() if settings[name] is not none %}
        {% if settings[name] is string and settings.staging == 'sales' %}
            {% do columns.update({name: settings[name]}) %}
        {% else %}
            {% do shelfcast.check_order_number(name, settings[name], *limits) %}
        {% endif %}
    {% endfor %}
    {% set has_deliveries = settings.incoming_file or settings.incoming_model %}
    {% set terms = [settings.lead_time, settings.holding_cost, settings.pack_size, settings.minimum_order] %}
    {% set plans_orders = true if columns or has_deliveries or terms | reject('none') | list else false %}
    {% if plans_orders %}{% do shelfcast.check_order_plan(settings, columns, has_deliveries) %}{% endif %}
    {{ return({
        'order_columns': columns,
        'plans_orders': plans_orders,
        'order_cover': settings.cover or settings.last_horizon - (settings.lead_time or 0),
    }) }}
{% endmacro %}


{% macro check_order_number(name, value, least, most) %}
    {% if value is boolean or not ((value is integer) if (least is integer) else (value is number)) or not least <= value <= most %}
        {% do shelfcast.refuse('setting "' ~ name ~ '" takes ' ~ ('whole ' if (least is integer) else '') ~ 'numbers from '
            ~ least ~ ' to ' ~ most ~ ', not "' ~ value ~ '".') %}
    {% endif %}
{% endmacro %}


{% macro check_order_plan(settings, columns, has_deliveries) %}
    {% set reach = (0 if 'lead_time' in columns else settings.lead_time or 0) + (settings.cover or 1) %}
    {% if settings.service_level is none and not (settings.underage_cost and (settings.holding_cost or settings.overage_cost)) %}
        {% do shelfcast.refuse('the orders have nothing to aim for. Set "service_level", such as 0.95, or else set '
            ~ '"underage_cost" and one of "holding_cost" and "overage_cost" above 0.') %}
    {% elif has_deliveries and settings.staging != 'sales' %}
        {% do shelfcast.refuse('incoming stock goes with your own sales, not with the data set "' ~ settings.dataset ~ '". Leave it out.') %}
    {% elif 'lead_time' in columns and not settings.cover %}
        {% do shelfcast.refuse('"lead_time" names the column "' ~ settings.lead_time ~ '", so "cover" has no default. '
            ~ 'Set it to the number of periods from one order to the next.') %}
    {% elif settings.lead_time and reach > settings.last_horizon and 'lead_time' not in columns %}
        {% do shelfcast.refuse('a lead_time of ' ~ settings.lead_time ~ ' and a cover of ' ~ (settings.cover or 1) ~ ' reach period ' ~ reach
            ~ ', past the horizon of ' ~ settings.last_horizon ~ '. Raise the horizon to ' ~ (reach - settings.delay) ~ ', or lower one of them.') %}
    {% elif settings.horizons and settings.horizons | length < settings.last_horizon %}
        {% do shelfcast.refuse('orders with lead times need every horizon, and "horizons" leaves some out. Remove that setting.') %}
    {% endif %}
    {% do shelfcast.check_order_number('replay_series', settings.replay_series, 0, 1000000000) %}
    {% if settings.rule_margin is not none %}{% do shelfcast.check_order_number('rule_margin', settings.rule_margin, 0.0, 730.0) %}{% endif %}
{% endmacro %}


{% macro check_within_horizon(settings) %}
    {% for name, periods in {'horizons': settings.horizons, 'cover': [settings.cover or 1]}.items() %}
        {% if periods and periods | max > settings.last_horizon %}
            {% do shelfcast.refuse('setting "' ~ name ~ '" reaches ' ~ periods | max ~ ', past the horizon of '
                ~ settings.last_horizon ~ '. Lower it, or raise the horizon.') %}
        {% endif %}
    {% endfor %}
{% endmacro %}
