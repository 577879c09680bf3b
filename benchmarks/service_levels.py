"""python -m benchmarks.service_levels --out DIR: how often replayed orders last, for fast and for slow sellers.

DIR holds the build of a `backtest` with orders. Its folds are fitted again, once for all service levels.
"""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import click
import numpy as np

from train.build.warehouse import open_warehouse
from train.build.workspace import Workspace
from train.forecasting.forecaster import fit
from train.models.marts import Marts
from train.models.rows import Array
from train.ordering.demand_paths import Outlook
from train.ordering.planning import by_period
from train.ordering.replay import Replay
from train.ordering.terms import Terms, read_terms
from train.scoring.backtest import fold_origins
from train.scoring.replay import outlooks

THIRDS = ("fast", "middle", "slow")


def replayed_outlooks(marts: Marts, terms: Terms, fitted_at: list[int]) -> Iterator[Outlook]:
    schedule = Replay(terms, fitted_at[0], rule_margin=0)
    for origin, end in zip(fitted_at, [*fitted_at[1:], marts.warehouse.cutoff], strict=True):
        forecaster, _ = fit(marts, origin)
        yield from outlooks(marts, forecaster, schedule.reviews(origin, end))


def thirds(first: Outlook, terms: Terms) -> dict[str, Array]:
    """By recent demand when the replay starts. Later demand would put those that ran out among the fast."""
    pace = by_period(first.rows, terms, first.rows.level, 1)[:, 0]
    return dict(zip(THIRDS, np.array_split(np.argsort(-pace, kind="stable"), len(THIRDS)), strict=True))


@click.command()
@click.option("--out", type=click.Path(exists=True, file_okay=False, path_type=Path), required=True)
@click.option("--level", "levels", type=click.FloatRange(0.001, 0.999), multiple=True, default=(0.8, 0.95))
@click.option("--fit-every", type=click.IntRange(1), default=2, help="Folds from one fit to the next.")
def main(out: Path, levels: tuple[float, ...], fit_every: int) -> None:
    """Prints one JSON line for each level and third."""
    with open_warehouse(Workspace.here(out.resolve())) as warehouse:
        marts, terms = Marts.of(warehouse), read_terms(warehouse, "is_replayed")
        origins = fold_origins(marts, marts.settings.resolved["backtest_folds"])
        forecasts = list(replayed_outlooks(marts, terms, origins[::fit_every]))
    for level in levels:
        replay = Replay(replace(terms, service_level=np.full(len(terms), level)), origins[0], rule_margin=0)
        replay.play(forecasts, until=warehouse.cutoff)
        short = replay.shelves["shelfcast"].short_covers
        for name, members in thirds(forecasts[0], terms).items():
            covers = replay.covers[members].sum()
            pace = replay.demand[members].sum() / replay.counted[members].sum()
            met = 1 - short[members].sum() / covers
            claimed = replay.claimed[members].sum() / replay.orders[members].sum()
            found = {"met": round(met, 3), "claimed": round(claimed, 3), "covers": int(covers), "pace": round(pace, 2)}
            click.echo(json.dumps({"level": level, "third": name} | found))


if __name__ == "__main__":
    main()
