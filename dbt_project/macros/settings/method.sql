{# The defaults that follow from the metric, the grain and the shape of the data. None follows from a name. #}
{% macro method_defaults(chosen, grain) %}
    {% set is_log_metric = chosen.get('metric', '').endswith('rmsle') %}
    {% set strategies = chosen.get('strategies', ['direct', 'pooled']) %}
    {% set can_be_robust = (
        'pooled' in strategies and not strategies | reject('in', ['direct', 'pooled']) | list
        and chosen.get('anchor', true) and not chosen.get('two_stage')
    ) %}
    {% set by_default = 'robust' if can_be_robust and chosen.get('blend') != 'learnt' else 'poisson' %}
    {% set objective = chosen.get('objective', 'l2' if is_log_metric else by_default) %}
    {% if objective == 'robust' and not can_be_robust %}
        {% do shelfcast.refuse('the objective robust needs the strategies [direct, pooled] or [pooled], an anchor and '
            ~ 'a single stage. Leave "objective" out, and another one is chosen.') %}
    {% endif %}

    {% set defaults = {'objective': objective} %}
    {% if objective == 'robust' %}
        {% do defaults.update(shelfcast.robust_defaults(chosen, grain)) %}
    {% elif is_log_metric and not chosen.get('recipe') and 'objective' not in chosen %}
        {% do defaults.update(shelfcast.listed_log_defaults(grain) if chosen.get('forecast_rows') == 'listed' else shelfcast.log_defaults(chosen, grain)) %}
    {% endif %}
    {% if is_log_metric and objective in ('l2', 'robust') %}{% do defaults.update({'target_transform': 'log1p'}) %}{% endif %}
    {# Profit is scored on the order for the whole cover, so that total gets a model of its own. #}
    {% if chosen.get('metric') == 'profit' and not chosen.get('lead_time') %}
        {% do defaults.update({'order_model': {'objective': 'quantile', 'target_transform': 'sqrt', 'value_weight': 0.5, 'anchor': false}}) %}
        {# It learns the total itself, so it needs demand in units. #}
        {% do defaults.update({'relative_features': false, 'max_rows': 300000, 'pooled_rows': 300000, 'group_stats': ['mean', 'promo']}) %}
    {% endif %}
    {{ return(defaults) }}
{% endmacro %}


{# The baseline does most of the work, so a few rows and rounds are enough for the trees. #}
{% macro robust_defaults(chosen, grain) %}
    {% set features = [
        'attributes', 'lags', 'steadiness', 'seasons', 'special_days', 'same_weekday',
        'promo_history', 'promo_response', 'promo_window', 'price_history', 'price_window', 'plan_effects',
        'groups', 'group_promo', 'listings', 'calendar', 'events', 'drivers', 'series_drivers', 'known',
    ] %}
    {% if chosen.get('metric') == 'profit' %}{% do features.extend(['rolling', 'recency', 'promo_plan']) %}{% endif %}
    {# Somebody who shapes a family wants it. #}
    {% for family, names in {'rolling': ['mean_windows', 'spread_windows', 'half_lives'], 'shape': ['shape_window']}.items() %}
        {% if names | select('in', chosen) | list %}{% do features.append(family) %}{% endif %}
    {% endfor %}
    {{ return({
        'features': features,
        'calendar_parts': {'day': ['weekday', 'day'], 'week': ['day']}.get(grain, ['month']),
        'group_stats': ['trend', 'promo'],
        'rounds': 100, 'patience': 0, 'max_rows': 150000, 'pooled_rows': 240000, 'max_origins': 156,
    }) }}
{% endmacro %}


{# On a log scale a period without a sale is the largest error of all, so whether anything sells is learnt apart. #}
{% macro log_defaults(chosen, grain) %}
    {# The shape family takes a fifth of the windows' time, and adds nothing on this scale. #}
    {% set features = shelfcast.declared_settings().features.default | reject('in', [] if 'shape_window' in chosen else ['shape']) | list %}
    {{ return(dict({'memory': 140} if grain == 'day' else {}, **{
        'two_stage': true, 'relative_features': false, 'pooled_rows': 200000, 'rounds': 600, 'patience': 30,
        'features': features, 'start_from_pooled': true, 'max_rows': 100000, 'quick_above': 5000,
        'lightgbm': {
            'learning_rate': 0.05, 'bagging_fraction': 0.5, 'bagging_freq': 5,
            'bin_construct_sample_cnt': 30000, 'enable_bundle': false, 'is_enable_sparse': false,
        },
    })) }}
{% endmacro %}


{# Listed series have few rows each. What their groups sold, and list, says more than their own past. #}
{% macro listed_log_defaults(grain) %}
    {% set cycle = 7 if grain == 'day' else 1 %}
    {% set short, long = 2 * cycle, 8 * cycle %}
    {{ return({
        'features': ['attributes', 'lags', 'rolling', 'recency', 'groups', 'listings', 'series_drivers', 'known'],
        'group_stats': ['mean', 'frequency'], 'lags': [1, 2, 3], 'mean_windows': [short, long], 'spread_windows': [long],
        'half_lives': [short], 'group_windows': [long], 'driver_windows': [cycle, long], 'level_window': long, 'memory': long,
        'max_rows': 2000000, 'pooled_rows': 4000000, 'start_from_pooled': true, 'anchor': false, 'relative_features': false,
    }) }}
{% endmacro %}


{# What the baseline is made of at this grain, and how far back its seasons look. #}
{% macro baseline_settings(settings, cycle, year, last_horizon) %}
    {% set has_baseline = settings.objective == 'robust' %}
    {% set cycles_per_year = 52 if cycle > 1 else year or 1 %}
    {% set exact_year = 365.25 / 7 if settings.grain == 'week' else cycles_per_year %}
    {# A season may read no cycle that the horizon touches. In daily data, its smoothing reads five more. #}
    {% set blind_cycles = (last_horizon + cycle - 1) // cycle + (6 if cycle > 1 else 0) %}
    {% set years_back = [] %}
    {% for years in range(1, 5) if (years * exact_year) | int >= blind_cycles %}
        {% set cycles = (years * exact_year) | int %}
        {% do years_back.append({
            'cycles': cycles,
            'fraction': (years * exact_year - cycles) | round(4),
            'look_ahead': [cycles_per_year // 2, cycles - blind_cycles] | min,
            'has_whole_year': cycles - blind_cycles >= cycles_per_year,
        }) %}
    {% endfor %}
    {% set has_seasons = has_baseline and year is not none and years_back | length > 0 and settings.forecast_rows == 'all' %}
    {{ return({
        'has_baseline': has_baseline,
        'has_seasons': has_seasons,
        'has_special_days': has_seasons and cycle > 1,
        'cycles_per_year': cycles_per_year,
        'years_back': years_back,
    }) }}
{% endmacro %}
