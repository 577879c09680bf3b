{# An order setting as SQL: its column of the staged series, which the query calls `given`, or else its number. #}
{% macro order_term(name) %}
    {% set settings = shelfcast.settings() %}
    {% set number = 'null' if settings[name] is none else settings[name] %}
    {{ return('given.' ~ name if name in settings.order_columns else 'cast(' ~ number ~ ' as double)') }}
{% endmacro %}


{# The lead time in whole periods. Part of a period counts as one, so that no order is counted on before it has come. #}
{% macro lead_periods() %}
    {% set days = shelfcast.days_per_lead_period(shelfcast.settings()) %}
    {{ return('ceil(coalesce(%s, 0) / %d)' % (shelfcast.order_term('lead_time'), days)) }}
{% endmacro %}


{% macro cover_periods() %}
    {{ return(shelfcast.settings().order_cover or shelfcast.order_term('cover')) }}
{% endmacro %}
