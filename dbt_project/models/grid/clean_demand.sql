-- The recorded demand that features and labels are made from.
{{ config(materialized='view') }}

select * from {{ ref('shelfcast', 'demand') }}
