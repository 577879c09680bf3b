"""From marts to forecasts. Read forecaster.py first."""
