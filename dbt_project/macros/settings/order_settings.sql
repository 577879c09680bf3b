{% macro derived_order_settings(settings, declared) %}
    {% set columns = {} %}
    {% for name, setting in declared.items() if setting.get('or_column') and settings[name] is string %}
        {# Only a user's own sales have columns to name. #}
        {% if settings.staging != 'sales' %}{% do shelfcast.check_range(name, settings[name], setting) %}{% endif %}
        {% do columns.update({name: settings[name]}) %}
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
{% endmacro %}
