"""Runs sqlfluff on every dbt model. dbt compiles only the models in use, so each source is linted in turn.

Given the paths of some models, it lints only those.
"""

import os
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from pathlib import Path

from sqlfluff.core import FluffConfig, Linter

ROOT = Path(__file__).resolve().parents[1]
MODELS = ROOT / "dbt_project" / "models"
LAYOUTS = {
    "favorita": [],
    "m5": [],
    "bimbo": ["contract/listed_rows.sql", "features/features_listings.sql"],
    "dmc2020": [
        *("contract/inferred_promos.sql", "features/features_series_drivers.sql"),
        "marts/total_rows.sql",
    ],
}
WINDOWS = ("mean", "spread", "promo", "price", "group", "driver")
# Every family, with one short window each: the same source lines, and far less SQL to parse.
SMALL = {
    "features": [path.stem.removeprefix("features_") for path in sorted(MODELS.glob("features/features_*.sql"))],
    "horizon": 2,
    "weekday_weeks": [1],
    **{name: [7] for name in ("target_lags", "half_lives", *(f"{kind}_windows" for kind in WINDOWS))},
}


def lint(dataset, paths):
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["SHELFCAST_DATABASE"] = f"{scratch}/shelfcast.duckdb"
        settings = SMALL | {"groups": [["item"]], "incoming_file": "incoming.csv", "service_level": 0.9}
        settings |= {"known": ["price"], "open": "promo", "stock": "units", "like": "category"}
        settings |= {"overrides_file": "overrides.csv", "supplier": "category", "name": "item"}
        if dataset in LAYOUTS:
            sys.path.insert(0, str(ROOT))
            import_module(f"benchmarks.generate.{dataset}").write(Path(scratch), 40, 7 if dataset == "bimbo" else 60)
            settings = SMALL | {"dataset": dataset, "data_dir": scratch}
        config = FluffConfig.from_path(str(ROOT))
        config.set_value(["templater", "dbt", "target_path"], f"{scratch}/target")
        config.set_value(["templater", "dbt", "dbt_skip_compilation_error"], False)
        config.get_section(["templater", "dbt"])["context"] = settings
        records = Linter(config=config).lint_paths(tuple(map(str, paths))).as_records()
    linted = {Path(record["filepath"]).name for record in records if record["statistics"]["segments"]}
    return [f"{path}: not linted, as {dataset} does not use it" for path in paths if path.name not in linted] + [
        f"{record['filepath']}:{fault['start_line_no']}: {fault['code']} {fault['description']}"
        for record in records
        for fault in record["violations"]
    ]


def main():
    paths = {
        dataset: [*(MODELS / "staging" / dataset).glob("*.sql"), *(MODELS / model for model in models)]
        for dataset, models in LAYOUTS.items()
    }
    paths = {"sample": sorted(set(MODELS.rglob("*.sql")).difference(*paths.values()))} | paths
    if chosen := {Path(name).resolve() for name in sys.argv[1:]}:
        paths = {dataset: sorted(own) for dataset, all_of in paths.items() if (own := chosen.intersection(all_of))}
    # A process each, because dbt keeps its project in global state.
    with ProcessPoolExecutor(2, max_tasks_per_child=1) as pool:
        faults = [fault for found in pool.map(lint, paths, paths.values()) for fault in found]
    print("\n".join(faults) or f"sqlfluff: {sum(map(len, paths.values()))} models are clean")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
