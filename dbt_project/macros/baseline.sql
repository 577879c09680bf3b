{# A series' own season as far as it is trusted, and for the rest its group's as far as that is. #}
{% macro mixed_season(own, group, own_weight, group_weight) -%}
    {{ own_weight }} * {{ own }} + (1 - {{ own_weight }}) * (1 + {{ group_weight }} * ({{ group }} - 1))
{%- endmacro %}


{# A difference, shrunk to nothing at so many standard errors, and ever less beyond them. An unknown one is 0. #}
{% macro beyond_chance(difference, squared_error, errors) -%}
    coalesce(({{ difference }}) * greatest(0, 1 - {{ errors * errors }} * {{ squared_error }} / greatest(power({{ difference }}, 2), 1e-12)), 0)
{%- endmacro %}


{# Growth takes 8 buckets to show. If it shows within twice that, it was there from the start. #}
{% macro early_growth_buckets() %}
    {{ return(16) }}
{% endmacro %}


{# The first bucket that is not over at the cutoff, or at a backtest's oldest fold. Hindsight ends before it. #}
{% macro oldest_fold_bucket() -%}
    (
        select buckets.bucket
        from {{ ref('shelfcast', 'buckets') }} as buckets
        inner join {{ ref('shelfcast', 'timeline') }} as timeline on buckets.period = timeline.cutoff - {{ shelfcast.settings().oldest_fold_age }} + 1
    )
{%- endmacro %}
