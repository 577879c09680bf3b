"""python -m benchmarks.speed [CASE ...]: wall time, peak memory and error on generated data, beside the peers."""

import json
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType

import click

from benchmarks import held_back
from benchmarks.generate import bimbo, favorita, m5
from benchmarks.measure import Measurement, measure

ROOT = Path(__file__).resolve().parents[1]
PEERS = [str(ROOT / ".venv-peers" / "bin" / "python"), "-m"]
# Sixteen days before generated Favorita data ends.
CUTOFF = "2017-07-30"
BUILD_ONLY = "import json, sys; from pathlib import Path; from train.build import dbt, workspace; "
BUILD_ONLY += "dbt.build(workspace.Workspace.here(Path(sys.argv[1])), json.loads(sys.argv[2]))"
Results = Iterator[tuple[str, Measurement, float | None]]


def generated(layout: ModuleType, folder: Path, series: int, periods: int) -> Path:
    layout.write(folder / "data", series, periods)
    return folder / "data"


def default_run(dataset: str, data: Path, *flags: str) -> Measurement:
    source = ["--dataset", dataset, "--data", str(data), "--out", str(data.parent / "out")]
    return measure([sys.executable, "-m", "train", "run", *source, *flags])


def features(folder: Path) -> Results:
    """The 40 classic features and 16 labels at 7 origins, from CSV."""
    data = generated(favorita, folder, 167_515, 227)
    settings = {"dataset": "favorita", "data_dir": str(data), "recipe": "classic", "max_origins": 4}
    yield "shelfcast", measure([sys.executable, "-c", BUILD_ONLY, str(folder / "out"), json.dumps(settings)]), None
    yield "pandas", measure([*PEERS, "benchmarks.peers.classic_features", str(data)], ROOT), None


def against(*strategies: str) -> Callable[[Path], Results]:
    def case(folder: Path) -> Results:
        data = generated(favorita, folder, 20_000, 156)
        ours = default_run("favorita", data, "--cutoff", CUTOFF)
        yield "shelfcast", ours, held_back.favorita(data, folder / "out" / "published")["nwrmsle"]
        for strategy in strategies:
            command = ["benchmarks.peers.mlforecast_favorita", str(data), "--cutoff", CUTOFF, "--strategy", strategy]
            peer = measure([*PEERS, *command], ROOT)
            yield f"mlforecast {strategy}", peer, json.loads(peer.stdout)["nwrmsle"]

    return case


def scaling(folder: Path) -> Results:
    for series in (2_000, 20_000):
        yield f"{series} series", default_run("favorita", generated(favorita, folder / str(series), series, 227)), None


def full_size(layout: ModuleType) -> Callable[[Path], Results]:
    def case(folder: Path) -> Results:
        data = generated(layout, folder, layout.FULL_SERIES, layout.FULL_PERIODS)
        yield "shelfcast", default_run(layout.__name__.rpartition(".")[2], data), None

    return case


CASES = {
    "features": features,
    "recursive": against("recursive"),
    "mlforecast": against("recursive", "direct"),
    "scaling": scaling,
    "full-favorita": full_size(favorita),
    "full-m5": full_size(m5),
    "full-bimbo": full_size(bimbo),
}


@click.command()
@click.argument("cases", nargs=-1, type=click.Choice(list(CASES)))
def main(cases: tuple[str, ...]) -> None:
    """Run it on an idle machine. Making the data is not timed."""
    click.echo(f"{'case':14} {'program':22} {'seconds':>8} {'peak GB':>8} {'NWRMSLE':>8}")
    for case in cases or ("features", "mlforecast", "scaling"):
        with tempfile.TemporaryDirectory() as folder:
            for program, done, error in CASES[case](Path(folder)):
                score = "" if error is None else f"{error:.4f}"
                click.echo(f"{case:14} {program:22} {done.seconds:8.1f} {done.peak_bytes / 1e9:8.2f} {score:>8}")


if __name__ == "__main__":
    main()
