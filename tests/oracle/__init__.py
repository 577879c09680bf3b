"""Every feature again, period by period in plain Python, from the raw files. It shares no code with the product.

A new family is a function of the same name in history.py, plans.py or context.py, listed in rows.py.
The families of the baseline have no twin: dbt_project/test_baseline.py holds them to known seasons and lifts.
"""
