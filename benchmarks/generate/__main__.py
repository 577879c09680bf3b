"""python -m benchmarks.generate LAYOUT DIR --series N --periods N"""

from pathlib import Path

import click

from benchmarks.generate import bimbo, dmc2020, favorita, m5

LAYOUTS = {"favorita": favorita, "m5": m5, "bimbo": bimbo, "dmc2020": dmc2020}


@click.command()
@click.argument("layout", type=click.Choice(list(LAYOUTS)))
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--series", type=click.IntRange(min=10), help="Default: as many as the original has.")
@click.option("--periods", type=click.IntRange(min=2), help="Default: as many as the original has.")
@click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True)
@click.option("--validation", is_flag=True, help="m5 only: write sales_train_validation.csv.")
def main(layout: str, folder: Path, series: int | None, periods: int | None, seed: int, validation: bool) -> None:
    """Write generated data into FOLDER, laid out as the competition's download is."""
    if validation and layout != "m5":
        raise click.UsageError("--validation belongs to the m5 layout.")
    module = LAYOUTS[layout]
    options = {"validation": True} if validation else {}
    module.write(folder, series or module.FULL_SERIES, periods or module.FULL_PERIODS, seed, **options)


if __name__ == "__main__":
    main()
