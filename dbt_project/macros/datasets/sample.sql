{# The generated files in data/. Naming sales of your own replaces them, with or without `dataset: sales`. #}
{% macro sample_settings(given) %}
    {% if given.get('sales') or given.get('sales_model') %}{{ return(shelfcast.sales_settings(given)) }}{% endif %}
    {% set sample = shelfcast.sample_inputs(given.get('data_dir', 'data')) %}
    {{ return(dict(sample, **shelfcast.sales_settings(dict(sample, **given)))) }}
{% endmacro %}


{# The sample's files and columns. The import reads this YAML too. #}
{% macro sample_inputs(folder) %}
{% set sample %}
files:
  sales: sales.csv
  attributes_file: attributes.csv
  plans_file: plans.csv
  events_file: events.csv
  drivers_file: drivers.csv
columns:
  series: [store, item]
  promo: promo
  price: price
  place: store
  categories: [category]
  drivers: [footfall, temperature]
{% endset %}
    {% set sample, paths = fromyaml(sample), {} %}
    {% for name, file in sample.files.items() %}{% do paths.update({name: folder ~ '/' ~ file}) %}{% endfor %}
    {{ return(dict(paths, **sample.columns)) }}
{% endmacro %}


{% macro sample_file(path) %}
    {% set numbers = ['units', 'promo', 'price', 'perishable', 'footfall', 'temperature'] %}
    {% set types = {} %}
    {% for name in shelfcast.csv_header(path) %}
        {% do types.update({name: 'date' if name == 'date' else 'double?' if name in numbers else 'string?'}) %}
    {% endfor %}
    {{ return(shelfcast.csv_file(path, types)) }}
{% endmacro %}
