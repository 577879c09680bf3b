-- The columns that are known ahead, less the yearly wave of those that mostly follow one, such as the temperature.
-- The baseline's season already holds what that wave does to demand, and the trees would count it a second time.
{% set settings = settings() %}
{{ config(enabled=settings.evens_known_columns, materialized='ephemeral') }}
{% set texts, numbers = texts_and_numbers(ref('shelfcast', 'known_values'), settings.known_columns | reject('eq', 'open_share')) %}
{% set year = settings.year or 1 %}
{# The wave must explain over half of a column, in the last one or two whole years. #}
{% set least_explained, most_years = 0.5, 2 %}

with dated as (

    select
        *,
        2 * pi() * period / {{ settings.exact_year }} as angle
    from {{ ref('shelfcast', 'known_and_totals') }}

),

-- Until the baseline has a season, a quarter into the second year, the column stands in for it.
span as (

    select
        cutoff - {{ settings.oldest_fold_age }} as last_period,
        least({{ most_years }}, floor((cutoff - {{ settings.oldest_fold_age }} - first_period + 1) / {{ year }})) * {{ year }} as length
    from {{ ref('shelfcast', 'timeline') }}
    where cutoff - {{ settings.oldest_fold_age }} - first_period >= {{ settings.season_repeats_after }}

),

waves as (

    select
        {%- for column, wave in pairs(numbers, ['sin', 'cos']) %}
        case
            when
                count({{ column }}) > 0.9 * {{ year }}
                and coalesce(regr_r2({{ column }}, sin(angle)) + regr_r2({{ column }}, cos(angle)), 0) > {{ least_explained }}
                then regr_slope({{ column }}, {{ wave }}(angle))
        end as {{ column }}_{{ wave }},
        {%- endfor %}
        dated.series_id
    from dated
    inner join span on dated.period between span.last_period - span.length + 1 and span.last_period
    group by dated.series_id

)

select
    {%- for column in settings.known_columns %}
    {%- if column in numbers %}
    cast({{ column }} - coalesce({{ column }}_sin * sin(angle) + {{ column }}_cos * cos(angle), 0) as float) as {{ column }},
    {%- else %}
    dated.{{ column }},
    {%- endif %}
    {%- endfor %}
    dated.series_id,
    dated.period
from dated
left join waves on dated.series_id = waves.series_id  -- noqa: ST11
