-- What a run says of the deliveries that it did not take as given.
{% set settings = settings() %}
{{ config(enabled=true if settings.incoming_file or settings.incoming_model else false) }}
{% set source = literal(deliveries_source() ~ ': ') %}

with deliveries as (

    select
        *,
        row_number() over (partition by fault order by due_on, given_key) as position
    from {{ ref('shelfcast', 'placed_deliveries') }}

)

select
    concat(
        {{ source }}, count(*), ' delivery row(s) with ', {{ plain_number('sum(units)') }}, ' units are overdue, the oldest for "',
        min_by(given_key, position), '" on ', min(due_on), '. They count as due in the next period, ',
        (select {{ period_label('timeline.cutoff + 1') }} from {{ ref('shelfcast', 'timeline') }} as timeline),
        '. Remove any that is in the stock already or will not come, and give the others their new dates.'
    ) as message,
    true as is_warning
from deliveries
where fault = 'overdue'
having count(*) > 0

union all

select
    concat(
        {{ source }}, count(*), ' delivery row(s) with ', {{ plain_number('sum(units)') }}, ' units are left out, such as that for "',
        min_by(given_key, position), '", which is no series. Spell the keys as the sales do, or list a new series with the attributes.'
    ) as message,
    true as is_warning
from deliveries
where fault = 'unknown'
having count(*) > 0

union all

select
    concat(
        {{ source }}, count(*), ' delivery row(s) with ', {{ plain_number('sum(units)') }}, ' units are due after the horizon, the last on ',
        max(due_on), '. They do not lower these orders.'
    ) as message,
    false as is_warning
from deliveries
where fault is null and horizon > {{ settings.last_horizon }}
having count(*) > 0
