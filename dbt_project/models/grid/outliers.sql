-- Rows that would mislead the models, with what to learn instead: quantities far beyond their series' range, which are
-- capped, and wrong entries with the return that undid them, which count as unknown.
-- The range comes from before any backtest fold.
{% set settings = settings() %}
{{ config(enabled=settings.cap_outliers) }}
{% set year = settings.year or 0 %}
{# A range needs this many sales. Its usual high lies two standard deviations above their mean. #}
{% set fewest_sales, deviations = 5, 2 %}
{# A peak is this many times the usual high. The range of a series with few sales is unsure, so it gets more room. #}
{% set peak_times, few_sales, peak_times_with_few = 8, 20, 100 %}
{# One large order can make up this many units, however little a series usually sells. #}
{% set plausible_units = 50 %}
{# A promotion can explain a peak up to this many times the limit. Nothing explains a thousand usual highs. #}
{% set promo_times, impossible_times = 20, 1000 %}
{# Peaks are rare while there are no more than two, and one more for each 300 sales. #}
{% set rare_peaks, sales_per_rare_peak = 2, 300 %}
{# A season's peak comes again within a month of the same date. #}
{% set month = year // 12 %}
{# A wrong entry is undone within two weeks, or two periods. Smaller returns than this are everyday ones. #}
{% set undone_within, everyday_return = 2 * settings.cycle, 10 %}

with demand as (

    select
        demand.*,
        demand.period <= timeline.cutoff - {{ settings.oldest_fold_age }} as is_early
    from {{ ref('shelfcast', 'demand') }} as demand
    cross join {{ ref('shelfcast', 'timeline') }} as timeline

),

-- On a log scale, and without each series' largest sale, so that one row cannot stretch its own limit.
sizes as (

    select
        series_id,
        max(units) as largest,
        max(returned) as largest_return,
        count(size) - 1 as sales,
        (sum(size) - max(size)) / (count(size) - 1) as mean_size,
        (sum(size * size) - power(max(size), 2)) / (count(size) - 1) as mean_square
    from (
        select
            demand.*,
            case when is_early and units > 0 then ln(units) end as size
        from demand
    ) as sized
    group by series_id
    having count(size) >= {{ fewest_sales }}

),

ranges as (

    select
        *,
        round(exp(mean_size + {{ deviations }} * sqrt(greatest(mean_square - mean_size * mean_size, 0))), 4) as usual_high
    from sizes

),

limits as (

    select
        *,
        greatest(
            {{ plausible_units }}, usual_high * case when sales < {{ few_sales }} then {{ peak_times_with_few }} else {{ peak_times }} end
        ) as absurd_above
    from ranges

),

peaks as (

    select
        demand.series_id,
        demand.period,
        demand.units,
        demand.is_early,
        limits.usual_high,
        limits.sales
    from demand
    inner join limits on demand.series_id = limits.series_id and limits.largest > limits.absurd_above
    {%- if 'promo' in settings.plans %}
    left join {{ ref('shelfcast', 'plans') }} as plans on demand.series_id = plans.series_id and demand.period = plans.period and plans.promo > 0
    {%- endif %}
    where demand.units > limits.absurd_above
    {%- if 'promo' in settings.plans %} and (plans.series_id is null or demand.units > {{ promo_times }} * limits.absurd_above){% endif %}

),

-- Peaks that come often, or again a year later, are the series' nature.
counted as (

    select
        *,
        count(case when is_early then 1 end) over (partition by series_id) as peak_count,
        count(case when is_early then 1 end) over (
            partition by series_id order by period range between {{ year + month }} preceding and {{ year - month }} preceding
        ) + count(case when is_early then 1 end) over (
            partition by series_id order by period range between {{ year - month }} following and {{ year + month }} following
        ) as in_other_years
    from peaks

),

reversals as (

    select
        taken_back.series_id,
        taken_back.period,
        -taken_back.returned as units,
        max(entry.period) as entry_period,
        max_by(entry.units, entry.period) as entry_units
    from demand as taken_back
    inner join limits on taken_back.series_id = limits.series_id and limits.largest_return > limits.usual_high
    inner join demand as entry on taken_back.series_id = entry.series_id
    where
        taken_back.is_early and taken_back.returned > greatest(limits.usual_high, {{ everyday_return }}) and entry.units >= taken_back.returned
        and entry.period between taken_back.period - {{ undone_within }} and taken_back.period - 1
    group by taken_back.series_id, taken_back.period, taken_back.returned

),

gathered as (

    select
        series_id,
        period,
        units,
        usual_high as learnt_as
    from counted
    where
        units > {{ impossible_times }} * usual_high
        or (peak_count <= {{ rare_peaks }} + sales / {{ sales_per_rare_peak }} and (in_other_years = 0 or {{ year }} = 0))

    union all

    select
        series_id,
        period,
        units,
        null as learnt_as
    from reversals

    union all

    select
        series_id,
        entry_period as period,
        entry_units as units,
        null as learnt_as
    from reversals

)

select
    series_id,
    period,
    max(units) as units,
    case when count(learnt_as) = count(*) then max(learnt_as) end as learnt_as
from gathered
group by series_id, period
