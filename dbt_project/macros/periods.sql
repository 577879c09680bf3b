{# A period is a whole number: days, weeks, months, quarters or fiscal periods since 1970, or the source's own number. #}
{% macro to_period(date) %}
    {%- set settings = shelfcast.settings() -%}
    {%- set days = dbt.datediff("date '1970-01-01'", 'cast(' ~ date ~ ' as date)', 'day') | trim -%}
    {%- if settings.grain == 'month' -%}
        cast((year({{ date }}) - 1970) * 12 + month({{ date }}) - 1 as int)
    {%- elif settings.grain == 'quarter' -%}
        cast(floor(((year({{ date }}) - 1970) * 12 + month({{ date }}) - 1 - {{ shelfcast.period_offset(settings) }}) / 3) as int)
    {%- elif settings.grain == 'fiscal' -%}
        {{ shelfcast.fiscal_period(days, shelfcast.fiscal_calendar(settings)) }}
    {%- elif settings.grain == 'week' -%}
        cast(floor(({{ days }} - {{ shelfcast.period_offset(settings) }}) / 7) as int)
    {%- else -%}
        cast({{ days }} as int)
    {%- endif -%}
{% endmacro %}


{# What users see for a period: its first day, or its number. #}
{% macro period_label(period) %}
    {%- set settings = shelfcast.settings() -%}
    {%- if settings.grain in ('month', 'quarter') -%}
        {%- set month = period if settings.grain == 'month' else '(' ~ period ~ ') * 3 + ' ~ shelfcast.period_offset(settings) -%}
        make_date(cast(1970 + floor(({{ month }}) / 12) as int), cast((({{ month }}) % 12 + 12) % 12 + 1 as int), 1)
    {%- elif settings.grain == 'fiscal' -%}
        (date '1970-01-01' + cast({{ shelfcast.fiscal_first_day(period, shelfcast.fiscal_calendar(settings)) }} as int))
    {%- elif settings.grain == 'week' -%}
        (date '1970-01-01' + cast(({{ period }}) * 7 + {{ shelfcast.period_offset(settings) }} as int))
    {%- elif settings.grain == 'day' -%}
        (date '1970-01-01' + cast({{ period }} as int))
    {%- else -%}
        ({{ period }})
    {%- endif -%}
{% endmacro %}


{# How long after 1 January 1970, a Thursday, period 0 begins: in days for a week, and in months for a quarter. #}
{% macro period_offset(settings) %}
    {% if settings.grain == 'week' %}
        {{ return(['thursday', 'friday', 'saturday', 'sunday', 'monday', 'tuesday', 'wednesday'].index(settings.week_start)) }}
    {% endif %}
    {{ return((shelfcast.setting_day('fiscal_start', settings.fiscal_start).month - 1) % 3 if settings.fiscal_start else 0) }}
{% endmacro %}


{% macro setting_day(name, value) %}
    {% if not modules.re.fullmatch('[12]\\d{3}-(0[1-9]|1[0-2])-(0[1-9]|[12]\\d|3[01])', value | string) %}
        {% do shelfcast.refuse('setting "' ~ name ~ '" takes dates such as "2024-02-04", not "' ~ value ~ '".') %}
    {% endif %}
    {{ return(modules.datetime.date.fromisoformat(value | string)) }}
{% endmacro %}


{#
    A fiscal calendar in days since 1970: the `origin` of period 0, and the first day of each of the `extra_weeks`.
    Its pattern repeats after `length` weeks, and each period of the pattern begins after one of the `offsets`.
#}
{% macro fiscal_calendar(settings) %}
    {% if not (settings.fiscal_start and settings.fiscal_weeks and settings.periods_per_year) %}
        {% do shelfcast.refuse('grain fiscal needs the settings fiscal_start, fiscal_weeks and periods_per_year, such as "2024-02-04", [4, 4, 5] and 12.') %}
    {% endif %}
    {% set epoch = modules.datetime.date(1970, 1, 1) %}
    {% set start = (shelfcast.setting_day('fiscal_start', settings.fiscal_start) - epoch).days %}
    {% set extra_weeks, offsets = [], [] %}
    {% for day in settings.extra_weeks %}{% do extra_weeks.append((shelfcast.setting_day('extra_weeks', day) - epoch).days) %}{% endfor %}
    {% for _ in settings.fiscal_weeks %}{% do offsets.append(settings.fiscal_weeks[:loop.index0] | sum) %}{% endfor %}
    {{ return({
        'origin': start % 364 - 7 * (extra_weeks | select('le', start) | list | length),
        'extra_weeks': extra_weeks | sort,
        'length': settings.fiscal_weeks | sum,
        'offsets': offsets,
    }) }}
{% endmacro %}


{# An extra week is not counted, so it falls into the period before it. #}
{% macro fiscal_period(days, calendar) -%}
    {%- set week -%}
        (floor(({{ days }} - ({{ calendar.origin }})) / 7)
        {%- for extra in calendar.extra_weeks %} - cast({{ days }} >= {{ extra }} as int){% endfor %})
    {%- endset -%}
    cast(
        {%- for offset in calendar.offsets %}
        floor(({{ week }} - {{ offset }}) / {{ calendar.length }}) +
        {%- endfor %} {{ calendar.offsets | length - 1 }} as int)
{%- endmacro %}


{% macro fiscal_first_day(period, calendar) -%}
    {%- set count = calendar.offsets | length -%}
    {%- set week -%}
        (floor(({{ period }}) / {{ count }}) * {{ calendar.length }} + case (({{ period }}) % {{ count }} + {{ count }}) % {{ count }}
        {%- for offset in calendar.offsets %} when {{ loop.index0 }} then {{ offset }}{% endfor %} end)
    {%- endset -%}
    {{ calendar.origin }} + 7 * ({{ week }}
    {%- for extra in calendar.extra_weeks %} + cast({{ week }} >= {{ (extra - calendar.origin) // 7 - loop.index0 }} as int){% endfor %})
{%- endmacro %}


{# A table of whole numbers from first to last, in the column n. #}
{% macro integers(first, last) -%}
    (select cast(n as int) as n from range({{ first }}, {{ last + 1 }}) as integers (n))
{%- endmacro %}


{# The setting `cutoff` as a period, or NULL where it names none. #}
{% macro cutoff_period() %}
    {%- set settings = shelfcast.settings() -%}
    {%- set text = shelfcast.literal(settings.cutoff) -%}
    {%- if settings.grain == 'number' -%}
        {{ settings.cutoff if settings.cutoff.isdigit() else 'cast(null as int)' }}
    {%- elif modules.re.fullmatch('\\d{4}-\\d\\d?-\\d\\d?( 00:00:00)?', settings.cutoff) -%}
        {{ shelfcast.to_period('try_cast(' ~ text ~ ' as date)') }}
    {%- elif settings.grain in ('month', 'quarter') and modules.re.fullmatch('\\d{4}-\\d\\d', settings.cutoff) -%}
        {{ shelfcast.to_period("try_cast('" ~ settings.cutoff ~ "-01' as date)") }}
    {%- elif 'period_names' in settings.tables -%}
        (select max(period) from {{ shelfcast.staging_ref('period_names') }} where name = {{ text }})
    {%- else -%}
        cast(null as int)
    {%- endif -%}
{% endmacro %}


{# The cutoff, given the last period that has sales. #}
{% macro cutoff_given(last_period) -%}
    {{ shelfcast.cutoff_period() if shelfcast.settings().cutoff else last_period ~ ' - ' ~ shelfcast.settings().delay }}
{%- endmacro %}


{# A date as days since 1970. #}
{% macro day_number(date) -%}
    cast({{ dbt.datediff("date '1970-01-01'", date, 'day') | trim }} as int)
{%- endmacro %}


{# The first day of a period, and the period of a day, both in days since 1970. #}
{% macro first_day_of(period) -%}
    {{ '(' ~ period ~ ')' if shelfcast.settings().is_daily else shelfcast.day_number(shelfcast.period_label(period)) }}
{%- endmacro %}


{% macro period_of_day(day) -%}
    {%- set day = 'cast(' ~ day ~ ' as int)' -%}
    {{ day if shelfcast.settings().is_daily else shelfcast.to_period("(date '1970-01-01' + " ~ day ~ ')') }}
{%- endmacro %}
