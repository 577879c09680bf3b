{% macro check_settings(given, declared) %}
    {% do shelfcast.check_urls(given) %}
    {% for name, value in given.items() %}
        {% do shelfcast.check_choice('setting', name, declared | list) %}
        {% set setting = declared[name] %}
        {% set wanted, found = shelfcast.kind_of(setting.get('default')), shelfcast.kind_of(value) %}
        {% if wanted and found != wanted and (wanted, found) != ('a number', 'a whole number') %}
            {% do shelfcast.refuse('setting "' ~ name ~ '" must be ' ~ wanted ~ ', not "' ~ value ~ '".') %}
        {% endif %}
        {% if 'choices' in setting and value is not none %}
            {% for item in (value if value is sequence and value is not string else [value]) %}
                {% do shelfcast.check_choice(name, item, setting.choices) %}
            {% endfor %}
        {% endif %}
        {% if 'range' in setting and value is not none and not (value is string and setting.get('or_column')) %}
            {% do shelfcast.check_range(name, value, setting) %}
        {% endif %}
    {% endfor %}
    {% if given.get('baseline_windows', [1, 2, 3]) | length != 3 %}
        {% do shelfcast.refuse('setting "baseline_windows" takes three lengths: a short, a middle and a long one.') %}
    {% endif %}
    {% if given.get('order_model') %}{% do shelfcast.check_settings(given.order_model, declared) %}{% endif %}
    {% if given.get('memory_limit') and not modules.re.fullmatch('(?i)[0-9]+([.][0-9]+)? ?[mgt]i?b', given.memory_limit | string) %}
        {% do shelfcast.refuse('memory_limit "' ~ given.memory_limit ~ '" is no size. Write it like 4GB.') %}
    {% endif %}
    {% if 'dataset' in given and not shelfcast.source_macro(given.dataset) %}
        {% do shelfcast.refuse('unknown dataset "' ~ given.dataset ~ '". Use sample, sales, favorita, m5, bimbo or dmc2020. '
            ~ 'A source of your own needs a macro ' ~ given.dataset ~ '_settings: see docs/features.md.') %}
    {% endif %}
{% endmacro %}


{# Settings are stored with every run, so they must hold no password. No message repeats the URL. #}
{% macro check_urls(given) %}
    {% for name in ['source_url', 'publish_url'] if given.get(name) %}
        {% set url = given[name] | string %}
        {% if modules.re.search('(?is)://[^:]*:.*@|(password|secret) *=', url) %}
            {% do shelfcast.refuse('setting "' ~ name ~ '" holds a password, which would be stored with every run. '
                ~ 'Take it out of the URL, and give it in PGPASSWORD or in ~/.pgpass.') %}
        {% elif not modules.re.match('(?i)postgres(ql)?([+][a-z0-9_]+)?://', url) %}
            {% do shelfcast.refuse('setting "' ~ name ~ '" is not a URL like postgresql://USER@HOST:5432/DATABASE.') %}
        {% endif %}
    {% endfor %}
{% endmacro %}


{% macro check_choice(what, value, allowed) %}
    {% if value not in allowed %}
        {# The nearest choice shares the most letter pairs with the value, if it shares enough. #}
        {% set pairs = modules.re.findall('(?=(..))', ' ' ~ value | lower ~ ' ') %}
        {% set nearest = namespace(name=none, score=0.3) %}
        {% for choice in allowed %}
            {% set score = 2 * (pairs | select('in', ' ' ~ choice ~ ' ') | list | length) / (pairs | length + choice | length + 1) %}
            {% if score > nearest.score %}{% set nearest.name, nearest.score = choice, score %}{% endif %}
        {% endfor %}
        {% do shelfcast.refuse('unknown ' ~ what ~ ' "' ~ value ~ '". '
            ~ ('Did you mean "' ~ nearest.name ~ '"? ' if nearest.name else '')
            ~ ('docs/settings.md lists them all.' if what == 'setting' else 'Choose from: ' ~ (allowed | join(', ') or 'none here') ~ '.')) %}
    {% endif %}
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


{% macro check_range(name, value, setting) %}
    {% set least, most = setting.range %}
    {% set items = value if setting.get('default') is sequence else [value] %}
    {% set whole = least is integer %}
    {% for item in items if item is boolean or item is not number or (whole and item is not integer) or not least <= item <= most %}
        {% do shelfcast.refuse('setting "' ~ name ~ '" takes ' ~ ('whole ' if whole else '') ~ 'numbers from '
            ~ least ~ ' to ' ~ most ~ ', not "' ~ item ~ '".') %}
    {% endfor %}
    {% if items | unique | list != items or (not items and name != 'spread_windows' and ('_window' in name or name == 'weekday_weeks')) %}
        {% do shelfcast.refuse('setting "' ~ name ~ '" needs at least one value, and each value once. '
            ~ 'To leave a family out, remove it from "features".') %}
    {% endif %}
{% endmacro %}


{% macro check_within_horizon(settings) %}
    {% for name, periods in {'horizons': settings.horizons, 'cover': [settings.cover if settings.cover is number else 1]}.items() %}
        {% if periods and periods | max > settings.last_horizon %}
            {% do shelfcast.refuse('setting "' ~ name ~ '" reaches ' ~ periods | max ~ ', past the horizon of '
                ~ settings.last_horizon ~ '. Lower it, or raise the horizon.') %}
        {% endif %}
    {% endfor %}
{% endmacro %}
