{# Whether a backtest plays the orders. It plans them on paths, so it cannot judge those of an order model. #}
{% macro replays_orders() %}
    {% set settings = shelfcast.settings() %}
    {{ return(settings.plans_orders and (settings.has_supply_terms or not settings.order_model)) }}
{% endmacro %}


{#
    How long before the cutoff a backtest places each of its orders: at the oldest fold, and then once in each cover.
    Where each series has its own cover, that may be in any period.
#}
{% macro replay_ages() %}
    {% set settings = shelfcast.settings() %}
    {% set is_replayed = shelfcast.replays_orders() and settings.backtest_folds and settings.replay_series %}
    {{ return(range(settings.oldest_fold_age, 0, -(settings.order_cover or 1)) | list if is_replayed else []) }}
{% endmacro %}


{# Whether a row of `series` is in the sample that a backtest orders for. #}
{% macro is_replayed_series() -%}
    series.draw * (select count(*) from {{ ref('shelfcast', 'series') }}) < {{ shelfcast.settings().replay_series }}
{%- endmacro %}


{# Widens a filter on `series` and `origins` to the rows that those orders are forecast from. #}
{% macro or_replayed() -%}
    {%- if shelfcast.replay_ages() %} or (
        (select timeline.cutoff from {{ ref('shelfcast', 'timeline') }} as timeline) - origins.origin in ({{ shelfcast.replay_ages() | join(', ') }})
        and {{ shelfcast.is_replayed_series() }}
    )
    {%- endif -%}
{%- endmacro %}
