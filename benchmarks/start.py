"""python -m benchmarks.start: what each device for a quick start saves of a run of the sample."""

import os
import resource
import statistics
import sys
import tempfile
from pathlib import Path

import click

from benchmarks.measure import measure
from train.build.dbt_patches import SWITCH

# Each device's module and function.
DEVICES = {
    "cache_templates": "train.build.dbt_patches",
    "collect_garbage_rarely": "train.build.dbt_patches",
    "drop_debug_events": "train.build.dbt_patches",
    "leave_defaults_out_of_schemas": "train.build.dbt_patches",
    "load_lightgbm_alone": "train.cli.quick_start",
    "start_dbt_ahead": "train.cli.quick_start",
}
# With no patch of dbt at all, which also leaves the materializations to dbt.
ALL_PATCHES = "all_patches"


def processor_seconds() -> float:
    """Of all processes that have ended and were started from this one, directly or not."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def two_runs(without: str | None) -> list[float]:
    """The wall and processor seconds of a run in an empty folder, and then those of a second run there."""
    seconds = []
    with tempfile.TemporaryDirectory() as folder:
        if without in DEVICES:
            # Python imports this file as it starts, so the device is gone in dbt's process too.
            patch = f"import {DEVICES[without]} as module\nmodule.{without} = lambda *arguments: None\n"
            Path(folder, "sitecustomize.py").write_text(patch, encoding="utf-8")
        search_path = os.pathsep.join(filter(None, [folder, os.environ.get("PYTHONPATH")]))
        variables = [f"PYTHONPATH={search_path}", f"{SWITCH}={'1' if without == ALL_PATCHES else ''}"]
        command = ["env", *variables, sys.executable, "-m", "train", "run", "--out", f"{folder}/out"]
        for _ in range(2):
            before = processor_seconds()
            seconds += [measure(command).seconds, processor_seconds() - before]
    return seconds


@click.command()
@click.argument("devices", nargs=-1, type=click.Choice([*DEVICES, ALL_PATCHES]))
@click.option("--repeats", default=3, show_default=True, help="The median of so many runs is shown.")
def main(devices: tuple[str, ...], repeats: int) -> None:
    """Runs the sample with all devices, and without each in turn. The template cache is filled by any earlier run."""
    cases = [None, *(devices or [*DEVICES, ALL_PATCHES])]
    # The cases take turns, so that a slow minute of the machine does not fall on one of them.
    rounds = [{case: two_runs(case) for case in cases} for _ in range(repeats)]
    click.echo("| Without | First run | Its processor time | Second run | Its processor time |\n|---|---|---|---|---|")
    for case in cases:
        medians = map(statistics.median, zip(*(measured[case] for measured in rounds), strict=True))
        click.echo(f"| {case or 'Nothing'} | " + " | ".join(f"{seconds:.1f} s" for seconds in medians) + " |")


if __name__ == "__main__":
    main()
