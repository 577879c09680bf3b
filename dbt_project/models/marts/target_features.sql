-- The features that line up with each target period, with its label and seasonal naive forecast.
{% set settings = settings() %}
{% set families = feature_families() | selectattr('per_horizon') | list %}
{% set season = settings.cycle if settings.is_daily else settings.year or 1 %}
{% set absent = 0 if settings.missing == 'zero' else 'null' %}

with spans as (

    select * from {{ ref('shelfcast', 'series_spans') }}

),

-- Without the older history, which the joins below would have to hold in memory.
demand as (

    select
        series_id,
        period,
        units
    from {{ ref('shelfcast', 'demand') }}
    inner join spans using (series_id)
    where period > first_origin - {{ season }}

),

clean_demand as (

    select
        series_id,
        period,
        units
    from {{ ref('shelfcast', 'demand_and_totals') }}
    inner join spans using (series_id)
    where period > first_origin

),

base as (

    select
        targets.*,
        origin_features.place,
        origin_features.level,
        origin_features.last_units,
        origin_features.moving_average,
        origin_features.is_selling,
        targets.origin - ({{ season * settings.last_horizon }} - targets.horizon) % {{ season }} as season_before
    from {{ ref('shelfcast', 'targets') }} as targets
    inner join {{ ref('shelfcast', 'origin_features') }} as origin_features
        on targets.series_id = origin_features.series_id and targets.origin = origin_features.origin

)

select
    base.series_id,
    base.origin,
    base.horizon,
    base.period,
    {%- for family in families %}{{ feature_columns(family) }}{% endfor %}
    case
        when demand.series_id is not null then demand.units
        when base.period <= timeline.cutoff then {{ absent }}
    end as actual,
    case
        {%- if settings.has_baseline %}
        when baseline.is_unteachable then null
        {%- endif %}
        when clean_demand.series_id is not null then clean_demand.units
        {%- if settings.has_baseline %}
        -- A series without history is forecast as a launch, so it learns from those that were about to be.
        when series.start_period is null or series.start_period > base.origin + {{ settings.last_horizon }} then null
        {%- endif %}
        when base.period <= timeline.cutoff then {{ absent }}
    end as label_units,
    cast({{ to_units('baseline.baseline' if settings.has_baseline else 'base.level') }} as float) as baseline_units,
    cast({{ 'coalesce(known.open_share, 1)' if settings.open else 1 }} as float) as open_part,
    coalesce(
        last_season.units,
        case when last_season.series_id is null and base.season_before >= series.start_period then {{ absent }} end,
        base.last_units,
        base.moving_average
    ) as seasonal_naive,
    base.is_selling
    and {{ 'coalesce(known.open_share > 0, shop.trades)' if settings.open else 'shop.trades' }}
    and base.period between coalesce(series.launch_period, base.period) and coalesce(series.end_period, base.period)
        as is_open
from base
cross join {{ ref('shelfcast', 'timeline') }} as timeline
inner join {{ ref('shelfcast', 'series_and_totals') }} as series on base.series_id = series.series_id
-- With an inner join, the planner would first pair every row of the baseline with every slot.
left join {{ ref('shelfcast', 'shop_by_origin') }} as shop on base.origin = shop.origin and base.slot = shop.slot
{%- if settings.has_baseline %}
inner join {{ ref('shelfcast', 'baseline') }} as baseline
    on base.series_id = baseline.series_id and base.origin = baseline.origin and base.horizon = baseline.horizon
{%- endif %}
left join demand on base.series_id = demand.series_id and base.period = demand.period
left join clean_demand on base.series_id = clean_demand.series_id and base.period = clean_demand.period
{%- if settings.open %}
left join {{ ref('shelfcast', 'known_values') }} as known on base.series_id = known.series_id and base.period = known.period
{%- endif %}
left join demand as last_season on base.series_id = last_season.series_id and base.season_before = last_season.period
{%- for family in families %}
{{ join_family(family) }}
{%- endfor %}
