"""Shelfcast: trains LightGBM on the marts that dbt built, and publishes the forecasts."""
