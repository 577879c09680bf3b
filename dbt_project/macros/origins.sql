{# How many steps between origins the holdout and the backtest folds take up. #}
{% macro scored_steps() %}
    {% set settings = shelfcast.settings() %}
    {{ return((settings.backtest_folds + 1) * settings.stride // settings.origin_step) }}
{% endmacro %}


{# On how many different weekdays training has origins. #}
{% macro origin_weekdays() %}
    {% set settings = shelfcast.settings() %}
    {{ return(1 if settings.weekly_origins else settings.cycle) }}
{% endmacro %}
