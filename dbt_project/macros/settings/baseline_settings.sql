{# What the baseline is made of at this grain, and how far back its seasons look. #}
{% macro baseline_settings(settings, cycle, year, last_horizon) %}
    {% set has_baseline, is_daily = settings.method == 'default', settings.grain == 'day' %}
    {% set buckets_per_year = 52 if is_daily else year or 1 %}
    {% set exact_year = 365.25 / 7 if settings.grain == 'week' else buckets_per_year %}
    {# A season may read no bucket that the horizon touches. In daily data, feasts and smoothing read six more. #}
    {% set blind_buckets = (last_horizon + cycle - 1) // cycle + (6 if is_daily else 0) %}
    {% set most_years, years_back = 4, [] %}
    {% for years in range(1, most_years + 1) if (years * exact_year) | int >= blind_buckets %}
        {% set buckets = (years * exact_year) | int %}
        {% do years_back.append({
            'years': years, 'buckets': buckets, 'fraction': (years * exact_year - buckets) | round(4), 'look_ahead': buckets - blind_buckets,
        }) %}
    {% endfor %}
    {% set has_seasons = has_baseline and year is not none and years_back | length > 0 and settings.forecast_rows == 'all' %}
    {# An event is measured against this many weeks, or longer periods, on either side. #}
    {% set ordinary_cycles = 3 %}
    {# A day is told from an ordinary one by the four weeks after it too. #}
    {% set feast_known_after = 28 if is_daily else 0 %}
    {# Only `predict` sets the three that are read with `get`, for models that have learnt those corrections for themselves. #}
    {{ return({
        'has_baseline': has_baseline,
        'has_seasons': has_seasons,
        'has_special_days': has_seasons and is_daily,
        'has_events': has_seasons and settings.grain != 'number' and 'events' in settings.tables,
        'fixed_season_prior': settings.get('fixed_season_prior'),
        'carries_growth': settings.get('carries_growth', true),
        'evens_known_columns': has_seasons and 'known' in settings.tables and settings.known | length > 0 and settings.get('evens_known_columns', true),
        'exact_year': 365.25 if is_daily else exact_year,
        'ordinary_cycles': ordinary_cycles,
        'feast_known_after': feast_known_after,
        'event_known_after': ordinary_cycles * cycle + feast_known_after,
        'buckets_per_year': buckets_per_year,
        'years_back': years_back,
    }) }}
{% endmacro %}
