{# The generated files in data/. Naming sales of your own replaces them, with or without `dataset: sales`. #}
{% macro sample_settings(given) %}
    {% if given.get('sales') or given.get('sales_model') %}{{ return(shelfcast.sales_settings(given)) }}{% endif %}
    {% set sample = shelfcast.sample_inputs(given.get('data_dir', 'data')) %}
    {% if shelfcast.has_sample_stock(given) %}{% do sample.update(shelfcast.sample_order_settings(sample, given)) %}{% endif %}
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


{# dbt cannot look for a file while it parses, so only the project's own folder is known to hold the sample's stock. #}
{% macro has_sample_stock(given) %}
    {% set folder = given.get('data_dir', 'data') | replace('\\', '/') %}
    {% set own_folder = invocation_args_dict.get('project_dir', '') | replace('\\', '/') ~ '/data' %}
    {{ return(given.get('sample_stock', project_name == 'shelfcast' and folder in ['data', own_folder])) }}
{% endmacro %}


{# The settings with which the sample orders, or none where the user's own do not go with them. The import reads this YAML too. #}
{% macro sample_order_settings(sample, given) %}
{% set supply %}
attribute_files: [items.csv, stock.csv]
incoming_file: deliveries.csv
settings:
  uses_sample_stock: true
  # The models learn from these alone, so the orders change no forecast.
  attributes: [category, perishable]
  supplier: supplier
  name: name
  unit_value: cost
  stock: on_hand
  lead_time: lead_days
  pack_size: pack
  cover: 7
  service_level: 0.95
# The longest lead time, and then the cover.
days_needed: 12
# The stock is that of these series, on the last day of sales.
other_data: [series, target, where, until, delay, horizons, attributes, attributes_file, attributes_model, value_weight]
other_terms: [
  cutoff, stock, unit_value, incoming_file, incoming_model, service_level, underage_cost, overage_cost, holding_cost,
  lead_time, lead_time_unit, cover, pack_size, minimum_order, order_model,
]
{% endset %}
    {% set supply, folder = fromyaml(supply), given.get('data_dir', 'data') %}
    {# `predict` adjusts the orders that its models were trained with. #}
    {% set at_odds = supply.other_data + ([] if given.get('latest_origin_only') else supply.other_terms) %}
    {% set is_long_enough = given.get('horizon', supply.days_needed) >= supply.days_needed %}
    {% if at_odds | select('in', given) | list or given.get('grain', 'day') != 'day' or not is_long_enough %}{{ return({}) }}{% endif %}

    {% set attribute_files = [sample.attributes_file] %}
    {% for file in supply.attribute_files %}{% do attribute_files.append(folder ~ '/' ~ file) %}{% endfor %}
    {{ return(dict(supply.settings, attributes_file=attribute_files, incoming_file=folder ~ '/' ~ supply.incoming_file)) }}
{% endmacro %}


{% macro sample_file(path) %}
    {% set numbers = ['units', 'promo', 'price', 'perishable', 'footfall', 'temperature', 'cost', 'lead_days', 'pack', 'on_hand'] %}
    {% set types = {} %}
    {% for name in shelfcast.csv_header(path) %}
        {% do types.update({name: 'date' if name == 'date' else 'double?' if name in numbers else 'string?'}) %}
    {% endfor %}
    {{ return(shelfcast.csv_file(path, types)) }}
{% endmacro %}
