"""Shelfcast from Python: the command line's jobs, with tables in and tables out. docs/python.md shows how."""

from shelfcast.errors import (
    AbsurdForecast,
    Bug,
    Busy,
    MachineFault,
    ModelsOutdated,
    NewerFormat,
    ShelfcastError,
)
from shelfcast.functions import backtest, features, forecast
from shelfcast.results import Backtest, Features, Forecast

__all__ = [
    "AbsurdForecast",
    "Backtest",
    "Bug",
    "Busy",
    "Features",
    "Forecast",
    "MachineFault",
    "ModelsOutdated",
    "NewerFormat",
    "ShelfcastError",
    "backtest",
    "features",
    "forecast",
]
