"""The default method: trees learn how demand departs from the baseline, with blocks of time left out in turn."""
