{# What follows from the settings and is needed in more than one place. #}
{% macro derived_settings(s) %}
    {% set cycle = 7 if s.grain == 'day' else 1 %}
    {% set year = {'day': 364, 'week': 52, 'month': 12, 'quarter': 4}.get(s.grain, s.periods_per_year) %}
    {% set last_horizon = s.horizon + s.delay %}
    {% set can_build = {
        'same_weekday': cycle > 1,
        'weekday_profile': cycle > 1,
        'group_weekday': cycle > 1 and s.groups,
        'groups': s.groups,
        'target_lags': s.target_lags,
        'last_year': year and last_horizon <= year,
        'promo_history': 'promo' in s.plans,
        'promo_response': 'promo' in s.plans,
        'group_promo': 'promo' in s.planned and s.groups,
        'promo_window': 'promo' in s.planned,
        'promo_plan': 'promo' in s.planned,
        'price_history': 'price' in s.plans,
        'price_window': 'price' in s.planned,
        'calendar': s.grain != 'number' and s.calendar_parts,
        'events': 'events' in s.tables,
        'drivers': s.drivers,
        'series_drivers': s.series_drivers,
        'listings': s.forecast_rows == 'listed' and s.groups,
    } %}
    {% set families = [] %}
    {% for family in s.features + s.extra_features if can_build.get(family, true) and family not in families %}
        {% do families.append(family) %}
    {% endfor %}

    {% set reach = {
        'lags': s.lags, 'rolling': s.mean_windows + s.spread_windows, 'promo_history': s.promo_windows,
        'promo_response': s.promo_windows, 'price_history': s.price_windows, 'price_window': s.price_windows,
        'groups': s.group_windows, 'series_drivers': s.driver_windows, 'shape': [2 * s.shape_window],
        'last_year': [(year or 0) + s.level_window + cycle],
        'target_lags': [(s.target_lags | max | default(0)) * 2],
    } %}
    {% set windows = [s.memory, s.level_window, s.discontinued_after or 0] %}
    {% do windows.append(7 * (s.weekday_weeks | max) if cycle > 1 else 0) %}
    {% for family in families %}{% do windows.extend(reach.get(family, [])) %}{% endfor %}

    {{ return({
        'format_version': 1,
        'sql_edition': 2,
        'cycle': cycle,
        'year': year,
        'last_horizon': last_horizon,
        'stride': (last_horizon / cycle) | round(0, 'ceil') | int * cycle,
        'lookback': windows | max,
        'families': families,
        'quick_settings': shelfcast.quick_settings(s),
        'key_columns': shelfcast.attributes(s.series),
        'level_columns': shelfcast.attribute_lists(s.levels),
    }) }}
{% endmacro %}


{# What the trainer changes past `quick_above` series, unless the user chose it. Many rows bear a high learning rate. #}
{% macro quick_settings(s) %}
    {% set binning = {'bin_construct_sample_cnt': 50000, 'enable_bundle': false, 'is_enable_sparse': false} %}
    {% set quick = {'is_quick': true, 'lightgbm': dict(binning, **s.lightgbm)} %}
    {% if not s.given.get('lightgbm', {}) | select('in', ['learning_rate', 'eta', 'shrinkage_rate']) | list %}
        {% do quick.lightgbm.update({'learning_rate': 0.2}) %}
        {% do quick.update({'patience': s.given.get('patience', 8)}) %}
    {% endif %}
    {{ return(quick) }}
{% endmacro %}
