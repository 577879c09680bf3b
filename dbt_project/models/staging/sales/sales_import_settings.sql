-- Hands the settings to sales_import: a Python model cannot call a macro.
select {{ literal(tojson(settings())) }} as settings
