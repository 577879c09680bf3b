{#
    The defaults that follow from the metric and from the way of training. The robust objective boosts from the baseline,
    in blocks of time. Settings that it has no use for, such as another strategy, turn to plain boosting.
#}
{% macro method_defaults(chosen, grain) %}
    {% set is_log_metric = chosen.get('metric', '').endswith('rmsle') %}
    {% set strategies = chosen.get('strategies', ['direct', 'pooled']) %}
    {% set can_be_robust = (
        'pooled' in strategies and not strategies | reject('in', ['direct', 'pooled']) | list
        and chosen.get('anchor', true) and not chosen.get('two_stage')
    ) %}
    {% set defaults = {'objective': 'robust' if can_be_robust else 'l2' if is_log_metric else 'poisson'} %}
    {% if is_log_metric %}{% do defaults.update({'target_transform': 'log1p'}) %}{% endif %}
    {# Profit is scored on the order for the whole cover, so that total gets a model of its own. #}
    {% if chosen.get('metric') == 'profit' %}
        {% do defaults.update({'order_model': {'objective': 'quantile', 'target_transform': 'sqrt', 'value_weight': 0.5, 'anchor': false}}) %}
    {% endif %}
    {% if chosen.get('objective', defaults.objective) == 'robust' %}
        {% if not can_be_robust %}
            {% do shelfcast.refuse('the objective robust needs the strategies [direct, pooled] or [pooled], an anchor and '
                ~ 'a single stage. Leave "objective" out, and another one is chosen.') %}
        {% endif %}
        {% do defaults.update({
            'features': [
                'attributes', 'lags', 'steadiness', 'seasons', 'special_days', 'same_weekday',
                'promo_history', 'promo_response', 'promo_window', 'price_history', 'price_window', 'plan_effects',
                'groups', 'group_promo', 'calendar', 'events', 'drivers', 'series_drivers', 'known',
            ],
            'rounds': 100, 'patience': 0, 'max_rows': 150000, 'pooled_rows': 60000, 'max_origins': 156,
            'calendar_parts': (['weekday', 'day'] if grain == 'day' else ['day'] if grain == 'week' else []) + ['day_of_year'],
        }) %}
        {% if chosen.get('metric') == 'profit' %}{% do defaults.features.extend(['rolling', 'recency', 'promo_plan']) %}{% endif %}
        {# Listed rows have too few periods each to go by. What their groups sold and list says more. #}
        {% if chosen.get('forecast_rows') == 'listed' %}
            {% do defaults.features.append('listings') %}
            {% do defaults.update({'group_stats': ['mean', 'frequency'], 'group_windows': [8 * (7 if grain == 'day' else 1)]}) %}
        {% endif %}
        {# Somebody who shapes a family wants it. #}
        {% for family, names in {'rolling': ['mean_windows', 'spread_windows', 'half_lives'], 'shape': ['shape_window']}.items() %}
            {% if names | select('in', chosen) | list %}{% do defaults.features.append(family) %}{% endif %}
        {% endfor %}
    {% endif %}
    {{ return(defaults) }}
{% endmacro %}


{# What the baseline is made of at this grain, and how far back its seasons look. #}
{% macro baseline_settings(settings, cycle, year, last_horizon) %}
    {% set has_baseline = settings.objective == 'robust' %}
    {% set cycles_per_year = 52 if cycle > 1 else year or 1 %}
    {% set exact_year = 365.25 / 7 if settings.grain == 'week' else cycles_per_year %}
    {# A season may read no cycle that the horizon touches. In daily data, its smoothing reads one more. #}
    {% set blind_cycles = (last_horizon + cycle - 1) // cycle + (2 if cycle > 1 else 0) %}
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
