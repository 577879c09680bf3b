-- The live forecasts with the attributes of their series.
select
    forecasts.run_id,
    forecasts.series_key,
    {{- published_attributes() }}
    {{ with_quantiles('forecasts', ['origin', 'target_period', 'horizon', 'forecast', settings().model_columns.model_forecast]) }}
from {{ trainer_table('forecasts') }} as forecasts
left join {{ ref('shelfcast', 'series') }} as series on forecasts.series_key = series.series_key
