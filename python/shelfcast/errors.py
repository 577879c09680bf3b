"""The classes of `train.errors`, also where the name `train` belongs to a module of the user's."""

import sys
from importlib import import_module
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

TRAIN_PACKAGE = Path(__file__).resolve().parents[1] / "train"


def train_is_ours() -> bool:
    """Finds out without running the user's module, which may well start a training."""
    if "train" in sys.modules:
        file = getattr(sys.modules["train"], "__file__", None)
    else:
        file = getattr(find_spec("train"), "origin", None)
    return file is not None and Path(file).resolve().parent == TRAIN_PACKAGE


def load_errors() -> ModuleType:
    if train_is_ours():
        return import_module("train.errors")
    # Under this module's name, so that tracebacks show where to import the classes from.
    spec = spec_from_file_location(__name__, TRAIN_PACKAGE / "errors.py")
    assert spec and spec.loader
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


if TYPE_CHECKING:
    from train import errors
else:
    errors = load_errors()

ShelfcastError = errors.ShelfcastError
AbsurdForecast = errors.AbsurdForecast
Bug = errors.Bug
Busy = errors.Busy
DatabaseFault = errors.DatabaseFault
MachineFault = errors.MachineFault
ModelsOutdated = errors.ModelsOutdated
NewerFormat = errors.NewerFormat


def error_named(name: str, message: str) -> ShelfcastError:
    return getattr(errors, name, ShelfcastError)(message)
