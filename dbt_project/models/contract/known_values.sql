-- The columns that are known ahead, past and planned, up to the end of the horizon.
-- Where a series usually has a value and a coming period has none, `beyond_plans` says what to assume.
{% set settings = settings() %}
{{ config(enabled='known' in settings.tables) }}
{% set staged_values = staging_ref('known') %}
{% set types = column_types(staged_values) %}
{% set columns = settings.known_columns | list %}
{% set weeks = [whole_weeks(settings.level_window) // settings.cycle, 4] | max %}
{% if settings.open %}
    {% do refuse_rows("select concat(" ~ literal('"' ~ settings.open ~ '" is ') ~ ", open_share, ' on ', " ~ period_label('period')
        ~ ", '. It must be yes, no or a share from 0 to 1.') from " ~ staged_values ~ ' where open_share not between 0 and 1') %}
{% endif %}

with timeline as (

    select * from {{ ref('shelfcast', 'timeline') }}

),

stated as (

    select
        {{ 'sources' if settings.has_likes else 'series' }}.series_id,
        {%- for column in columns %}
        cast(staged.{{ column }} as {{ 'string' if is_text(types.get(column, '')) else 'float' }}) as {{ column }},
        {%- endfor %}
        staged.period,
        staged.period - timeline.cutoff as horizon
    from {{ staged_values }} as staged
    inner join {{ ref('shelfcast', 'series') }} as series using ({{ key_columns() }})
    {%- if settings.has_likes %}
    inner join {{ ref('shelfcast', 'plan_sources') }} as sources
        on series.series_id = sources.source_id and staged.period between sources.first_period and sources.last_period
    {%- endif %}
    cross join timeline
    where staged.period <= timeline.cutoff + {{ settings.last_horizon }}

),

given as (

    select
        stated.series_id,
        {%- for column in columns if column != 'open_share' %}
        stated.{{ column }},
        {%- endfor %}
        {%- if settings.open %}
        -- Where a series' open periods are stated, a recorded 0 with an empty cell beside it was a closed one.
        case
            when
                stated.open_share is null and demand.units = 0 and stated.horizon <= -{{ settings.oldest_fold_age }}
                and max(stated.open_share) over (partition by stated.series_id order by stated.period rows unbounded preceding) > 0
                then 0
            else stated.open_share
        end as open_share,
        {%- endif %}
        stated.period,
        stated.horizon
    from stated
    {%- if settings.open %}
    left join {{ ref('shelfcast', 'demand') }} as demand on stated.series_id = demand.series_id and stated.period = demand.period
    {%- endif %}

),

-- Each series' last few values on each weekday.
usual as (

    select
        series_id,
        {%- for column in columns %}
        {%- set past = 'case when horizon <= 0 then %s end' % column %}
        2 * count({{ past }}) > {{ weeks }} as {{ column }}_is_usually_given,
        {%- if settings.beyond_plans == 'repeat' %}
        max_by({{ column }}, case when {{ column }} is not null then period end) as {{ column }},
        {%- elif is_text(types.get(column, '')) %}
        case when min({{ past }}) = max({{ past }}) then min({{ past }}) end as {{ column }},
        {%- else %}
        cast(median({{ past }}) as float) as {{ column }},
        {%- endif %}
        {%- endfor %}
        period % {{ settings.cycle }} as weekday
    from given
    where horizon > -{{ weeks * settings.cycle }}
    group by series_id, period % {{ settings.cycle }}

),

ahead as (

    select
        series.series_id,
        timeline.cutoff + steps.n as period
    from {{ ref('shelfcast', 'series') }} as series
    cross join timeline
    cross join {{ integers(1, settings.last_horizon) }} as steps

)

select
    series_id,
    {%- for column in columns %}
    {{ column }},
    false as {{ column }}_is_assumed,
    {%- endfor %}
    period
from given
where horizon <= 0

union all

select
    ahead.series_id,
    {%- for column in columns %}
    coalesce(given.{{ column }}, case when usual.{{ column }}_is_usually_given then usual.{{ column }} end) as {{ column }},
    given.{{ column }} is null and coalesce(usual.{{ column }}_is_usually_given, false) as {{ column }}_is_assumed,
    {%- endfor %}
    ahead.period
from ahead
left join given on ahead.series_id = given.series_id and ahead.period = given.period
left join usual on ahead.series_id = usual.series_id and ahead.period % {{ settings.cycle }} = usual.weekday
