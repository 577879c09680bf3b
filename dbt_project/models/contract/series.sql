-- Every series with its attributes, and when its history starts.
-- depends_on: {{ ref('shelfcast', 'periods') }}
{% set settings = settings() %}
{% set attribute_columns = attribute_columns_of(staging_ref('series')) %}
{% do refuse_rows("select 'a weight is negative, or all weights are zero. Correct the weight column.' from "
    ~ staging_ref('series') ~ ' having min(weight) < 0 or max(weight) = 0') %}
{% if building() %}
    {% for columns in attribute_lists(settings.groups + settings.levels + [settings.ratios]) %}
        {% for column in columns %}
            {% do check_choice('attribute in groups, levels or ratios', column[5:], attribute_columns | map('replace', 'attr_', '', 1) | list) %}
        {% endfor %}
    {% endfor %}
{% endif %}

with timeline as (

    select * from {{ ref('shelfcast', 'timeline') }}

),

sold as (

    select
        {{ key_columns() }},
        min(period) as first_period,
        min(case when units <> 0 then period end) as first_sale,
        count(case when period <= timeline.cutoff - {{ settings.oldest_fold_age }} then nullif(units, 0) end) as sale_count,
        sum(case when period <= timeline.cutoff - {{ settings.oldest_fold_age }} and units > 0 then units end) as early_units,
        count(*) as row_count
    from {{ staging_ref('demand') }}
    cross join timeline
    where units is not null and period <= timeline.cutoff
    group by {{ key_columns() }}

),

-- A series that has never sold goes on sale when its price list starts, if that is after the cutoff.
priced as (

    select
        {{ key_columns() }},
    {%- if settings.has_baseline and 'price' in settings.planned and 'price' in settings.plans %}
        min(period) as first_priced
    from {{ staging_ref('plans') }}
    where price is not null
    group by {{ key_columns() }}
    having min(period) > (select timeline.cutoff from timeline) and min(coalesce(promo, 0)) = 0
    {%- else %}
        cast(null as int) as first_priced
    from sold
    where false
    {%- endif %}

),

keyed as (

    select
        *,
        coalesce(launch_period, case when sold.first_sale is null then priced.first_priced end) as launch,
        {{ 'coalesce(like_%s) is not null' % settings.key_columns | join(', like_') if settings.has_likes else 'false' }} as has_like,
        concat_ws(
            ' | ',
            {%- for key in settings.key_columns %}
            replace(cast({{ key }} as string), '|', '||'){{ "," if not loop.last }}
            {%- endfor %}
        ) as series_key,
        greatest(1, (select timeline.cutoff from timeline) - {{ settings.oldest_fold_age }} - sold.first_sale + 1) as periods_on_sale
    from {{ staging_ref('series') }}
    left join sold using ({{ key_columns() }})
    left join priced using ({{ key_columns() }})

)

select
    cast(row_number() over (order by {{ key_columns() }}) as int) as series_id,
    keyed.series_key,
    {%- for column in attribute_columns %}
    keyed.{{ column }},
    {%- endfor %}
    {%- for role in labels(settings) %}
    {{ staged_label(role) }} as label_{{ role }},
    {%- endfor %}
    keyed.weight,
    keyed.unit_value,
    case when keyed.stock < 0 then 0 else keyed.stock end as stock,
    keyed.launch as launch_period,
    keyed.end_period,
    coalesce(keyed.place, '') as place,
    coalesce(keyed.row_count, 0) as row_count,
    coalesce(keyed.sale_count, 0) as sale_count,
    keyed.sale_count / keyed.periods_on_sale as selling_share,
    cast(keyed.early_units / keyed.periods_on_sale as float) as mean_units,
    {%- if settings.zeros_before_first_sale %}
    case when keyed.is_listed or keyed.row_count > 0 then timeline.first_period end as start_period,
    {%- else %}
    case
        when keyed.launch < timeline.first_period then timeline.first_period
        when keyed.launch is not null then least(keyed.first_sale, keyed.launch)
        {%- if settings.has_baseline %}
        -- More zeros before the first sale than chance would leave: the series was not on sale yet.
        when (keyed.first_sale - keyed.first_period) * ln(1 - keyed.sale_count / (keyed.periods_on_sale + 1)) < -7 then keyed.first_sale
        {%- endif %}
        else keyed.first_period
    end as start_period,
    {%- endif %}
    keyed.first_sale,
    keyed.has_like,
    case when keyed.has_like then timeline.first_period else start_period end as history_start,
    case
        when keyed.is_listed or {{ settings.forecast_rows == 'listed' }} then timeline.first_period
        else coalesce(keyed.first_period, timeline.cutoff + 1)
    end as known_from,
    {{ stable_fraction('keyed.series_key') }} as draw
from keyed
cross join timeline
