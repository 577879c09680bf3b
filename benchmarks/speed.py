"""python -m benchmarks.speed [CASE ...]: wall time, peak memory and error beside the peers and the release."""

import json
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

import click
import duckdb

from benchmarks import held_back, nightly
from benchmarks.accuracy import CUTOFFS
from benchmarks.bench import PEERS, ROOT, Bench, Results, name_of
from benchmarks.generate import bimbo, favorita, m5
from benchmarks.measure import measure

# Sixteen days before generated Favorita data ends.
CUTOFF = "2017-07-30"
# With a tenth of the training rows too, each step keeps its share of the full size.
TENTH_OF_BIMBOS_ROWS = ("max_rows=200000", "pooled_rows=400000")
BUILD_ONLY = "import json, sys; from pathlib import Path; from train.build import dbt, workspace; "
BUILD_ONLY += "dbt.build(workspace.Workspace.here(Path(sys.argv[1])), json.loads(sys.argv[2]))"


def features(bench: Bench) -> Results:
    """The 40 classic features and 16 labels at 7 origins, from CSV."""
    data = bench.generated(favorita, 167_515, 227)
    settings = {"dataset": "favorita", "data_dir": str(data), "recipe": "classic", "max_origins": 4}
    for program, limit in (("shelfcast", {}), ("shelfcast, 1 GB limit", {"memory_limit": "1GB"})):
        bench.clear()
        yield program, measure([sys.executable, "-c", BUILD_ONLY, bench.out, json.dumps(settings | limit)]), None
    for reader in ("pandas", "arrow"):
        yield reader, measure([*PEERS, "benchmarks.peers.classic_features", data, "--reader", reader], ROOT), None


def beside_mlforecast(bench: Bench, data: Path, cutoff: str, *strategies: str) -> Results:
    ours = bench.default_run(favorita, data, "--cutoff", cutoff)
    yield "shelfcast", ours, bench.error(data)
    for strategy in strategies:
        command = ["benchmarks.peers.mlforecast_favorita", str(data), "--cutoff", cutoff, "--strategy", strategy]
        peer = measure([*PEERS, *command], ROOT)
        yield f"mlforecast {strategy}", peer, json.loads(peer.stdout)["nwrmsle"]


def against(*strategies: str) -> Callable[[Bench], Results]:
    return lambda bench: beside_mlforecast(bench, bench.generated(favorita, 20_000, 156), CUTOFF, *strategies)


def copied_stores(bench: Bench) -> Results:
    """The Favorita extract, with each store ten times under new numbers."""
    source, data = bench.extract("favorita"), bench.data / "copied-stores"
    data.mkdir(exist_ok=True)
    for file in source.glob("*.csv*"):
        rows = duckdb.read_csv(str(file), all_varchar=True)
        if "store_nbr" in rows.columns:
            changes = "store_nbr::int + 100 * copy as store_nbr"
            changes += ", id::bigint * 10 + copy as id" if "id" in rows.columns else ""
            rows = rows.query("given", f"select given.* replace ({changes}) from given, range(10) as copies(copy)")
        rows.to_csv(str(data / file.name.removesuffix(".gz")))
    return beside_mlforecast(bench, data, CUTOFFS["favorita"][-1], "recursive")


def extract_beside_release(name: str) -> Callable[[Bench], Results]:
    def case(bench: Bench) -> Results:
        data = bench.extract(name)
        for version, code in bench.versions():
            done = bench.train("run", "--dataset", name, "--data", str(data), *CUTOFFS[name], code=code)
            yield version, done, next(iter(getattr(held_back, name)(data, bench.out / "published").values()))

    return case


def sample(bench: Bench) -> Results:
    for version, code in bench.versions():
        yield version, bench.train("run", code=code), None
        yield f"{version}, again", bench.train("run", code=code), None


def beside_release(layout: ModuleType, part: int = 1, *settings: str) -> Callable[[Bench], Results]:
    """A competition's full size, or that part of its series. Only Favorita's last days are held back and scored."""

    def case(bench: Bench) -> Results:
        data = bench.generated(layout, layout.FULL_SERIES // part, layout.FULL_PERIODS)
        cutoff = ["--cutoff", CUTOFF] if layout is favorita else []
        flags = [*cutoff, *(f"--set={setting}" for setting in settings)]
        for version, code in bench.versions():
            done = bench.train("run", "--dataset", name_of(layout), "--data", str(data), *flags, code=code)
            yield version, done, bench.error(data) if cutoff else None

    return case


def scaling(bench: Bench) -> Results:
    for series, days in ((2_000, 156), (20_000, 156), (2_000, 1560)):
        yield f"{series} x {days}", bench.default_run(favorita, bench.generated(favorita, series, days)), None


def sampling(series: int, days: int) -> Callable[[Bench], Results]:
    """The error with a quarter of the default training rows, and with four times them. Two settings cap those."""

    def case(bench: Bench) -> Results:
        data = bench.generated(favorita, series, days)
        for rows in (25_000, 400_000):
            caps = ["--set", f"max_rows={rows}", "--set", f"pooled_rows={2 * rows}"]
            yield f"max_rows {rows}", bench.default_run(favorita, data, "--cutoff", CUTOFF, *caps), bench.error(data)

    return case


CASES = {
    "sample": sample,
    "nightly": nightly.beside_peers(stores=8),
    "small-nightly": nightly.beside_peers(stores=2),
    "nightly-ageing": nightly.ageing(stores=8),
    "nightly-scaling": nightly.scaling,
    "real-favorita": extract_beside_release("favorita"),
    "real-m5": extract_beside_release("m5"),
    "real-stores": copied_stores,
    "some-favorita": beside_release(favorita, 20),
    "some-m5": beside_release(m5, 10),
    "some-bimbo": beside_release(bimbo, 10, *TENTH_OF_BIMBOS_ROWS),
    "limited-bimbo": beside_release(bimbo, 10, *TENTH_OF_BIMBOS_ROWS, "memory_limit=1GB"),
    "features": features,
    "recursive": against("recursive"),
    "mlforecast": against("recursive", "direct"),
    "scaling": scaling,
    "sampling": sampling(20_000, 156),
    "full-sampling": sampling(favorita.FULL_SERIES, favorita.FULL_PERIODS),
    "full-favorita": beside_release(favorita),
    "full-m5": beside_release(m5),
    "full-bimbo": beside_release(bimbo),
}


@click.command()
@click.argument("cases", nargs=-1, type=click.Choice(list(CASES)))
@click.option("--keep", type=click.Path(file_okay=False, path_type=Path), help="Keep the data and last output here.")
@click.option("--real", type=click.Path(exists=True, resolve_path=True, path_type=Path), help="The real extracts.")
@click.option("--release/--no-release", default=True, help="Whether to time the release's code too.")
def main(cases: tuple[str, ...], keep: Path | None, real: Path | None, release: bool) -> None:
    """Run it on an idle machine. Making the data is not timed."""
    click.echo(f"{'case':14} {'program':22} {'seconds':>8} {'peak GB':>8} {'error':>8}")
    for case in cases or ("sample", "recursive", "scaling"):
        with tempfile.TemporaryDirectory() as temporary:
            folder = (keep or Path(temporary)).resolve()
            folder.mkdir(parents=True, exist_ok=True)
            for program, done, error in CASES[case](Bench(folder, folder / f"{case}-output", real, release)):
                score = "" if error is None else f"{error:.4f}"
                click.echo(f"{case:14} {program:22} {done.seconds:8.1f} {done.peak_bytes / 1e9:8.2f} {score:>8}")


if __name__ == "__main__":
    main()
