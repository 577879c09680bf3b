{# Stops the build at the first series whose value in a column of order terms makes no sense. #}
{% macro check_order_terms(settings) %}
    {% set checks = [] %}
    {% set has_costs = settings.underage_cost and (settings.holding_cost or settings.overage_cost) %}
    {% set needed = {'lead_time': 'true', 'cover': 'true', 'service_level': 'false' if has_costs else 'true', 'underage_cost': shelfcast.order_term('service_level') ~ ' is null'} %}
    {% for name, column in settings.order_columns.items() %}
        {% set least, most = shelfcast.declared_settings()[name].range %}
        {% set fault = 'not %s between %s and %s' % (name, least, most) ~ (' or %s <> floor(%s)' % (name, name) if least is integer else '') %}
        {% do checks.append((name, column, '%s or (%s is null and %s)' % (fault, name, needed.get(name, 'false')),
            'Give it a %snumber from %s to %s, as its %s.' % ('whole ' if least is integer else '', least, most, name))) %}
    {% endfor %}
    {% set is_too_long = '%s + %s > %d' % (shelfcast.lead_periods(), shelfcast.cover_periods(), settings.last_horizon) %}
    {% set way_out = 'that is past the horizon of %d. Raise the horizon, or lower "cover".' % settings.last_horizon ~ shelfcast.lead_time_hint(settings) %}
    {% if 'lead_time' in settings.order_columns %}
        {% do checks.append(('lead_time', settings.lead_time, is_too_long,
            ('With its cover, ' if 'cover' in settings.order_columns else 'With a cover of %d, ' % settings.cover) ~ way_out)) %}
    {% elif 'cover' in settings.order_columns %}
        {% do checks.append(('cover', settings.cover, is_too_long, 'With a lead time of %d, ' % (settings.lead_time or 0) ~ way_out)) %}
    {% endif %}
    {% for name in ['holding_cost', 'overage_cost', 'service_level'] | select('in', settings.order_columns) %}
        {% do checks.append((name, settings[name], '%s is null and coalesce(%s, 0) + coalesce(%s, 0) = 0' % (
            shelfcast.order_term('service_level'), shelfcast.order_term('holding_cost'), shelfcast.order_term('overage_cost')),
            'If stock costs nothing, no order is too large. Give it a cost above 0, or a service level.')) %}
    {% endfor %}

    {% set faults %}
        {% for name, column, fault, way_out in checks %}
        select {{ loop.index }} as position, -coalesce({{ name }}, 0) as size, concat(
            'series "', concat_ws(' | ', {{ shelfcast.key_columns() }}), '" has ',
            coalesce(regexp_replace(cast({{ name }} as string), '[.]0$', ''), 'no value'),
            {{ shelfcast.literal(' in the column "' ~ column ~ '" (') }}, count(*) over (), {{ shelfcast.literal(' series in all). ' ~ way_out) }}
        ) as message
        from {{ shelfcast.staging_ref('series') }} as given
        where {{ fault }}
        {{ 'union all' if not loop.last }}
        {% endfor %}
    {% endset %}
    {% if checks %}
        {% do shelfcast.refuse_rows('select message from (' ~ faults ~ ') as faults order by position, size, message limit 1') %}
    {% endif %}
{% endmacro %}
