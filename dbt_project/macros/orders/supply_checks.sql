{# Stops the build at a delivery that cannot be placed: on a series, and in a period after the cutoff. #}
{% macro check_deliveries(settings, deliveries) %}
    {% set source = settings.incoming_model or settings.incoming_file or '' %}
    {% set faults %}
        select concat({{ shelfcast.literal((source if source is string else source | join(', ')) ~ ': ') }}, case
            when period is null or units is null
                then concat('a delivery for "', named, '" has no date or no units. Fill it in, or remove the row.')
            when not units between 0 and 1e15
                then concat('a delivery for "', named, '" has ', units, ' units. Make it 0 or more.')
            when series_id is null
                then concat('stock is on its way for "', named, '", which is no series. Spell its keys as the sales do, or list a new series with the attributes.')
            else concat(
                'the delivery for "', named, '" on ', due_on, ' is in the past: the first period to forecast is ', {{ shelfcast.period_label('cutoff + 1') }},
                '. If it has arrived, count it as stock and remove the row. If it is late, give its new date.'
            )
        end) as message
        from (
            select due.due_on, due.period, due.units, series.series_id, timeline.cutoff, concat_ws(' | ', {{ shelfcast.key_columns() }}) as named
            from {{ deliveries }} as due
            left join {{ ref('shelfcast', 'series') }} as series using ({{ shelfcast.key_columns() }})
            cross join {{ ref('shelfcast', 'timeline') }} as timeline
        ) as placed
        where period is null or units is null or not units between 0 and 1e15 or series_id is null or period <= cutoff
    {% endset %}
    {% do shelfcast.refuse_rows(faults) %}
{% endmacro %}
