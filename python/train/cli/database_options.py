"""The flags that say where to publish, for the commands that take no other settings."""

from functools import wraps
from typing import Any

import click

from train.cli.options import Command
from train.postgres.passwords import without_passwords


def database_options(command: Command) -> Command:
    """The command gets those that were passed as one dict, `database`."""

    @click.option("--publish-url", metavar="URL", help="The PostgreSQL database.  [default: the one last named]")
    @click.option("--publish-schema", metavar="NAME", help="Its schema.  [default: the one last named, or shelfcast]")
    @wraps(command)
    def with_database(publish_url: str | None, publish_schema: str | None, **options: Any) -> None:
        flags = {"publish_url": publish_url, "publish_schema": publish_schema}
        command(database=without_passwords({k: v for k, v in flags.items() if v is not None}), **options)

    return with_database
