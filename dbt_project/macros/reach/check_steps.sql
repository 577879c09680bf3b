{#
    Follows a model from step to step, and refuses the first window that reaches too far. A limit is a number of
    `periods`, with its `cause` and a `way_out`. Returns the limit of the model's own rows, or none if it reads no history.
#}
{% macro check_steps(model_name, steps, table_limits) %}
    {% set limits = dict(table_limits) %}
    {% set whole_sql = steps | join(' ', attribute='sql') %}
    {# For a column that a window made: its `reach`, and the `limit` of the rows that it was made from. #}
    {% set windowed = {} %}
    {# Columns whose window has no start. A running sum is right once a later window takes a difference of it. #}
    {% set endless = [] %}

    {% for step in steps %}
        {% set limit = shelfcast.step_limit(step.sql, limits) %}
        {% do limits.update({step.name: limit}) %}
        {% set made = {} %}
        {% for column in (shelfcast.step_columns(step.sql, whole_sql) if limit else []) %}
            {% set farthest = [] %}
            {% for name in column.reads if name in windowed %}{% do farthest.append(windowed[name]) %}{% endfor %}

            {% for window in column.windows %}
                {% set reach = window.reach or 0 %}
                {% set spans = [{'reach': reach, 'limit': limit}] %}
                {% for name in window.reads if name in windowed %}
                    {% do spans.append({'reach': reach + windowed[name].reach, 'limit': windowed[name].limit}) %}
                    {% if name in endless and window.reach %}{% do endless.remove(name) %}{% endif %}
                {% endfor %}
                {% for span in spans if span.reach > span.limit.periods %}
                    {% do shelfcast.refuse_reach(model_name, column.name, span.reach, span.limit) %}
                {% endfor %}
                {% if window.reach is none and column.name not in endless %}{% do endless.append(column.name) %}{% endif %}
                {% do farthest.extend(spans) %}
            {% endfor %}
            {% if farthest %}{% do made.update({column.name: farthest | max(attribute='reach')}) %}{% endif %}
        {% endfor %}
        {% do windowed.update(made) %}
    {% endfor %}

    {% for name in endless %}
        {% do shelfcast.refuse(model_name ~ ', column "' ~ name ~ '": its window has no start, so it reaches back without end, '
            ~ 'and `predict` would give it less history than training did. Give it a frame, such as `rows 27 preceding`.') %}
    {% endfor %}
    {{ return(limits[steps[-1].name]) }}
{% endmacro %}


{# The tightest limit of what a step reads and of its own filters, or none if it reads no history. #}
{% macro step_limit(sql, limits) %}
    {% set joined, optional = [], [] %}
    {% for left_join, name in modules.re.findall('(?:(left (?:outer )?join)|\\bfrom|\\bjoin) (\\w+)', sql) if limits.get(name) %}
        {% do (optional if left_join else joined).append(limits[name]) %}
    {% endfor %}
    {# A left join drops no rows, so it counts only where it brings in the history. #}
    {% set found = joined or optional %}
    {% if not found %}{{ return(none) }}{% endif %}

    {# A `qualify`, unlike a `where`, comes after the windows. #}
    {% set filters = modules.re.sub(' filter ?' ~ shelfcast.brackets() ~ '| qualify .*', '', sql).partition(' where ')[2] %}
    {% for or_equal, bound in modules.re.findall('\\blead_in ?<(=?) ?(\\d[\\d *+-]*)', filters) %}
        {% do found.append({
            'periods': shelfcast.whole_number(bound) - (0 if or_equal else 1), 'cause': 'the filter on lead_in keeps',
            'way_out': 'Write `where lead_in <= {reach}`, or remove the filter.',
        }) %}
    {% endfor %}
    {% for bound in modules.re.findall('\\bperiod > first_origin_less_(\\d+)', filters) %}
        {% do found.append({
            'periods': bound | int - 1, 'cause': 'the filter on period keeps',
            'way_out': 'Subtract more than {reach} from the first origin there, or remove the filter.',
        }) %}
    {% endfor %}
    {% if modules.re.search('(^|and )(\\w+\\.)?is_origin\\b(?! or )', filters) %}
        {% do found.append({
            'periods': 0, 'cause': '`where is_origin` comes before it, and keeps',
            'way_out': 'Move the window to a step before that filter.',
        }) %}
    {% endif %}
    {{ return(found | min(attribute='periods')) }}
{% endmacro %}


{% macro refuse_reach(model_name, column, reach, limit) %}
    {% do shelfcast.refuse(model_name ~ ', column "' ~ column ~ '": its window reaches ' ~ reach ~ ' periods back, but '
        ~ limit.cause ~ ' only ' ~ limit.periods ~ ' earlier periods, so `predict` would get it wrong. '
        ~ limit.way_out.replace('{reach}', reach | string)) %}
{% endmacro %}
