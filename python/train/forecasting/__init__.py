"""The forecaster, which joins a fitted method and its way of ordering, and its form on disk."""
