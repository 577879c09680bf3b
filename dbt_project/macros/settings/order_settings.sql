{% macro derived_order_settings(settings, declared) %}
    {% set columns = {} %}
    {% for name, setting in declared.items() if setting.get('or_column') and settings[name] is string %}
        {# Only a user's own sales have columns to name. #}
        {% if settings.staging != 'sales' %}{% do shelfcast.check_range(name, settings[name], setting) %}{% endif %}
        {% do columns.update({name: settings[name]}) %}
    {% endfor %}
    {% set has_deliveries = settings.incoming_file or settings.incoming_model %}
    {% set terms = [settings.lead_time, settings.holding_cost, settings.pack_size, settings.minimum_order] %}
    {% set has_supply_terms = true if columns or has_deliveries or terms | reject('none') | list else false %}
    {% set has_aim = settings.service_level is not none or (settings.underage_cost and settings.overage_cost) %}
    {% set days = shelfcast.days_per_lead_period(settings) %}
    {% set lead_periods = 0 if 'lead_time' in columns else ((settings.lead_time or 0) / days) | round(0, 'ceil') | int %}
    {% if has_supply_terms %}{% do shelfcast.check_order_plan(settings, columns, has_deliveries, lead_periods) %}{% endif %}
    {{ return({
        'order_columns': columns,
        'has_supply_terms': has_supply_terms,
        'plans_orders': true if has_supply_terms or has_aim else false,
        'order_cover': none if 'cover' in columns else settings.cover or settings.last_horizon - lead_periods,
    }) }}
{% endmacro %}


{# What a lead time is divided by to be in periods. A month counts at its longest, so that 31 days are one and not two. #}
{% macro days_per_lead_period(settings) %}
    {% if settings.lead_time_unit == 'period' %}
        {{ return(1) }}
    {% elif settings.grain == 'number' %}
        {% do shelfcast.refuse('numbered periods have no length in days. Give "lead_time" in periods, and leave out "lead_time_unit".') %}
    {% elif settings.grain == 'fiscal' %}
        {{ return((364 / (settings.periods_per_year or 12)) | round(0, 'ceil') | int) }}
    {% endif %}
    {{ return({'day': 1, 'week': 7, 'month': 31, 'quarter': 92}[settings.grain]) }}
{% endmacro %}


{# What to add to an error about a lead time that is too long. #}
{% macro lead_time_hint(settings) %}
    {% set may_be_days = settings.lead_time and settings.lead_time_unit == 'period' and settings.grain not in ('day', 'number') %}
    {{ return(' If the lead time is in days, set lead_time_unit to day.' if may_be_days else '') }}
{% endmacro %}


{% macro check_order_plan(settings, columns, has_deliveries, lead_periods) %}
    {% set least_cover = 1 if 'cover' in columns else settings.cover or 1 %}
    {% set reach = lead_periods + least_cover %}
    {% if settings.service_level is none and not (settings.underage_cost and (settings.holding_cost or settings.overage_cost)) %}
        {% do shelfcast.refuse('the orders have nothing to aim for. Set "service_level", such as 0.95, or else set '
            ~ '"underage_cost" and one of "holding_cost" and "overage_cost" above 0.') %}
    {% elif has_deliveries and settings.staging != 'sales' %}
        {% do shelfcast.refuse('incoming stock goes with your own sales, not with the data set "' ~ settings.dataset ~ '". Leave it out.') %}
    {% elif 'lead_time' in columns and not settings.cover %}
        {% do shelfcast.refuse('"lead_time" names the column "' ~ settings.lead_time ~ '", so "cover" has no default. '
            ~ 'Set it to the number of periods from one order to the next.') %}
    {% elif lead_periods and reach > settings.last_horizon %}
        {% do shelfcast.refuse('a lead_time of ' ~ settings.lead_time ~ (' days' if settings.lead_time_unit == 'day' else '')
            ~ ' and a cover of ' ~ least_cover ~ ' reach period ' ~ reach ~ ', past the horizon of ' ~ settings.last_horizon
            ~ '. Raise the horizon to ' ~ (reach - settings.delay) ~ ', or lower one of them.' ~ shelfcast.lead_time_hint(settings)) %}
    {% elif settings.horizons and settings.horizons | length < settings.last_horizon %}
        {% do shelfcast.refuse('orders with lead times need every horizon, and "horizons" leaves some out. Remove that setting.') %}
    {% endif %}
{% endmacro %}
