"""python -m benchmarks.ageing [--favorita DIR]: `predict` some days after training, beside training again."""

import json
import tempfile
from datetime import date, timedelta
from pathlib import Path

import click
import duckdb

from benchmarks.accuracy import TRAIN
from benchmarks.measure import measure

ROOT = Path(__file__).resolve().parents[1]


def rmse(out: Path, sales: str) -> float:
    """`sales` is SQL for the keys, `target_period` and `units`. A day without a row sold nothing."""
    ((error,),) = duckdb.sql(f"""
        select sqrt(avg(power(forecast - greatest(units, 0), 2)))
        from '{out}/published/forecasts.parquet' natural left join ({sales})
    """).fetchall()
    return float(error)


@click.command()
@click.option("--favorita", type=click.Path(exists=True, file_okay=False), help="The extract, in place of the sample.")
@click.option("--days", type=click.IntRange(1, 6), multiple=True, default=range(1, 7), help="The models' age.")
def main(favorita: str | None, days: tuple[int, ...]) -> None:
    """Prints one JSON line for each age."""
    source, trained_on = [], date(2025, 5, 11)
    sales = f"select store, item, date as target_period, units from '{ROOT}/data/sales.csv'"
    if favorita:
        source, trained_on = ["--dataset", "favorita", "--data", favorita], date(2016, 7, 8)
        sales = f"select store_nbr, item_nbr, date as target_period, unit_sales as units from '{favorita}/train.csv'"
    with tempfile.TemporaryDirectory() as folder:
        aged, fresh = Path(folder, "aged"), Path(folder, "fresh")
        measure([*TRAIN, "run", *source, "--cutoff", str(trained_on), "--out", aged])
        for age in days:
            cutoff = ["--cutoff", str(trained_on + timedelta(age))]
            measure([*TRAIN, "predict", *cutoff, "--out", aged])
            measure([*TRAIN, "run", *source, *cutoff, "--out", fresh])
            click.echo(json.dumps({"days": age, "predict": rmse(aged, sales), "trained again": rmse(fresh, sales)}))


if __name__ == "__main__":
    main()
