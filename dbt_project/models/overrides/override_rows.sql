-- Each override with the days that it covers. Those that have passed are left out, unless they fall within a total
-- that is still running: what they took of it is not shared out again.
{% set settings = settings() %}
{{ config(enabled=settings.has_overrides) }}

with given as (

    select
        *,
        {{ override_day('given_date') }} as given_first_day,
        {{ override_day('coalesce(given_end, given_date)') }} as given_last_day,
        {{ override_period('given_date') }} as first_period,
        {{ override_period('coalesce(given_end, given_date)') }} as last_period
    from {{ ref('shelfcast', 'stg_sales__overrides') }}

),

horizon as (

    select {{ override_day(period_label('cutoff + 1')) }} as first_day_ahead
    from {{ ref('shelfcast', 'timeline') }}

),

with_periods as (

    select
        *,
        {{ override_day(period_label('first_period')) }} as first_period_begins,
        {{ override_day(period_label('first_period + 1')) }} - 1 as first_period_ends,
        {{ override_day(period_label('last_period')) }} as last_period_begins,
        {{ override_day(period_label('last_period + 1')) }} - 1 as last_period_ends
    from given

),

-- One date stands for its whole period, and so do two dates that are written as periods are named.
interpreted as (

    select
        *,
        given_end is null
        or (given_first_day = first_period_begins and given_last_day = last_period_begins)
        {%- if settings.grain in ('month', 'quarter') %}
        or (given_first_day = first_period_ends and given_last_day = last_period_ends and first_period < last_period)
        {%- endif %} as names_periods
    from with_periods

),

dated as (

    select
        *,
        case when names_periods then first_period_begins else given_first_day end as first_day,
        case when names_periods then last_period_ends else given_last_day end as last_day
    from interpreted

),

judged as (

    select
        dated.*,
        coalesce(greatest(dated.first_day, dated.last_day) < horizon.first_day_ahead, false) as is_past,
        (dated.units is null) <> (dated.factor is null) as has_one_amount,
        coalesce(dated.units, dated.factor) between 0 and 1e12 as is_in_range
    from dated
    cross join horizon

),

running_totals as (

    select min(first_day) as since from judged
    where not is_past and units is not null

)

select
    cast(row_number() over (order by position, picks, first_day, last_day, units, factor, reason) as int) as override_id,
    {%- for column in attribute_columns_of(ref('shelfcast', 'stg_sales__overrides')) %}
    {{ column }},
    {%- endfor %}
    source,
    picks,
    {%- for key in settings.key_columns %}
    cast({{ key }} is not null as int){{ ' +' if not loop.last }}
    {%- endfor %} as key_count,
    given_date,
    first_day,
    last_day,
    {{ override_date('first_day') }} as first_date,
    {{ override_date('last_day') }} as last_date,
    units,
    factor,
    reason,
    is_past,
    has_one_amount,
    is_in_range
from judged
where not is_past or (has_one_amount and is_in_range and last_day >= (select running_totals.since from running_totals))
