-- The origins at which features are computed: one a cycle, counted back from the cutoff.
-- The cutoff, the holdout and the backtest folds take every series. Training needs only a share of them.
{% set settings = settings() %}
{% set scored_cycles = (settings.backtest_folds + 1) * settings.stride // settings.cycle %}

with timeline as (

    select * from {{ ref('shelfcast', 'timeline') }}

),

size as (

    select
        {%- if settings.forecast_rows == 'listed' %}
        sum(series.row_count) / max(timeline.cutoff - timeline.first_period + 1) as rows_per_origin,
        {%- else %}
        count(*) as rows_per_origin,
        {%- endif %}
        {{ 'count(*) > ' ~ settings.quick_above if settings.quick_above else 'false' }} as is_quick,
        max(floor((timeline.cutoff - timeline.first_period + 1) / {{ settings.cycle }})) as available
    from {{ ref('shelfcast', 'series') }} as series
    cross join timeline
    where series.known_from <= timeline.cutoff

),

allowed as (

    select
        *,
        {%- if 'max_rows' in settings.given %}
        {{ settings.max_rows }} as max_rows
        {%- else %}
        case
            when is_quick then least({{ settings.max_rows }}, greatest(100000, 4 * rows_per_origin))
            else {{ settings.max_rows }}
        end as max_rows
        {%- endif %}
    from size

),

budget as (

    select
        rows_per_origin,
        max_rows,
        is_quick,
        -- Half a year of origins comes before more series: fewer would teach one season only.
        least(
            available,
            {{ scored_cycles }} + least({{ settings.max_origins }}, greatest(26, floor(max_rows / rows_per_origin)))
        ) as origin_count
    from allowed

)

select
    timeline.cutoff - steps.n * {{ settings.cycle }} as origin,
    steps.n <= {{ scored_cycles }} and steps.n % {{ settings.stride // settings.cycle }} = 0 as has_every_series,
    least(
        1e0, budget.max_rows / (budget.rows_per_origin * greatest(1, budget.origin_count - {{ scored_cycles }}))
    ) as sampled_share,
    budget.is_quick
from timeline
cross join budget
cross join {{ integers(0, scored_cycles + settings.max_origins) }} as steps
where steps.n < {{ 1 if settings.latest_origin_only else 'budget.origin_count' }}
