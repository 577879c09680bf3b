from pathlib import Path

import click

from train.build.profile import Profile
from train.build.workspace import Workspace
from train.cli.compute_options import profile_options
from train.cli.database_options import database_options
from train.cli.options import out_option
from train.cli.output import json_option, print_json, print_published
from train.plurals import counted


@click.group("runs", invoke_without_command=True)
@out_option
@json_option
@click.pass_context
def command(context: click.Context, out: Path | None, as_json: bool) -> None:
    """List runs, publish an earlier one again, or prune old ones."""
    if context.invoked_subcommand is None:
        context.invoke(list_command, out=out, as_json=as_json)
    elif out or as_json:
        raise click.UsageError(f"put --out and --json after {context.invoked_subcommand}.")


@command.command("list")
@out_option
@json_option
def list_command(out: Path | None, as_json: bool) -> None:
    """List every run, oldest first. A star marks the live forecast."""
    from train.scoring.printout import text_table
    from train.store.publish import live_run_id
    from train.store.runs import settled_runs

    workspace = Workspace.here(out)
    runs, live_id = [run.summary() for run in settled_runs(workspace)], live_run_id(workspace)
    if as_json:
        print_json(runs=[run | {"is_live": run["run_id"] == live_id} for run in runs])
        return
    rows = [
        [
            "*" if run["run_id"] == live_id else "",
            *(run[name] or "" for name in ("run_id", "kind", "status", "origin", "input_fingerprint")),
            f"{run['seconds']:.0f} s",
            (run["error"] or run["scenario"] or "").partition("\n")[0],
        ]
        for run in runs
    ]
    header = ["", "run", "kind", "status", "origin", "input", "time", ""]
    click.echo(text_table(header, rows, len(header)) if rows else f"There are no runs in {workspace.out}.")


@command.command("publish")
@profile_options
@click.argument("run_id", metavar="[RUN]", required=False)
@database_options
@click.option("--take-over", is_flag=True, help="Replace what another output folder has published in the schema.")
@out_option
@json_option
def publish_command(
    run_id: str | None, database: dict[str, str], take_over: bool, profile: Profile, out: Path | None, as_json: bool
) -> None:
    """Make an earlier run the live forecast. With no RUN, repair published/ and the database."""
    from train.jobs.history import publish_again

    workspace = Workspace.here(out, flags=profile)
    run = publish_again(workspace, run_id, database, take_over)
    if as_json:
        print_json(run=run.summary(), published=workspace.published)
    else:
        print_published(workspace, run.run_id)


@command.command("prune")
@click.option("--keep", type=click.IntRange(0), default=30, show_default=True, help="Newest runs of each kind to keep.")
@click.option("--dry-run", is_flag=True, help="Only say what would go.")
@database_options
@out_option
@json_option
def prune_command(keep: int, dry_run: bool, database: dict[str, str], out: Path | None, as_json: bool) -> None:
    """Delete old runs. What is published always stays, and so do the models behind it."""
    from train.jobs.history import prune

    pruned = [run.run_id for run in prune(Workspace.here(out), keep, dry_run, database)]
    if as_json:
        print_json(pruned=pruned, dry_run=dry_run)
    else:
        click.echo("\n".join([f"{'Would delete' if dry_run else 'Deleted'} {counted(len(pruned), 'run')}.", *pruned]))
