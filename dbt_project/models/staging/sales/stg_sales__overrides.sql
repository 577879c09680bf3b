-- The overrides file or model, under our names. Every column that is not ours picks series, and is NULL for "all".
{% set settings = settings() %}
{{ config(enabled=settings.has_overrides, materialized=view_over_files()) }}
{% set input = (sales_inputs(settings, 'overrides') or [{'name': '', 'types': {}, 'spellings': {}}])[0] %}
{% set pickers = override_pickers(settings, input) %}
{% set date_type = 'int' if settings.grain == 'number' else 'date' %}

with given as (

    select
        {%- for column, name in pickers.items() %}
        nullif(trim({{ optional_column(input, name, 'string') }}), '') as {{ column }},
        {%- endfor %}
        coalesce({{ optional_column(input, 'override source', 'string') }}, {{ literal(input.name) }}) as source,
        {{ optional_column(input, 'override position', 'bigint') }} as position,
        {{ required_column(input, ['date', settings.date], date_type) }} as given_date,
        {{ optional_column(input, ['end', 'end_date'], date_type) }} as given_end,
        {{ optional_column(input, ['units', settings.target], 'double') }} as units,
        {{ optional_column(input, 'factor', 'double') }} as factor,
        {{ optional_column(input, 'reason', 'string') }} as reason
    from {{ input.table }}

)

select
    *,
    coalesce(nullif(concat_ws(
        ', ',
        {%- for column, name in pickers.items() %}
        {{ literal(name ~ '=') }} || {{ column }}{{ ',' if not loop.last }}
        {%- endfor %}
    ), ''), 'all series') as picks
from given
