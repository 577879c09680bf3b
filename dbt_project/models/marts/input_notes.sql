-- What a run tells its user about the input: what was assumed, and what was not taken as given.
{% set settings = settings() %}
{% set assumed = {
    'none': 'Each takes the usual value of its series.',
    'repeat': 'Each repeats the latest value given.',
    'error': 'Give them, or set beyond_plans to none or repeat.',
}[settings.beyond_plans] %}
{% set missing_values %}
    {%- for column, name in settings.known_columns.items() %}
    select
        concat(
            {{ literal('"' ~ name ~ '" has no value for ') }}, count(*), ' coming period(s) of ', count(distinct series_id),
            ' series, the first on ', {{ period_label('min(period)') }}, {{ literal('. ' ~ assumed) }}
        ) as message,
        false as is_warning
    from {{ ref('shelfcast', 'known_values') }}
    where {{ column }}_is_assumed
    having count(*) > 0
    {{ 'union all' if not loop.last }}
    {%- endfor %}
{% endset %}
{% if settings.known_columns and settings.beyond_plans == 'error' %}{% do refuse_rows(missing_values) %}{% endif %}

select
    cast(null as string) as message,
    false as is_warning
from {{ ref('shelfcast', 'timeline') }}
where false
{%- if settings.known_columns %}

union all
{{ missing_values }}
{%- endif %}
