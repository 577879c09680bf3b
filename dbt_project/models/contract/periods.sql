-- Every period from the first sale to twice the horizon, which the recursive strategy's last step looks at.
{% set settings = settings() %}
{% set timeline = ref('shelfcast', 'timeline') %}
{# A cutoff may fall on a weekend that has no rows, because the shop was closed. #}
{% set closed_weekend = 2 if settings.is_daily else 0 %}
{# Sales of more than a century of days come from a mistyped date. Periods are numbered on from there, for the horizon. #}
{% set longest_history, room_ahead = 38000, 2000 %}
{# Training, the holdout and the forecast each need an origin. #}
{% set fewest_origins = 3 %}
{% set needed = [fewest_origins * settings.origin_step, settings.stride + settings.origin_step] | max %}
{# `until_event` looks this far past a target. #}
{% set event_reach = 7 %}

{% set problems %}
    select case
        when first_period is null
            then 'the sales data has no rows with a known quantity. Check the file and its target column.'
        when unreadable_period is not null
            then concat('the sales of ', {{ period_label('unreadable_period') }}, ' hold NaN or infinity. Correct or remove that row.')
        when cutoff is null
            then concat('cutoff ', {{ literal('"' ~ settings.cutoff ~ '"') }}, ' is not a period of this data. Write it like ', {{ period_label('last_period') }}, '.')
        when last_period - first_period > {{ longest_history }}
            then concat('the sales run from ', {{ period_label('first_period') }}, ' to ', {{ period_label('last_period') }}, ', more than {{ longest_history }} periods. Correct the stray date.')
        when cutoff > last_period + {{ closed_weekend }} or cutoff < first_period
            then concat('cutoff ', {{ period_label('cutoff') }}, ' is outside the sales, which run from ', {{ period_label('first_period') }}, ' to ', {{ period_label('last_period') }}, '. Choose one inside, or leave it out.')
        when cutoff - first_period + 1 < {{ needed }}
            then concat('too little history: ', cutoff - first_period + 1, ' periods up to ', {{ period_label('cutoff') }}, ', and a horizon of {{ settings.last_horizon }} needs {{ needed }}. Shorten the horizon or add older sales.')
    end as message
    from {{ timeline }}
{% endset %}
{% do refuse_rows('select message from (' ~ problems ~ ') as problems where message is not null') %}

with numbered as (

    select timeline.first_period + steps.n as period
    from {{ timeline }} as timeline
    cross join {{ integers(0, longest_history + room_ahead) }} as steps
    where timeline.first_period + steps.n <= timeline.cutoff + {{ 2 * settings.last_horizon + event_reach }}

)

select
    period,
    {{ period_label('period') }} as label
from numbered
