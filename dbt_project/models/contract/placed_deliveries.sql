-- Each delivery with its series and the period in which it counts. An overdue one is due in the next period.
{% set settings = settings() %}
{{ config(enabled=true if settings.incoming_file or settings.incoming_model else false) }}

select
    series.series_id,
    concat_ws(' | ', {{ key_columns() }}) as given_key,
    due.due_on,
    due.units,
    greatest(due.period - timeline.cutoff, 1) as horizon,
    case
        when series.series_id is null then 'unknown'
        when due.period <= timeline.cutoff then 'overdue'
    end as fault
from {{ ref('shelfcast', 'stg_sales__incoming') }} as due
left join {{ ref('shelfcast', 'series') }} as series using ({{ key_columns() }})
cross join {{ ref('shelfcast', 'timeline') }} as timeline
