{% macro check_settings(given, defaults) %}
    {% set choices = shelfcast.setting_choices(defaults) %}
    {% for name, value in given.items() %}
        {% do shelfcast.check_choice('setting', name, defaults | list) %}
        {% do shelfcast.check_kind(name, value, defaults[name]) %}
        {% if name in choices and value is not none %}
            {% for item in ([value] if value is string else value) %}
                {% do shelfcast.check_choice(name, item, choices[name]) %}
            {% endfor %}
        {% endif %}
        {% do shelfcast.check_range(name, value, defaults[name]) %}
    {% endfor %}
    {% if given.get('baseline_windows', [1, 2, 3]) | length != 3 %}
        {% do shelfcast.refuse('setting "baseline_windows" takes three lengths: a short, a middle and a long one.') %}
    {% endif %}
    {% if given.get('order_model') %}{% do shelfcast.check_settings(given.order_model, defaults) %}{% endif %}
    {% if given.get('memory_limit') and not modules.re.fullmatch('(?i)[0-9]+([.][0-9]+)? ?[mgt]i?b', given.memory_limit | string) %}
        {% do shelfcast.refuse('memory_limit "' ~ given.memory_limit ~ '" is no size. Write it like 4GB.') %}
    {% endif %}
    {% if 'dataset' in given and (given.dataset ~ '_settings') not in shelfcast %}
        {% do shelfcast.refuse('unknown dataset "' ~ given.dataset ~ '". Use sample, sales, or the name of a folder in '
            ~ 'dbt_project/models/staging that has a block of settings in dbt_project/macros/datasets.') %}
    {% endif %}
{% endmacro %}


{% macro setting_choices(defaults) %}
    {{ return({
        'grain': ['day', 'week', 'month', 'quarter', 'fiscal', 'number'],
        'week_start': ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'],
        'missing': ['zero', 'unknown'],
        'forecast_rows': ['all', 'listed'],
        'plans': ['promo', 'price'],
        'planned': ['promo', 'price'],
        'beyond_plans': ['none', 'repeat', 'error'],
        'features': defaults.features + [
            'weekday_profile', 'promo_plan', 'target_lags', 'listings', 'steadiness', 'seasons', 'special_days', 'plan_effects',
        ],
        'group_stats': ['mean', 'trend', 'promo', 'zero_share', 'recency', 'frequency', 'drivers', 'price'],
        'calendar_parts': ['weekday', 'day', 'week', 'month', 'year', 'day_of_year', 'payday', 'since_payday'],
        'strategies': ['direct', 'pooled', 'recursive', 'total', 'stack'],
        'blend': ['average', 'learnt'],
        'objective': ['robust', 'l2', 'poisson', 'tweedie', 'quantile', 'asymmetric'],
        'target_transform': ['none', 'log1p', 'sqrt'],
        'metric': ['rmse', 'mae', 'wape', 'rmsle', 'nwrmsle', 'rmsse', 'wrmsse', 'pinball', 'profit'],
    }) }}
{% endmacro %}


{% macro check_choice(what, value, allowed) %}
    {% if value not in allowed %}
        {% set nearest = shelfcast.nearest_name(value | string, allowed) %}
        {% do shelfcast.refuse('unknown ' ~ what ~ ' "' ~ value ~ '". '
            ~ ('Did you mean "' ~ nearest ~ '"? ' if nearest else '')
            ~ ('docs/settings.md lists them all.' if what == 'setting' else 'Choose from: ' ~ (allowed | join(', ') or 'none here') ~ '.')) %}
    {% endif %}
{% endmacro %}


{# The candidate that shares the most letter pairs with a name, if it shares enough. #}
{% macro nearest_name(name, candidates) %}
    {% set pairs = modules.re.findall('(?=(..))', ' ' ~ name | lower ~ ' ') %}
    {% set best = namespace(name=none, score=0.3) %}
    {% for candidate in candidates %}
        {% set score = 2 * (pairs | select('in', ' ' ~ candidate ~ ' ') | list | length) / (pairs | length + candidate | length + 1) %}
        {% if score > best.score %}{% set best.name, best.score = candidate, score %}{% endif %}
    {% endfor %}
    {{ return(best.name) }}
{% endmacro %}


{% macro kind_of(value) %}
    {% if value is boolean %}{{ return('true or false') }}
    {% elif value is integer %}{{ return('a whole number') }}
    {% elif value is number %}{{ return('a number') }}
    {% elif value is string %}{{ return('text') }}
    {% elif value is mapping %}{{ return('a mapping, such as {name: value}') }}
    {% elif value is sequence %}{{ return('a list, such as [a, b]') }}
    {% endif %}
    {{ return(none) }}
{% endmacro %}


{% macro check_kind(name, value, default) %}
    {% set wanted, found = shelfcast.kind_of(default), shelfcast.kind_of(value) %}
    {% if wanted and found != wanted and (wanted, found) != ('a number', 'a whole number') %}
        {% do shelfcast.refuse('setting "' ~ name ~ '" must be ' ~ wanted ~ ', not "' ~ value ~ '".') %}
    {% endif %}
{% endmacro %}


{% macro check_range(name, value, default) %}
    {% set counts = [
        'lags', 'target_lags', 'weekday_weeks', 'half_lives', 'memory', 'max_origins', 'max_rows', 'pooled_rows',
        'rounds', 'discontinued_after', 'scored_runs', 'cover', 'horizons', 'max_categories', 'history_periods', 'rollup_values',
        'quick_above', 'periods_per_year',
    ] %}
    {% set limits = {
        'horizon': (1, 730), 'delay': (0, 365), 'backtest_folds': (0, 100), 'patience': (0, 10000),
        'quantile': (0.001, 0.999), 'quantiles': (0.001, 0.999), 'service_level': (0.001, 0.999),
        'asymmetry': (0.001, 0.999), 'tweedie_power': (1.0, 1.99), 'multiplier': (0.01, 100.0),
        'value_weight': (0.0, 2.0), 'underage_cost': (0.000001, 1000000.0), 'overage_cost': (0.000001, 1000000.0),
    }.get(name, (1, 1000000000) if name in counts or '_window' in name else none) %}
    {% if limits and value is not none and not (value is string and name in shelfcast.order_term_limits()) %}
        {% set items = value if default is sequence else [value] %}
        {% set whole = limits[0] is integer %}
        {% for item in items if item is not number or (whole and item is not integer) or not limits[0] <= item <= limits[1] %}
            {% do shelfcast.refuse('setting "' ~ name ~ '" takes ' ~ ('whole ' if whole else '') ~ 'numbers from '
                ~ limits[0] ~ ' to ' ~ limits[1] ~ ', not "' ~ item ~ '".') %}
        {% endfor %}
        {% if items | unique | list != items or (not items and name != 'spread_windows' and ('_window' in name or name == 'weekday_weeks')) %}
            {% do shelfcast.refuse('setting "' ~ name ~ '" needs at least one value, and each value once. '
                ~ 'To leave a family out, remove it from "features".') %}
        {% endif %}
    {% endif %}
{% endmacro %}
