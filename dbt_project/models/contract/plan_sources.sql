-- Whose promotions, prices and known columns each series takes, and for which periods. Most take their own throughout.
{% set settings = settings() %}
{{ config(enabled=settings.has_likes, materialized='ephemeral') }}
{# The largest whole number of 32 bits stands for no limit. #}
{% set no_limit = 2 ** 31 - 1 %}

select
    series.series_id,
    coalesce(sources.source_id, series.series_id) as source_id,
    coalesce(sources.own_from, -{{ no_limit }}) as first_period,
    coalesce(sources.last_planned, {{ no_limit }}) as last_period
from {{ ref('shelfcast', 'series') }} as series
left join {{ ref('shelfcast', 'like_sources') }} as sources on series.series_id = sources.series_id
