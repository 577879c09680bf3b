{# What follows from the settings and is needed in more than one place. #}
{% macro derived_settings(settings) %}
    {% set grain, is_daily = shelfcast.grains()[settings.grain], settings.grain == 'day' %}
    {% set cycle, year = grain.cycle, grain.get('year', settings.periods_per_year) %}
    {% set last_horizon = settings.horizon + settings.delay %}
    {% set baseline = shelfcast.baseline_settings(settings, cycle, year, last_horizon) %}
    {% set can_build = {
        'steadiness': baseline.has_baseline,
        'seasons': baseline.has_seasons,
        'special_days': baseline.has_special_days,
        'plan_effects': settings.planned | select('in', settings.plans) | list,
        'same_weekday': is_daily,
        'weekday_profile': is_daily,
        'group_weekday': is_daily and settings.groups,
        'groups': settings.groups,
        'target_lags': settings.target_lags,
        'last_year': year and last_horizon <= year,
        'promo_history': 'promo' in settings.plans,
        'promo_response': 'promo' in settings.plans,
        'group_promo': 'promo' in settings.planned and settings.groups,
        'promo_window': 'promo' in settings.planned,
        'promo_plan': 'promo' in settings.planned,
        'price_history': 'price' in settings.plans,
        'price_window': 'price' in settings.planned,
        'known': 'known' in settings.tables,
        'calendar': settings.grain != 'number' and settings.calendar_parts,
        'events': 'events' in settings.tables,
        'drivers': settings.drivers,
        'series_drivers': settings.series_drivers,
        'listings': settings.forecast_rows == 'listed' and settings.groups,
    } %}
    {% set families = [] %}
    {% for family in settings.features + settings.extra_features if can_build.get(family, true) and family not in families %}
        {% do families.append(family) %}
    {% endfor %}

    {% set reach = {
        'lags': settings.lags, 'rolling': settings.mean_windows + settings.spread_windows, 'promo_history': settings.promo_windows,
        'promo_response': settings.promo_windows, 'price_history': settings.price_windows, 'price_window': settings.price_windows,
        'groups': settings.group_windows, 'series_drivers': settings.driver_windows,
        'known': [settings.memory + last_horizon, settings.baseline_windows[1]], 'plan_effects': [settings.baseline_windows[1]],
        'shape': [2 * settings.shape_window],
        'target_lags': [(settings.target_lags | max | default(0)) * 2],
    } %}
    {% set windows = [settings.memory, settings.level_window, settings.discontinued_after or 0] %}
    {% do windows.append(7 * (settings.weekday_weeks | max) if is_daily else 0) %}
    {% do windows.extend(settings.baseline_windows if baseline.has_baseline else []) %}
    {% for family in families %}{% do windows.extend(reach.get(family, [])) %}{% endfor %}
    {% set longest = (windows + [year + settings.level_window + cycle if 'last_year' in families else 0]) | max %}

    {# Folds are a horizon apart. Where that is whole weeks, a day more moves each to another weekday. #}
    {% set weekly = settings.weekly_origins or shelfcast.reads_cycles() %}
    {% set stride = (last_horizon + cycle - 1) // cycle * cycle %}
    {% set first_age = stride if weekly else last_horizon %}
    {% set step = first_age + 1 if is_daily and not weekly and last_horizon == stride else first_age %}

    {% set scored_ages = [0] + range(first_age, first_age + settings.backtest_folds * step + 1, step) | list %}

    {# With a year and a quarter of history, a whole season has come round again. #}
    {% set season_repeats_after = (year or 0) * 5 // 4 %}

    {% set is_pooled = baseline.has_baseline or (settings.start_from_pooled and settings.strategies | sort in (['pooled'], ['direct', 'pooled'])) %}
    {% set learns_profit = settings.order_model and settings.metric == 'profit' %}

    {{ return(dict(baseline, **{
        'has_totals': baseline.has_baseline and settings.forecast_rows == 'all' and settings.target_transform == 'none' and not shelfcast.is_log_metric(settings),
        'samples_horizons': is_pooled and not settings.order_model,
        'rows_follow_series': baseline.has_baseline and not learns_profit and 'pooled_rows' not in settings.given,
        'format_version': 1,
        'sql_edition': shelfcast.sql_edition(),
        'weekly_origins': weekly,
        'holdout_length': first_age,
        'fold_step': step,
        'scored_ages': scored_ages,
        'oldest_fold_age': scored_ages[-2],
        'cycle': cycle,
        'is_daily': is_daily,
        'origin_step': cycle,
        'year': year,
        'season_repeats_after': season_repeats_after,
        'last_horizon': last_horizon,
        'stride': stride,
        'lookback': longest + cycle,
        'last_year_age': (year or 0) - last_horizon - cycle,
        'families': families,
        'has_likes': settings.staging == 'sales' and settings.like not in (none, ''),
        'has_overrides': shelfcast.has_overrides(settings),
        'model_columns': shelfcast.model_columns(settings),
        'reads_shelves': settings.staging == 'sales' and settings.stock not in (none, ''),
        'frame': 'range' if settings.forecast_rows == 'listed' else 'rows',
        'group_columns': shelfcast.named_groups(settings.groups),
        'group_statistics': shelfcast.group_statistics(settings),
        'known_columns': shelfcast.known_columns(settings),
        'driver_columns': shelfcast.prefixed('driver_', settings.series_drivers),
        'key_columns': shelfcast.prefixed('attr_', settings.series),
        'level_columns': shelfcast.attribute_lists(settings.levels),
    })) }}
{% endmacro %}


{#
    `predict` refuses saved models whose features' SQL has changed, unless this number has changed too. Raise it with any
    change to the compiled SQL of the grid, the baseline, a family or the marts that saved models should survive.
#}
{% macro sql_edition() %}
    {{ return(8) }}
{% endmacro %}


{# The columns that are known ahead, as {our name: the user's}. #}
{% macro known_columns(settings) %}
    {% set columns = {'open_share': settings.open} if settings.open else {} %}
    {% for name in settings.known %}
        {% set column = 'plan_' ~ shelfcast.slug(name) %}
        {% if column in columns %}
            {% do shelfcast.refuse('"' ~ name ~ '" and "' ~ columns[column] ~ '" in the setting known differ only in punctuation. Rename one.') %}
        {% endif %}
        {% do columns.update({column: name}) %}
    {% endfor %}
    {{ return(columns if 'known' in settings.tables else {}) }}
{% endmacro %}


{# The columns of features_groups that `group_stats` asks for, and that the source has the input for. #}
{% macro group_statistics(settings) %}
    {% set windows, shortest, longest = settings.group_windows, settings.group_windows | min, settings.group_windows | max %}
    {% set drivers = [] %}
    {% for driver in shelfcast.prefixed('driver_', settings.series_drivers) %}{% do drivers.extend(shelfcast.prefixed(driver ~ '_', windows)) %}{% endfor %}
    {% set columns = {
        'mean': shelfcast.prefixed('mean_', windows),
        'trend': shelfcast.prefixed('trend_', windows | reject('eq', longest)),
        'promo': shelfcast.prefixed('promos_', [shortest, longest] | unique) + ['on_promo', 'off_promo'] if 'promo' in settings.plans else [],
        'price': shelfcast.prefixed('price_', windows) if 'price' in settings.plans else [],
        'drivers': drivers, 'zero_share': ['zero_share'], 'recency': ['since_sale'], 'frequency': ['frequency'],
    } %}
    {{ return(columns.items() | selectattr(0, 'in', settings.group_stats) | map('last') | sum(start=[])) }}
{% endmacro %}
