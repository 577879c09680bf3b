"""Gets back the marts of the live forecast, which a rollback, a failed run or another job may have replaced."""

from datetime import date

from train.build.warehouse import open_warehouse
from train.build.workspace import Workspace
from train.errors import Busy, ShelfcastError
from train.jobs.check import last_day
from train.jobs.prepare import build_marts
from train.jobs.saved_models import refresh_settings
from train.progress import say
from train.store.provenance import describe_feature_sql, describe_input
from train.store.runs import Run

WAY_OUT = "Put back the input that it had, or forecast from today's with `python -m train predict` and ask again."


def has_marts(workspace: Workspace) -> bool:
    """Whether the last build left whole marts, of any run."""
    try:
        with open_warehouse(workspace):
            return True
    except Busy:
        raise
    except ShelfcastError:
        return False


def marts_are_of(workspace: Workspace, live: Run) -> bool:
    """Whether the marts are still those of the live forecast and hold their SQL, which saves a build."""
    if not (live.feature_sql and has_marts(workspace)):
        return False
    with open_warehouse(workspace) as warehouse:
        found = (describe_input(warehouse)["fingerprint"], describe_feature_sql(warehouse), warehouse.settings.resolved)
    return found == (live.input["fingerprint"], live.feature_sql, live.settings)


def last_row_of(live: Run) -> str | None:
    """Where the live forecast's sales ended, if the rows since then would count as plans that it did not have."""
    settings, grain = live.settings, live.settings["grain"]
    has_plans = any(map(settings.get, ("promo", "price", "known", "open", "event_columns")))
    if not has_plans or settings["dataset"] != "sales" or settings["delay"] or grain == "fiscal":
        return None
    return live.origin if grain == "number" else str(last_day(date.fromisoformat(str(live.origin)), grain))


def build_marts_of(workspace: Workspace, run: Run, live: Run, source_url: str | None, until: str | None = None) -> None:
    """Builds from today's input up to the live origin. Sales rows after `until` are not even read as plans."""
    say(f"Building the features of run {live.run_id} again, up to {live.origin}.")
    settings = refresh_settings(workspace, live) | {"cutoff": live.origin}
    settings |= {"source_url": source_url} if source_url else {}
    settings |= {"until": until} if until else {}
    try:
        with run.timed("build"):
            build_marts(workspace, run, settings)
    except ShelfcastError as error:
        # A full disk or a held lock is no fault of the input, and keeps its own advice and exit code.
        if error.exit_code != ShelfcastError.exit_code:
            raise
        raise ShelfcastError(
            f"the features of run {live.run_id} cannot be built again from today's input: {error.message}\n{WAY_OUT}"
        ) from error
