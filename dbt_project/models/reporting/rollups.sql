-- History and forecast summed by each attribute. Quantiles are left out, because they do not add up.
{% set names = rollup_attributes() %}

select
    {{- attribute_and_value(names) }}
    period,
    is_forecast,
    fsum(actual) as actual,
    fsum(forecast) as forecast,
    count(*) as series_count
from {{ ref('shelfcast', 'history_and_forecast') }}
group by period, is_forecast, {{ each_attribute(names) }}  -- noqa: PRS
