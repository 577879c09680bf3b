{# The settings that describe a user's own files or models. docs/files.md says what each one means. #}
{% macro sales_defaults() %}
    {{ return({
        'sales': none, 'attributes_file': none, 'plans_file': none, 'events_file': none, 'drivers_file': none,
        'sales_model': none, 'attributes_model': none, 'plans_model': none, 'events_model': none, 'drivers_model': none,
        'incoming_file': none, 'incoming_model': none,
        'date': 'date', 'target': 'units', 'single_series': false,
        'promo': none, 'price': none, 'known': [], 'open': none, 'stockout': none, 'place': none,
        'weight': none, 'unit_value': none, 'stock': none, 'launch': none, 'end': none,
        'attributes': [], 'categories': [], 'event_columns': [], 'holidays': none,
        'periods_per_year': none, 'returns': 'net', 'last_period': 'auto', 'since': none, 'until': none,
        'fiscal_start': none, 'fiscal_weeks': [], 'extra_weeks': [],
        'where': [], 'count_rows': false, 'column_per': none, 'fill_down': [],
        'undated': 'refuse', 'repeats': none, 'sign': none,
        'date_format': none, 'decimal': none, 'encoding': none, 'separator': none, 'sheet': none, 'timezone': none,
    }) }}
{% endmacro %}
