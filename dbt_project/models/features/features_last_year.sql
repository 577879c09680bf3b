-- Demand a year before the target, and how it compared with the level a year before the origin.
{% set s = settings() %}
{{ config(enabled=uses('last_year')) }}

select
    targets.series_id,
    targets.origin,
    targets.horizon,
    {%- if s.cycle > 1 %}
    at_target.cycle_mean as last_year_week,
    {%- endif %}
    {%- for name in groups() %}
    at_target.group_{{ name }}_cycle_mean / nullif(at_origin.group_{{ name }}_recent_mean, 0) as {{ name }}_last_year_lift,
    {%- endfor %}
    {{ by_slot(s, 'at_target.y_#', 'targets.slot') }} as last_year,
    at_target.cycle_mean / nullif(at_origin.recent_mean, 0) as last_year_lift
from {{ ref('shelfcast', 'targets') }} as targets
inner join {{ ref('shelfcast', 'seasons') }} as at_target
    on
        targets.series_id = at_target.series_id
        and targets.period + targets.slot - {{ s.year or 0 }} = at_target.origin
left join {{ ref('shelfcast', 'seasons') }} as at_origin
    on targets.series_id = at_origin.series_id and targets.origin - {{ s.year or 0 }} = at_origin.origin
