-- The share of each of a series' groups that is on promotion in the target period.
{% set settings = family('group_promo') %}

with members as (

    select
        members.*,
        series.known_from <= timeline.cutoff as is_known
    from {{ ref('shelfcast', 'group_members') }} as members
    inner join {{ ref('shelfcast', 'series') }} as series on members.series_id = series.series_id
    cross join {{ ref('shelfcast', 'timeline') }} as timeline
    where members.group_name <> ''

),

sizes as (

    select
        group_id,
        count(*) as members
    from members
    where is_known
    group by group_id

),

promos as (

    select
        members.group_id,
        plans.period,
        sum(plans.promo) as promos
    from {{ ref('shelfcast', 'plans') }} as plans
    inner join members on plans.series_id = members.series_id
    left join {{ ref('shelfcast', 'telltale_plans') }} as telltale on plans.series_id = telltale.series_id
    where members.is_known and plans.promo > 0 and not coalesce(telltale.hides_promo, false)
    group by members.group_id, plans.period

),

shares as (

    select
        targets.series_id,
        targets.origin,
        targets.horizon,
        members.group_name,
        coalesce(promos.promos, 0) / sizes.members as share
    from {{ ref('shelfcast', 'targets') }} as targets
    inner join members on targets.series_id = members.series_id
    inner join sizes on members.group_id = sizes.group_id
    left join promos on members.group_id = promos.group_id and targets.period = promos.period

)

select
    series_id,
    origin,
    {%- for group in settings.group_columns %}
    max(case when group_name = '{{ group }}' then share end) as {{ group }}_promo_share,
    {%- endfor %}
    horizon
from shares
group by series_id, origin, horizon
