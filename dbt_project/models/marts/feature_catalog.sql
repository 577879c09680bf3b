-- Every feature that the models get. The trainer knows features from this table alone.
select
    name,
    family,
    type,
    horizon,
    meaning,
    in_recursion
from (
    values
    {%- for family in feature_families() %}
    {%- for column in family.columns if not is_name_attribute(column.name) %}
    (
        '{{ column.name }}', '{{ family.name }}', '{{ "category" if column.is_category else "number" }}',
        '{{ "each" if family.per_horizon else "all" }}', {{ literal(column.meaning) }}, {{ column.recursive }}
    ),
    {%- endfor %}
    {%- endfor %}
    ('level', 'level', 'number', 'all', 'Recent mean demand, steadied by the longer mean.', true),
    ('horizon', 'level', 'number', 'each', 'Periods from the origin to the target.', true)
) as features (name, family, type, horizon, meaning, in_recursion)
