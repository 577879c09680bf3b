"""dbt's own command line, in a process that `build/dbt.py` starts.

It loads dbt first and then reads its arguments, so that loading overlaps with the import of the user's files.
"""

import json
import os
import sys
import threading

import click

from train.build.dbt_patches import apply_patches
from train.build.template_cache import delete_unsafe_caches


def forget_shell_options(cli: click.Group) -> None:
    """Drops DBT_TARGET and its like, which are meant for another project. What profiles.yml may read stays."""
    for command in (cli, *cli.commands.values()):
        for option in command.params:
            for name in [option.envvar] if isinstance(option.envvar, str) else option.envvar or []:
                os.environ.pop(name, None)


def exit_with_parent() -> None:
    """Standard input is a pipe from the parent, so dbt ends when it does, even by SIGKILL, and frees the database."""
    os.read(0, 1)
    os._exit(1)


def main() -> None:
    delete_unsafe_caches()
    apply_patches()
    from dbt.cli.main import cli

    if not (line := sys.stdin.readline()):
        return
    request = json.loads(line)
    threading.Thread(target=exit_with_parent, daemon=True).start()
    os.environ.update(request["environment"])
    if request["is_bundled"]:
        forget_shell_options(cli)
    cli(request["arguments"])


if __name__ == "__main__":
    main()
