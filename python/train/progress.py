"""What a long job tells the user. It goes to standard error, so that results can be piped."""

from collections.abc import Collection, Iterable
from typing import Any, TypeVar

import click
from tqdm import tqdm

Item = TypeVar("Item")


def say(message: str) -> None:
    click.echo(message, err=True)


def bar(description: str, **options: Any) -> tqdm:
    """A progress bar, drawn only on a terminal."""
    return tqdm(desc=description, disable=None, leave=False, **options)


def tracked(items: Collection[Item], description: str) -> Iterable[Item]:
    return bar(description, iterable=items)
