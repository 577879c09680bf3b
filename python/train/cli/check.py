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
    help="The most days since the last known sales.  [default: one period, the delay and two days]",
)
@click.option(
    "--min-volume",
    type=SHARE,
    metavar="SHARE",
    default=0.5,
    help="The least share of its usual units that a new period must sell.  [default: 0.5]",
)
@click.option(
    "--max-missing",
    type=SHARE,
    metavar="SHARE",
    default=0.0,
    help="The largest share of the usual units that groups without sales may have.  [default: 0]",
)
@click.option(
    "--max-wape", type=SHARE, metavar="SHARE", help="The largest WAPE, such as 0.4.  [default: 1.5 times the holdout's]"
)
@click.option(
    "--max-bias", type=SHARE, metavar="SHARE", help="The largest bias, up or down.  [default: the holdout's plus 0.2]"
)
@click.option(
    "--periods", type=click.IntRange(1), metavar="N", help="Recent periods to score.  [default: 7 days, or else 1]"
)
@click.option("--today", type=click.DateTime(["%Y-%m-%d"]), metavar="DATE", help="Judge the age as of this day.")
@database_options
@out_option
@json_option
def command(today: datetime | None, database: dict[str, str], out: Path | None, as_json: bool, **limits: Any) -> None:
    """Judge the live forecast and its input.

    The exit code is 4 if the sales are stale, too few or missing for a shop, or if the error or the bias is too large.
    """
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
