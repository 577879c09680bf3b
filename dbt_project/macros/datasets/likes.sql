{#
    Follows `links`, with the columns `name` and `other`, from each name to the end of its chain: one row for each name
    and depth. Spark has no recursive queries, so each link is a join. A chain that is longer than that is refused.
#}
{% macro followed(links) -%}
    {%- set depths = range(1, shelfcast.longest_chain() + 2) -%}
    (
        select
            link_1.name,
            depths.n as depth,
            case depths.n {%- for n in depths %} when {{ n }} then link_{{ n }}.other{% endfor %} end as other
        from {{ links }} as link_1
        {%- for n in depths[1:] %}
        left join {{ links }} as link_{{ n }} on link_{{ n - 1 }}.other = link_{{ n }}.name
        {%- endfor %}
        cross join {{ shelfcast.integers(1, depths | last) }} as depths
    )
{%- endmacro %}


{# Enough for an item that has had a new code each quarter for five years. #}
{% macro longest_chain() %}
    {{ return(20) }}
{% endmacro %}


{# Stops the build at a chain that comes back to where it began, or is too long. `place` is the input or the setting. #}
{% macro refuse_loops(links, place) %}
    {% set faults %}
        select concat({{ shelfcast.literal(place ~ ': "') }}, name, case
            when min(case when other = name then depth end) = 1 then '" is like itself. Name another, or leave its cell empty.'
            when bool_or(other = name) then concat(
                '" is like "', min_by(other, depth), '", which leads back to it in a loop. Leave the cell of the oldest one empty.'
            )
            else '" begins a chain of more than {{ shelfcast.longest_chain() }} links. Leave the cells of the oldest ones empty.'
        end)
        from {{ shelfcast.followed(links) }} as chains
        where other is not null
        group by name
        having bool_or(other = name) or count(distinct other) > {{ shelfcast.longest_chain() }}
    {% endset %}
    {% do shelfcast.refuse_rows(faults) %}
{% endmacro %}


{# A key as `like` is matched on it. A column of codes with empty cells has often been saved as fractions, such as 123.0. #}
{% macro as_code(text) -%}
    case when try_cast({{ text }} as double) is null then {{ text }} else regexp_replace({{ text }}, '[.]0+$', '') end
{%- endmacro %}


{# The name in an input's `like` column, or NULL. #}
{% macro like_name(settings, input) -%}
    nullif(trim({{ shelfcast.optional_column(input, settings.like, 'string') }}), '')
{%- endmacro %}


{# Stops the build where an input's `like` column names what is in none of the inputs that list series. #}
{% macro check_like_names(settings, input, listings) %}
    {% set keys, name = shelfcast.input_keys(settings, input), shelfcast.like_name(settings, input) %}
    {% set faults %}
        select concat(
            {{ shelfcast.literal(input.name ~ ': "') }}, given.name, {{ shelfcast.literal('" in the column "' ~ settings.like ~ '" is no ') }},
            {{ shelfcast.literal(keys | map('replace', 'attr_', '', 1) | join(' or ')) }},
            ' of the sales or the attributes. Spell it as they do, leading zeros included, or leave the cell empty.'
        )
        from (select distinct {{ name }} as name from {{ input.table }}) as given
        where given.name is not null
        {%- for listing in listings %}
        {%- for column, key in shelfcast.input_keys(settings, listing).items() if column in keys %}
            and {{ shelfcast.as_code('given.name') }} not in (
                select {{ shelfcast.as_code('code') }} from (select distinct {{ key }} as code from {{ listing.table }}) as codes
            )
        {%- endfor %}
        {%- endfor %}
    {% endset %}
    {% do shelfcast.refuse_rows(faults) %}
{% endmacro %}
