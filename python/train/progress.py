"""What a long job tells the user. It goes to standard error, so that results can be piped."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from threading import Event, Thread
from typing import Any, TypeVar

import click
from tqdm import tqdm

Item = TypeVar("Item")
SPINNER = "|/-\\"
# Often enough to look alive, and too seldom to slow the work.
REDRAW_SECONDS = 0.2


class Progress(tqdm):
    """A bar once part of a known total is done. Until then, or without a total, a spinner and the time taken."""

    @property
    def format_dict(self) -> dict[str, Any]:
        state = super().format_dict
        if self.n and self.total:
            shown = "{percentage:3.0f}%|{bar}| {n_fmt}/{total_fmt}"
        else:
            shown = SPINNER[int(state["elapsed"] / REDRAW_SECONDS) % len(SPINNER)]
            shown += " {n_fmt}{unit}" if self.n else ""
        return {**state, "bar_format": "{desc} " + shown + " [{elapsed}]"}


def say(message: str) -> None:
    with tqdm.external_write_mode():
        click.echo(message, err=True)


@contextmanager
def bar(description: str, **options: Any) -> Iterator[Progress]:
    """Progress that is drawn only on a terminal, and keeps moving through a long step."""
    with Progress(desc=description, disable=None, leave=False, **options) as progress:
        done = Event()

        def redraw() -> None:
            while not progress.disable and not done.wait(REDRAW_SECONDS):
                progress.refresh()

        drawing = Thread(target=redraw, daemon=True)
        drawing.start()
        try:
            yield progress
        finally:
            done.set()
            drawing.join()


def tracked(items: Collection[Item], description: str) -> Iterator[Item]:
    with bar(description, total=len(items)) as progress:
        for item in items:
            yield item
            progress.update()
