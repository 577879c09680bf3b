"""python -m benchmarks.accuracy DIR [DATASET:METHOD ...]: the figures of docs/accuracy.md, one JSON line each."""

import json
import sys
import tempfile
from pathlib import Path

import click

from benchmarks import held_back
from benchmarks.measure import measure

TRAIN = [sys.executable, "-m", "train"]
CUTOFFS = {"favorita": ["--cutoff", "2016-07-14"], "m5": [], "bimbo": ["--cutoff", "7"], "dmc2020": []}
RECIPES = {"favorita": "classic", "m5": "notebook", "bimbo": "report", "dmc2020": "writeup"}
METHODS = ("default", "recipe", "stacking", "tuned", "blend", "stack")
BLENDED = {"favorita": "direct,pooled,recursive", "m5": "pooled,recursive", "bimbo": "direct,pooled"}
SEARCH = ["--minutes", "1", "--folds", "1"]


def run(dataset: str, method: str, data: Path, out: Path, cutoff: str | None) -> dict[str, float]:
    until = ["--cutoff", cutoff] if cutoff else CUTOFFS[dataset]
    source = ["--dataset", dataset, "--data", str(data), *until, "--out", str(out)]
    flags = {
        "recipe": ["--recipe", RECIPES[dataset]],
        "stacking": ["--recipe", "stacking"],
        "blend": ["--set", f"strategies=[{BLENDED.get(dataset, 'pooled,total')}]", "--set", "blend=learnt"],
        "stack": ["--set", "strategies=[stack]"],
    }.get(method, [])
    if dataset == "favorita" and method in ("blend", "stack"):
        # Several models are averaged already, so each can learn at the plain rate.
        flags += ["--set", "lightgbm={learning_rate: 0.1}", "--set", "rounds=300", "--set", "patience=20"]
    searched = {}
    if method == "tuned":
        # The search fits the pooled model alone: with a model per horizon, a minute would be one trial.
        # Five weeks of Bimbo have room for a search fold and an unseen one only at horizon 1.
        shorter = ["--horizon", "1"] if dataset == "bimbo" else []
        search = measure([*TRAIN, "tune", *source, *SEARCH, *shorter, "--set", "strategies=[pooled]"])
        if shorter:
            tuned = out / "tuned_settings.yml"
            tuned.write_text(tuned.read_text().replace("horizon: 1", "horizon: 2"))
        click.echo(search.stdout, err=True)
        searched = {"search_seconds": search.seconds}
    done = measure([*TRAIN, "run", *source, *flags])
    scores = getattr(held_back, dataset)(data, out / "published")
    return scores | searched | {"seconds": done.seconds, "peak_gb": done.peak_bytes / 1e9}


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("cases", nargs=-1, type=click.Choice([f"{d}:{m}" for d in CUTOFFS for m in METHODS]))
@click.option("--cutoff", help="An earlier cutoff for M5, such as d_1913.")
def main(folder: Path, cases: tuple[str, ...], cutoff: str | None) -> None:
    """FOLDER has a folder for each data set. Those of M5 and DMC 2020 hold the later demand in answers/."""
    for case in cases or [f"{dataset}:default" for dataset in CUTOFFS]:
        dataset, method = case.split(":")
        with tempfile.TemporaryDirectory() as out:
            figures = run(dataset, method, folder / dataset, Path(out), cutoff)
        click.echo(json.dumps({"case": case} | {name: round(value, 4) for name, value in figures.items()}))


if __name__ == "__main__":
    main()
