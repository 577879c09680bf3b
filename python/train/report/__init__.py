"""The HTML report: one module a section, drawn from the published tables alone."""
