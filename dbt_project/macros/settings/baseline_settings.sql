{# What the baseline is made of at this grain, and how far back its seasons look. #}
{% macro baseline_settings(settings, cycle, year, last_horizon) %}
    {% set has_baseline = settings.method == 'default' %}
    {% set is_daily = settings.grain == 'day' %}
    {% set cycles_per_year = 52 if is_daily else year or 1 %}
    {% set exact_year = 365.25 / 7 if settings.grain == 'week' else cycles_per_year %}
    {# A season may read no cycle that the horizon touches. In daily data, its smoothing reads five more. #}
    {% set blind_cycles = (last_horizon + cycle - 1) // cycle + (6 if is_daily else 0) %}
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
        'has_special_days': has_seasons and is_daily,
        'cycles_per_year': cycles_per_year,
        'years_back': years_back,
    }) }}
{% endmacro %}
