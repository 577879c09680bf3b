{{ config(enabled=staged('m5')) }}
{% set calendar = csv_file(data_file('calendar.csv'), {
    'date': 'date', 'wm_yr_wk': 'int', 'd': 'string',
    'event_name_1': 'string?', 'event_type_1': 'string?', 'event_name_2': 'string?', 'event_type_2': 'string?',
    'snap_CA': 'int', 'snap_TX': 'int', 'snap_WI': 'int',
}) %}
{% do refuse_repeats(calendar, ['d'], 'calendar.csv') %}

select
    calendar.*,
    {{ to_period('calendar.date') }} as period
from {{ calendar }} as calendar
