from dataclasses import asdict
from datetime import date, datetime
from pathlib import Path
from typing import Any

import click

from train.build.workspace import Workspace
from train.cli.database_options import database_options
from train.cli.options import out_option
from train.cli.output import json_option, print_json
from train.errors import CheckFailed

SHARE = click.FloatRange(0)


@click.command("check")
@click.option(
    "--max-age",
    type=click.IntRange(0),
    metavar="DAYS",
    help="Since the last known sales.  [default: one period, the delay and two days]",
)
@click.option(
    "--min-volume", type=SHARE, metavar="SHARE", default=0.5, help="Of a new period's usual units.  [default: 0.5]"
)
@click.option(
    "--max-missing",
    type=SHARE,
    metavar="SHARE",
    default=0.0,
    help="Of the usual units, in silent groups.  [default: 0]",
)
@click.option("--max-wape", type=SHARE, metavar="SHARE", help="Such as 0.4.  [default: 1.5 times the holdout's]")
@click.option("--max-bias", type=SHARE, metavar="SHARE", help="Either way.  [default: the holdout's plus 0.2]")
@click.option(
    "--periods", type=click.IntRange(1), metavar="N", help="Recent periods to score.  [default: 7 days, or else 1]"
)
@click.option("--today", type=click.DateTime(["%Y-%m-%d"]), metavar="DATE", help="The day to count the age up to.")
@database_options
@out_option
@json_option
def command(today: datetime | None, database: dict[str, str], out: Path | None, as_json: bool, **limits: Any) -> None:
    """Exit with 4 if the input is stale, its volume or a shop is missing, or error or bias has passed a limit."""
    from train.jobs.check import Limits, check

    findings = check(Workspace.here(out), Limits(**limits), today.date() if today else date.today(), database)
    checks = [asdict(finding) for finding in findings]
    if not as_json:
        for finding in findings:
            verdict = {True: "ok", False: "FAILED", None: "skipped"}[finding.passed]
            click.echo(f"{verdict:8} {finding.name:10} {finding.message}")
    if failed := [finding.name for finding in findings if finding.passed is False]:
        raise CheckFailed(f"the check failed on: {', '.join(failed)}.", checks=checks)
    if as_json:
        print_json(checks=checks)
