-- Lets a cutoff be written as d_1913 or as 1913.
{{ config(enabled=staged('m5'), materialized='view') }}

select
    period,
    d as name
from {{ ref('shelfcast', 'stg_m5__calendar') }}

union all

select
    period,
    substr(d, 3) as name
from {{ ref('shelfcast', 'stg_m5__calendar') }}
