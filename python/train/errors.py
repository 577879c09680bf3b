"""Errors that are shown to the user as one message, with no traceback. docs/operations.md lists the exit codes.

The package `shelfcast` may load this file on its own, so it imports nothing from `train`.
"""

import signal
import traceback
from typing import NoReturn

import click


class ShelfcastError(click.ClickException):
    """Something the user can put right. The message names the place, the cause and the way out."""


class Busy(ShelfcastError):
    """Another process holds the workspace. The same command can succeed later."""

    exit_code = 3


class CheckFailed(ShelfcastError):
    exit_code = 4

    def __init__(self, message: str, **details: object) -> None:
        super().__init__(message)
        self.details = details


class ModelsOutdated(ShelfcastError):
    """There are no saved models that fit the marts. Training puts it right."""

    exit_code = 5


class MachineFault(ShelfcastError):
    """The disk, the memory or a permission failed."""

    exit_code = 6


class NewerFormat(ShelfcastError):
    exit_code = 7


class AbsurdForecast(ShelfcastError):
    """The forecast was not published, and the last good one stays live."""

    exit_code = 8


class DatabaseFault(ShelfcastError):
    """PostgreSQL could not be reached, or refused."""

    exit_code = 9


class Bug(ShelfcastError):
    exit_code = 70


class Interrupted(ShelfcastError):
    exit_code = 128 + signal.SIGINT


class Terminated(Interrupted):
    exit_code = 128 + signal.SIGTERM


DISK_ADVICE = "Check free space and permissions; `python -m train runs prune` frees space."
MEMORY_ADVICE = 'Free some memory, lower "max_rows" and "pooled_rows", or adjust "memory_limit".'
# Kept here because DuckDB turns an interrupt into an error of its own, with no trace of the cause.
signals_received: list[int] = []


def stop_on_signals() -> None:
    """Makes a scheduler's SIGTERM unwind as Ctrl-C does."""

    def stop(number: int, _: object) -> NoReturn:
        signals_received.append(number)
        raise KeyboardInterrupt

    for number in (signal.SIGINT, signal.SIGTERM):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, stop)


def explained(error: BaseException) -> click.ClickException | None:
    """What to tell the user about an error, or None if it is a bug."""
    if signal.SIGTERM in signals_received:
        return Terminated("terminated.")
    if signals_received or isinstance(error, KeyboardInterrupt | click.Abort):
        return Interrupted("interrupted.")
    if isinstance(error, click.ClickException):
        return error
    # Libraries' errors go by name, so that none has to be imported to be recognised.
    kind, text = type(error).__name__, str(error).strip().partition("\n")[0].rstrip(".")
    if isinstance(error, MemoryError) or kind == "OutOfMemoryException" or "bad_alloc" in text:
        return MachineFault(f"out of memory. {text}\n{MEMORY_ADVICE}")
    if isinstance(error, OSError) or kind in ("IOException", "PermissionException") or is_disk_fault(text):
        return MachineFault(f"cannot read or write: {text}.\n{DISK_ADVICE}")
    if kind == "LightGBMError":
        cause_only = text.partition(" at /")[0]
        return ShelfcastError(f'LightGBM stopped: {cause_only}.\nCheck the setting "lightgbm".')
    return None


def explained_or_bug(error: BaseException) -> click.ClickException:
    """The same, with a bug's traceback printed for its report."""
    if known := explained(error):
        return known
    traceback.print_exception(error)
    return Bug(f"{error!r}\nThis is a fault in Shelfcast. Please report it with the lines above.")


def is_disk_fault(message: str) -> bool:
    causes = ("No space left", "File too large", "quota exceeded", "Read-only file system", "Permission denied")
    return any(cause in message for cause in causes)
