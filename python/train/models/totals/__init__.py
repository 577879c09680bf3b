"""Totals as series of their own: their model, its errors, and its pull on their members."""
