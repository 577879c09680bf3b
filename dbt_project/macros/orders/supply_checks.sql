{# Whether the run makes orders, and takes the user's stock off them. #}
{% macro orders_from_stock() %}
    {% set settings = shelfcast.settings() %}
    {{ return(settings.reads_shelves and settings.plans_orders) }}
{% endmacro %}


{# The model or the files of the deliveries, as messages name them. It is empty where there are none. #}
{% macro deliveries_source() %}
    {% set source = shelfcast.settings().incoming_model or shelfcast.settings().incoming_file or '' %}
    {% set names = [] %}
    {% for path in ([source] if source is string else source) %}{% do names.append(path.rstrip('/').split('/') | last) %}{% endfor %}
    {{ return(names | join(', ')) }}
{% endmacro %}


{#
    Whether a table's rows are too faulty to correct, given a column that names each row's fault or is NULL.
    A fault in most rows is one of the whole export. One row of each kind is a slip, however short the table.
#}
{% macro is_mostly_faulty(fault) -%}
    2 * count({{ fault }}) > count(*) and count({{ fault }}) > count(distinct {{ fault }})
{%- endmacro %}


{# Stops the build at stock that is no quantity, or that is negative for most series. #}
{% macro check_stock(series) %}
    {% set column = shelfcast.literal('"' ~ shelfcast.settings().stock ~ '"') %}
    {% set key = "concat_ws(' | ', " ~ shelfcast.key_columns() ~ ')' %}
    {% set faults %}
        select concat('series "', {{ key }}, '" has ', stock, ' in the column ', {{ column }}, '. Give it the units on hand.')
        from {{ series }}
        where not abs(stock) <= 1e15
        union all
        select concat(
            {{ column }}, ' is negative for most series (', count(case when stock < 0 then 1 end), ' of ', count(*), '), the lowest "',
            min_by({{ key }}, stock), '" with ', {{ shelfcast.plain_number('min(stock)') }},
            '. Check that --stock names the units on hand, and not a movement or a shortfall.'
        )
        from {{ series }}
        where stock is not null
        having {{ shelfcast.is_mostly_faulty("case when stock < 0 then 'negative' end") }}
    {% endset %}
    {% do shelfcast.refuse_rows(faults) %}
{% endmacro %}


{# Stops the build at a delivery without a date or a quantity, or where most deliveries are overdue or for no series. #}
{% macro check_deliveries(deliveries, timeline) %}
    {% set source = shelfcast.literal(shelfcast.deliveries_source() ~ ': ') %}
    {% set faults %}
        select concat({{ source }}, 'a delivery for "', given_key, '" has ', case
            when due_on is null or units is null then 'no date or no units. Fill it in, or remove the row.'
            else concat(units, ' units. Make it 0 or more.')
        end)
        from {{ deliveries }}
        where due_on is null or units is null or not units between 0 and 1e15
        union all
        select concat(
            {{ source }}, 'most deliveries (', count(fault), ' of ', count(*), ') cannot be placed.',
            case when bool_or(fault = 'unknown') then concat(
                ' Stock is on its way for "', min(case when fault = 'unknown' then given_key end), '", which is no series (',
                count(case when fault = 'unknown' then 1 end), ' such row(s)). Spell the keys as the sales do, or list new series with the attributes.'
            ) else '' end,
            case when bool_or(fault = 'overdue') then concat(
                ' The date ', min(case when fault = 'overdue' then due_on end), ' is in the past (', count(case when fault = 'overdue' then 1 end),
                ' such row(s)): the first period to forecast is ', {{ shelfcast.period_label('max(cutoff) + 1') }},
                '. List only what is still to come, by the date of its arrival and not of its order.'
            ) else '' end
        )
        from {{ deliveries }}
        cross join {{ timeline }}
        having {{ shelfcast.is_mostly_faulty('fault') }}
    {% endset %}
    {% do shelfcast.refuse_rows(faults) %}
{% endmacro %}
