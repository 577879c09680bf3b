"""Shelfcast from Python: the command line's jobs, with tables in and tables out. docs/python.md shows how."""

from shelfcast.errors import (
    AbsurdForecast,
    Bug,
    Busy,
    DatabaseFault,
    MachineFault,
    ModelsOutdated,
    NewerFormat,
    ShelfcastError,
)
from shelfcast.functions import backtest, explain, features, forecast, predict, tune, whatif
from shelfcast.results import Backtest, Explanation, Features, Forecast, Scenario, Tuning

__all__ = [
    "AbsurdForecast",
    "Backtest",
    "Bug",
    "Busy",
    "DatabaseFault",
    "Explanation",
    "Features",
    "Forecast",
    "MachineFault",
    "ModelsOutdated",
    "NewerFormat",
    "Scenario",
    "ShelfcastError",
    "Tuning",
    "backtest",
    "explain",
    "features",
    "forecast",
    "predict",
    "tune",
    "whatif",
]
