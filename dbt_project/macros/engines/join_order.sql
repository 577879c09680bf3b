{#
    Hooks for a model that joins many tables of one grain. With millions of listed series, DuckDB would put the
    ever wider result into each join's hash table, and run out of memory.
#}
{% macro joins_as_written(settings) %}
    {% if target.type != 'duckdb' or settings.forecast_rows != 'listed' %}{{ return({'pre_hook': []}) }}{% endif %}
    {{ return({'pre_hook': "set disabled_optimizers = 'build_side_probe_side'", 'post_hook': 'reset disabled_optimizers'}) }}
{% endmacro %}
