{# Whether a model of the user's reads demand_by_cycle. Its rows are a week apart, so the origins must be too. #}
{% macro reads_cycles() %}
    {% for node in (graph.nodes.values() if execute else []) if 'model.shelfcast.demand_by_cycle' in node.get('depends_on', {}).get('nodes', []) %}
        {{ return(true) }}
    {% endfor %}
    {{ return(false) }}
{% endmacro %}
