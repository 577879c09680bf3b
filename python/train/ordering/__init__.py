"""From forecasts to orders: those that arrive at once, and those that are planned with lead times."""
