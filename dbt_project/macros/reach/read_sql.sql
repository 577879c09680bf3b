{# Reads steps, columns and windows from compiled SQL. It is done on the text, so that it is the same on every engine. #}

{# A pattern for a pair of brackets with all that they hold, but for brackets that open with `unless`. #}
{% macro brackets(unless='(?!)') %}
    {# A pattern cannot count, so it spells out more levels of brackets than a model is likely to have. #}
    {% set levels = 12 %}
    {{ return(('\\((?!' ~ unless ~ ')(?:[^()]++|') * levels ~ '(?!)' ~ ')*+\\)' * levels) }}
{% endmacro %}


{#
    Each CTE and subquery as a `name` and its `sql`, in lower case, after those that it reads. The last is the model's
    own select. `tables` gives the plain name that stands for each relation.
#}
{% macro sql_steps(compiled_sql, tables) %}
    {% set re, text = modules.re, namespace(sql=compiled_sql) %}
    {% for relation, name in tables.items() %}
        {% set text.sql = re.sub(re.escape(relation) ~ '(?!\\w)', name, text.sql) %}
    {% endfor %}
    {% set comments_and_texts = "--[^\\n]*|/\\*[\\s\\S]*?\\*/|'[^']*'" %}
    {% set text.sql = re.sub('["`]', '', re.sub(comments_and_texts, ' ', text.sql)).lower().split() | join(' ') %}
    {% set text.sql = text.sql.replace('( ', '(').replace(' )', ')') %}
    {% set text.sql = re.sub('\\(select min\\((?:\\w+\\.)?origin\\) - (\\d+) from [^()]*\\)', 'first_origin_less_\\1', text.sql) %}

    {% set opening = '(?:select|with|from)\\b' %}
    {% set innermost = re.compile(
        '(?:\\b(\\w+) as (?:(?:not )?materialized )?)?\\((' ~ opening ~ '(?:[^()]++|' ~ shelfcast.brackets(opening) ~ ')*+)\\)'
    ) %}
    {% set steps = [] %}
    {% for number in range(text.sql.count('(')) %}
        {% set match = innermost.search(text.sql) %}
        {% if not match %}{% break %}{% endif %}
        {% set name = match.group(1) or 'subquery_' ~ number %}
        {% do steps.append({'name': name, 'sql': match.group(2)}) %}
        {% set text.sql = text.sql[:match.start()].rstrip() ~ ' ' ~ name ~ text.sql[match.end():] %}
    {% endfor %}
    {{ return(steps + [{'name': 'the model', 'sql': text.sql}]) }}
{% endmacro %}


{# A step's columns. Each has a `name`, the names that it `reads`, and its `windows`, with their own `reads` and `reach`. #}
{% macro step_columns(sql, whole_sql) %}
    {% set re, brackets = modules.re, shelfcast.brackets() %}
    {% set named_windows = dict(re.findall('\\b(\\w+) as (' ~ brackets ~ ')', sql)) %}
    {% set call = re.compile(
        '\\b(\\w+) ?(' ~ brackets ~ ')(?: filter ?' ~ brackets ~ ')?(?: \\w+ nulls)? over ?(' ~ brackets ~ '|\\w+)'
    ) %}
    {% set columns = [] %}
    {% for item in re.findall('(?:[^(),]++|' ~ brackets ~ ')++', sql) %}
        {% set windows = [] %}
        {% for function, arguments, over in call.findall(item) %}
            {# A window may be a name, or start with one, which may start with another. #}
            {% set window = namespace(sql=over if over.startswith('(') else '(' ~ over ~ ')') %}
            {% for _ in named_windows %}
                {% set first_word = re.match('\\( ?(\\w*)', window.sql) %}
                {% if first_word.group(1) not in named_windows %}{% break %}{% endif %}
                {% set window.sql = named_windows[first_word.group(1)][:-1] ~ window.sql[first_word.end():] %}
            {% endfor %}
            {% do windows.append({
                'reads': re.findall('\\w+', arguments),
                'reach': shelfcast.window_reach(function, arguments[1:-1], window.sql[1:-1], whole_sql, brackets),
            }) %}
        {% endfor %}
        {% set alias = re.search('\\bas (\\w+) ?(?:$|from )', item) %}
        {% if alias or windows %}
            {% do columns.append({
                'name': alias.group(1) if alias else call.search(item).group(0), 'reads': re.findall('\\w+', item), 'windows': windows,
            }) %}
        {% endif %}
    {% endfor %}
    {{ return(columns) }}
{% endmacro %}


{# How many periods before its own row a window reads, or none if it has no start. #}
{% macro window_reach(function, arguments, window, whole_sql, brackets) %}
    {% set re = modules.re %}
    {% set partition, order, unit, frame = re.fullmatch(
        '(?:partition by (.*?))? ?(?:order by (.*?))? ?(?:\\b(rows|range|groups) (?:between )?(.*))?', window
    ).groups('') if re.match('partition by |order by |rows |range |groups |$', window) else ('period', '', '', '') %}
    {% set is_within_a_period = re.search('(^|, ?)(\\w+\\.)?(period|origin)(,|$)', partition) %}
    {% set is_ranking = function in ('row_number', 'rank', 'dense_rank', 'percent_rank', 'cume_dist', 'ntile') %}
    {% if is_within_a_period or is_ranking %}{{ return(0) }}{% endif %}

    {% set is_reversed = re.match('[^,]* desc\\b', order) %}
    {% if function in ('lag', 'lead') %}
        {% set parts = re.findall('(?:[^(),]++|' ~ brackets ~ ')++', re.sub(' \\w+ nulls', '', arguments)) %}
        {% set offset = shelfcast.whole_number(parts[1]) if parts | length > 1 else 1 %}
        {% set steps_back = offset if function == ('lead' if is_reversed else 'lag') else -offset %}
    {% else %}
        {% set edge = re.search('(?:^|and )((?:(?! and ).)+) following' if is_reversed else '^(.+?) preceding', frame) %}
        {% if (edge and edge.group(1) == 'unbounded') or not (frame or is_reversed) %}{{ return(none) }}{% endif %}
        {% set steps_back = shelfcast.whole_number(edge.group(1)) if edge else 0 %}
    {% endif %}

    {# In a partition by `period % 7` the rows are a week apart, and so are the values of an order by `period / 7`. #}
    {% set keys, operator = (order, '//?') if unit == 'range' else (partition, '%') %}
    {% set definitions = [keys] %}
    {% for name in re.findall('[a-z_]\\w*', keys) if name not in ('series_id', 'group_id', 'period') %}
        {% do definitions.extend(re.findall('[^,]* as ' ~ name ~ '\\b', whole_sql) if ' as ' ~ name in whole_sql else []) %}
    {% endfor %}
    {% set spacings = re.findall('\\bperiod ?' ~ operator ~ ' ?(\\d+)', definitions | join(' ')) | map('int') | list %}
    {{ return([steps_back, 0] | max * (spacings | max | default(1))) }}
{% endmacro %}


{# The value of a number, or of arithmetic on numbers. Anything that depends on a column counts as 0. #}
{% macro whole_number(expression) %}
    {% if expression.strip().isdigit() %}{{ return(expression | trim | int) }}{% endif %}
    {% if not modules.re.fullmatch('[\\d ()*/+-]*\\d[ )]*', expression) %}{{ return(0) }}{% endif %}
    {{ return(run_query('select cast(' ~ expression ~ ' as int)')[0][0] | int) }}
{% endmacro %}
