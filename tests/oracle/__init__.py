"""Every feature again, period by period in plain Python, from the raw files. It shares no code with the product.

A new family is a function of the same name in history.py, plans.py or context.py, listed in rows.py.
The baseline has a twin of its own in baseline/, and its families only pass its parts on.
"""
