{# The model that a test is declared on. dbt itself would pick a host project's model of the same name. #}
{% macro tested_model() %}
    {{ return(ref(model.package_name, model.file_key_name.split('.', 1)[1])) }}
{% endmacro %}
