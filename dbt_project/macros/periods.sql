{# A period is a whole number: days, weeks or months since 1970, or the source's own number. #}
{% macro to_period(date) %}
    {%- set s = shelfcast.settings() -%}
    {%- set days = dbt.datediff("date '1970-01-01'", 'cast(' ~ date ~ ' as date)', 'day') | trim -%}
    {%- if s.grain == 'month' -%}
        cast((year({{ date }}) - 1970) * 12 + month({{ date }}) - 1 as int)
    {%- elif s.grain == 'week' -%}
        cast(floor(({{ days }} - {{ shelfcast.first_week_day(s) }}) / 7) as int)
    {%- else -%}
        cast({{ days }} as int)
    {%- endif -%}
{% endmacro %}


{# What users see for a period: its first day, or its number. #}
{% macro period_label(period) %}
    {%- set s = shelfcast.settings() -%}
    {%- if s.grain == 'month' -%}
        make_date(cast(1970 + floor(({{ period }}) / 12) as int), cast((({{ period }}) % 12 + 12) % 12 + 1 as int), 1)
    {%- elif s.grain == 'week' -%}
        (date '1970-01-01' + cast(({{ period }}) * 7 + {{ shelfcast.first_week_day(s) }} as int))
    {%- elif s.grain == 'day' -%}
        (date '1970-01-01' + cast({{ period }} as int))
    {%- else -%}
        ({{ period }})
    {%- endif -%}
{% endmacro %}


{% macro first_week_day(s) %}
    {# 1970 began on a Thursday. #}
    {{ return(['thursday', 'friday', 'saturday', 'sunday', 'monday', 'tuesday', 'wednesday'].index(s.week_start)) }}
{% endmacro %}


{# A table of whole numbers from first to last, in the column n. #}
{% macro integers(first, last) -%}
    (select cast(n as int) as n from range({{ first }}, {{ last + 1 }}) as integers (n))
{%- endmacro %}


{# The setting `cutoff` as a period, or NULL where it names none. #}
{% macro cutoff_period() %}
    {%- set s = shelfcast.settings() -%}
    {%- set text = shelfcast.literal(s.cutoff) -%}
    {%- if s.grain == 'number' -%}
        {{ s.cutoff if s.cutoff.isdigit() else 'cast(null as int)' }}
    {%- elif modules.re.fullmatch('\\d{4}-\\d\\d?-\\d\\d?( 00:00:00)?', s.cutoff) -%}
        {{ shelfcast.to_period('try_cast(' ~ text ~ ' as date)') }}
    {%- elif s.grain == 'month' and modules.re.fullmatch('\\d{4}-\\d\\d', s.cutoff) -%}
        {{ shelfcast.to_period("try_cast('" ~ s.cutoff ~ "-01' as date)") }}
    {%- elif 'period_names' in s.tables -%}
        (select max(period) from {{ shelfcast.staging_ref('period_names') }} where name = {{ text }})
    {%- else -%}
        cast(null as int)
    {%- endif -%}
{% endmacro %}
