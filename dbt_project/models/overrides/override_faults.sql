-- What is wrong with the overrides that have not passed, each with its way out.
{{ config(enabled=settings().has_overrides) }}
{% set known = pickable_columns(settings()) %}

with overrides as (

    select
        *,
        concat(source, ': the override for ', picks) as subject
    from {{ ref('shelfcast', 'override_rows') }}
    where not is_past

),

of_rows as (

    select
        override_id,
        case
            when given_date is null
                then concat(subject, ' has no date. Fill it in, or remove the row.')
            when last_day < first_day
                then concat(subject, ' ends on ', last_date, ', before it begins on ', first_date, '. Correct one of them.')
            {%- for column in attribute_columns_of(ref('shelfcast', 'override_rows')) if column not in known %}
            when {{ column }} is not null
                then concat(
                    subject, ' fills the column "{{ column[5:] }}", which is no key or attribute of the series. Those are: ',
                    '{{ known | map("replace", "attr_", "", 1) | join(", ") }}. The other columns are date, end, units, factor and reason. Rename it, or remove it.'
                )
            {%- endfor %}
            when units is null and factor is null
                then concat(subject, ' has neither units nor a factor. Give one of them, or remove the row.')
            when not has_one_amount
                then concat(subject, ' has both units and a factor. Keep one of them.')
            when not is_in_range and factor is not null
                then concat(subject, ' has the factor ', factor, '. Give a number from 0 up, such as 0.8 for 20% less.')
            when not is_in_range
                then concat(subject, ' has ', units, ' units. Give all that you expect to sell, from 0 up, and not the change.')
            when override_id not in (select picked.override_id from {{ ref('shelfcast', 'override_picks') }} as picked)
                then concat(subject, ' picks no series. Spell its values as the sales and the attributes do, or leave a cell empty for all.')
        end as message
    from overrides

)

select
    1 as urgency,
    override_id,
    message
from of_rows
where message is not null

union all

select
    2 as urgency,
    clashes.override_id,
    concat(
        one.subject, ' from ', one.first_date, ' disagrees with that for ', other.picks, ' from ', other.first_date,
        ' (', other.source, '). Both set "', series.series_key, '" on ', clashes.first_date, ', and neither is more specific. ',
        'Change one of them, or add a row for just the series and dates that they share.'
    ) as message
from {{ ref('shelfcast', 'override_clashes') }} as clashes
inner join overrides as one on clashes.override_id = one.override_id
inner join overrides as other on clashes.other_id = other.override_id
inner join {{ ref('shelfcast', 'series') }} as series on clashes.series_id = series.series_id
