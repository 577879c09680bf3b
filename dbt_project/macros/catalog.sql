{#
    The feature columns of every family in use, found by looking at the built models. A model's grain is
    whichever of the mart's keys it has. Meanings come from its YAML, where `*` in a name matches anything.
#}
{% macro feature_families() %}
    {# Three marts ask, and all are built after the families. #}
    {% set settings, may_keep = shelfcast.settings(), execute and model.resource_type == 'model' %}
    {% if may_keep and 'families' in graph.shelfcast %}{{ return(graph.shelfcast.families) }}{% endif %}
    {% set families = [] %}
    {% set taken = ['actual', 'weight', 'unit_value', 'known_from', 'draw', 'is_open', 'label_units', 'open_part', 'baseline_units', 'level_noise', 'level_zero_share', 'is_sampled', 'level', 'moving_average', 'seasonal_naive', 'last_units', 'is_selling', 'season_before'] %}
    {% set built_in = shelfcast.declared_settings().features.choices %}
    {% for family in settings.families %}
        {% set model_name = 'features_' ~ family %}
        {% set relation = ref('shelfcast', model_name) if family in built_in else shelfcast.users_ref(model_name) %}
        {% set types = shelfcast.column_types(relation) %}
        {% set keys = ['series_id', 'place', 'origin', 'horizon', 'period', 'slot'] | select('in', types) | list %}
        {% set documented = graph.nodes.values() | selectattr('name', '==', model_name) | map(attribute='columns') | first if execute else {} %}
        {% set columns = [] %}
        {% for name, type in types.items() if name not in keys and name != 'is_origin' %}
            {% if name in taken or not keys or not modules.re.fullmatch('[a-z_][a-z0-9_]*', name) %}
                {% do shelfcast.refuse(model_name ~ ', column "' ~ name ~ '": a feature needs a name of its own, in lower-case '
                    ~ 'letters, digits and underscores, beside keys such as series_id and origin. See docs/features.md.') %}
            {% endif %}
            {% do taken.append(name) %}
            {% do columns.append(dict(name=name, is_category=shelfcast.is_text(type), **shelfcast.describe_feature(name, documented))) %}
        {% endfor %}
        {% do families.append({
            'name': family, 'relation': relation, 'join_keys': keys, 'columns': columns,
            'per_horizon': 'horizon' in keys or 'period' in keys or 'slot' in keys,
        }) %}
    {% endfor %}
    {% if may_keep %}{% do graph.shelfcast.update({'families': families}) %}{% endif %}
    {{ return(families) }}
{% endmacro %}


{% macro describe_feature(name, documented) %}
    {% set best = namespace(pattern='', meaning=name.replace('_', ' ') | capitalize ~ '.', meta={}) %}
    {% for pattern, column in documented.items() if pattern.replace('*', '') | length > best.pattern | length %}
        {% set match = modules.re.fullmatch(pattern.replace('*', '(.+)'), name) %}
        {% if match %}
            {% set best.pattern = pattern.replace('*', '') %}
            {% set best.meaning = column.description | trim %}
            {% set best.meta = (column.get('config') or {}).get('meta', {}) %}
            {% for part in match.groups() %}
                {% set best.meaning = best.meaning.replace('*', part.replace('_', ' '), 1) %}
            {% endfor %}
        {% endif %}
    {% endfor %}
    {{ return({
        'meaning': best.meaning, 'in_units': best.meta.get('in_units', false), 'recursive': best.meta.get('recursive', true),
    }) }}
{% endmacro %}


{# A family's columns as the trainer takes them: text or 32-bit floats, demand relative to the series' level. #}
{% macro feature_columns(family) %}
    {%- for column in family.columns %}
    {%- set value = 'features_' ~ family.name ~ '.' ~ column.name %}
    {% if column.is_category %}{{ value }}
    {%- elif column.in_units and shelfcast.settings().relative_features %}cast({{ value }} / base.level as float)
    {%- else %}cast({{ value }} as float)
    {%- endif %} as {{ shelfcast.quoted(column.name) }},
    {%- endfor %}
{%- endmacro %}


{% macro join_family(family) -%}
    left join {{ family.relation }} as features_{{ family.name }}
        on {% for key in family.join_keys %}base.{{ key }} = features_{{ family.name }}.{{ key }} and {% endfor %}true
{%- endmacro %}
