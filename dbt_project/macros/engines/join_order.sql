{#
    Hooks for a model that joins many tables to its own rows. DuckDB misjudges their number, would put the ever wider
    result into each join's hash table, and so needs several times the memory.
#}
{% macro joins_as_written() %}
    {{ return(adapter.dispatch('joins_as_written', 'shelfcast')()) }}
{% endmacro %}

{% macro spark__joins_as_written() %}
    {{ return({'pre_hook': []}) }}
{% endmacro %}

{% macro default__joins_as_written() %}
    {{ return({'pre_hook': "set disabled_optimizers = 'build_side_probe_side'", 'post_hook': 'reset disabled_optimizers'}) }}
{% endmacro %}
