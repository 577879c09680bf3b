{#
    Hooks for a model that joins many tables to its own rows. DuckDB misjudges their number, would put the ever wider
    result into each join's hash table, and so needs several times the memory.
#}
{% macro joins_as_written() %}
    {% if target.type != 'duckdb' %}{{ return({'pre_hook': []}) }}{% endif %}
    {{ return({'pre_hook': "set disabled_optimizers = 'build_side_probe_side'", 'post_hook': 'reset disabled_optimizers'}) }}
{% endmacro %}
