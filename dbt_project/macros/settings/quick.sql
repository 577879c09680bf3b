{# A condition: whether there are more series than `quick_above`. Only the database can tell. #}
{% macro is_quick(s) -%}
    (
        select {{ 'count(*) > ' ~ s.quick_above if s.quick_above else 'count(*) < 0' }}
        from {{ ref('shelfcast', 'series') }} as counted
        cross join {{ ref('shelfcast', 'timeline') }} as known
        where counted.known_from <= known.cutoff
    )
{%- endmacro %}


{# The training settings that then change, unless the user chose them. Many rows bear a high learning rate. #}
{% macro quick_settings(s) %}
    {% set chosen = s.given.get('lightgbm') or {} %}
    {% set binning = {'bin_construct_sample_cnt': 50000, 'enable_bundle': false, 'is_enable_sparse': false} %}
    {% set quick = {'is_quick': true, 'lightgbm': dict(binning, **s.lightgbm)} %}
    {% if 'learning_rate' not in chosen %}
        {% do quick.lightgbm.update({'learning_rate': 0.2}) %}
        {% do quick.update({'patience': s.given.get('patience', 8)}) %}
    {% endif %}
    {{ return(quick) }}
{% endmacro %}
