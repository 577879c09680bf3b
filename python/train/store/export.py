"""The published forecasts or orders as one file: a competition's submission, a workbook, or CSV for a spreadsheet."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from train.build.warehouse import Warehouse, open_warehouse
from train.build.workspace import Workspace
from train.errors import MachineFault, ShelfcastError
from train.sql import literal, parquet, quoted
from train.store.formats import flush
from train.store.order_list import ADDED, OrderList, order_list
from train.store.order_workbook import write_order_workbook
from train.store.publish import tables_in
from train.store.runs import Run, exclusive, required_live_run
from train.store.sheets import Column, add_sheet, new_workbook, refuse_too_many_rows
from train.threads import connect_duckdb

FORMULA_SIGNS = "-=+@\uff0d\uff1d\uff0b\uff20"  # The last four are the full-width forms.
# A spreadsheet that splits on another separator than ours starts a cell in the middle of a value.
FORMULA_START = f'((?:^|[,;|\\t\\r\\n])[\\s\\x00-\\x1f"\u00a0\u3000]*)([{FORMULA_SIGNS}])'
CONTROL_START = r"^()([\t\r\n])"
WITH_APOSTROPHE = r"\1'\2"
# A gram in kilos. Further decimals of a forecast are noise.
DECIMALS = 3
# These are amounts to act on, or as the user gave them, so they lose only the noise of floating point.
EXACT = ("order_quantity", "units_needed", "pack_size", "minimum_order", "unit_value", "selling_price")
EXACT_DECIMALS = 9


def export(workspace: Workspace, path: Path | None) -> tuple[Path, int]:
    with exclusive(workspace):
        live = required_live_run(workspace)
        dataset = live.settings["dataset"]
        path = path or workspace.out / ("submission.csv" if dataset in LAYOUTS else "forecasts.csv")
        if dataset in LAYOUTS and not is_workbook(path):
            return path, write_submission(workspace, live, path)
        with connect_duckdb() as connection, draft_of(path) as draft:
            add_views(connection, live.tables)
            forecasts = f"""
                select {rounded(connection.table("forecasts").select("* exclude (series_key)"))}
                from forecasts order by series_key, horizon
            """
            if is_workbook(path):
                return path, write_forecast_workbook(connection.sql(forecasts), draft)
            return path, write_csv(connection, spreadsheet(connection, forecasts), draft, ",")


def export_orders(workspace: Workspace, path: Path | None) -> tuple[Path, int]:
    """The series that have something to order: for suppliers as a workbook, or with the figures behind each as CSV."""
    with exclusive(workspace), connect_duckdb() as connection:
        live, path = required_live_run(workspace), path or workspace.out / "order_list.csv"
        if "orders" not in live.tables:
            raise ShelfcastError("the published run made no orders. Set service_level or costs, and run it again.")
        add_views(connection, tables_in(workspace.published) | live.tables)
        listed = order_list(connection)
        with draft_of(path) as draft:
            if is_workbook(path):
                return path, write_order_workbook(connection, listed, live.settings, draft)
            return path, write_csv(connection, spreadsheet(connection, ordered_lines(connection, listed)), draft, ",")


def ordered_lines(connection: duckdb.DuckDBPyConnection, listed: OrderList) -> str:
    """Without those of the buyer's columns that no series has, such as the supplier where none is named."""
    rows = connection.sql(listed.query)
    (counts,) = rows.aggregate(", ".join(f"count({listed.column(name)})" for name in ADDED)).fetchall()
    unknown = [listed.column(name) for name, count in zip(ADDED, counts, strict=True) if not count]
    columns = rounded(rows.select(f"* exclude ({', '.join(['series_key', *unknown])})"))
    return f"select {columns} from ({listed.query}) as listed where listed.order_quantity > 0"


def write_forecast_workbook(forecasts: duckdb.DuckDBPyRelation, path: Path) -> int:
    rows, _ = forecasts.shape
    refuse_too_many_rows(rows)
    columns = [Column(name, values) for name, values in forecasts.to_arrow_table().to_pydict().items()]
    with new_workbook(path, row_by_row=True) as book:
        add_sheet(book, "Forecasts", columns)
    return rows


def write_submission(workspace: Workspace, live: Run, path: Path) -> int:
    dataset = live.settings["dataset"]
    with open_warehouse(workspace) as warehouse, draft_of(path) as draft:
        if dataset != warehouse.settings.dataset:
            raise ShelfcastError(f"the published forecasts are of {dataset}, and the marts are not. Run it again.")
        add_views(warehouse.connection, {f"live_{name}": file for name, file in live.tables.items()})
        layout, separator = LAYOUTS[dataset]
        return write_csv(warehouse.connection, layout(warehouse), draft, separator)


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


@contextmanager
def draft_of(path: Path) -> Iterator[Path]:
    """A file to write, which takes the place of an earlier one only once it is whole."""
    target = path.resolve()
    if not target.parent.is_dir():
        raise ShelfcastError(f"there is no folder {path.parent}. Make it, or name another file.")
    if target.exists() and not target.is_file():
        raise ShelfcastError(f"{path} is not a plain file. Name one, such as forecasts.csv.")
    try:
        with TemporaryDirectory(prefix=".export-", dir=target.parent) as folder:
            draft = Path(folder) / target.name
            yield draft
            flush(draft.parent)
            draft.replace(target)
    except OSError as error:
        raise MachineFault(
            f"cannot write {path}: {error.strerror}. Close it if it is open, and check the folder's room and rights."
        ) from None


def add_views(connection: duckdb.DuckDBPyConnection, tables: dict[str, Path]) -> None:
    for name, file in tables.items():
        connection.execute(f"create temp view {quoted(name)} as from {parquet(file)}")


def rounded(rows: duckdb.DuckDBPyRelation) -> str:
    """The columns, as SQL, with no more decimals than people can use."""
    return ", ".join(
        f"round({quoted(name)}::double, {EXACT_DECIMALS if name in EXACT else DECIMALS}) as {quoted(name)}"
        if str(kind) in ("DOUBLE", "FLOAT")
        else quoted(name)
        for name, kind in zip(rows.columns, rows.types, strict=True)
    )


def write_csv(connection: duckdb.DuckDBPyConnection, query: str, path: Path, separator: str) -> int:
    copy = f"copy ({query}) to {literal(path)} (format csv, delimiter '{separator}')"
    return connection.execute(copy).fetchall()[0][0]


def requested_rows(warehouse: Warehouse, column: str) -> str:
    """One value for each id of test.csv."""
    settings = warehouse.settings
    keys = " and ".join(
        f"live.{quoted(k)} = requests.{c}" for k, c in zip(settings.series, settings.key_columns, strict=True)
    )
    rows = f"""
        from stg_{settings.dataset}__requests as requests left join periods using (period)
        left join live_forecasts as live on {keys} and live.target_period = periods.label
    """
    wanted, found = warehouse.rows(f"select count(*), count(forecast) {rows}")[0]
    if not wanted:
        raise ShelfcastError(
            "a submission answers the rows of test.csv, and the data folder has none. Add it and run again."
        )
    if found < wanted:
        raise ShelfcastError(
            f"the published forecasts cover {found:,} of the {wanted:,} rows of test.csv. "
            "Run again without --cutoff, and with every horizon."
        )
    return f"select id, {column} {rows} order by id"


def favorita(warehouse: Warehouse) -> str:
    return requested_rows(warehouse, "round(least(forecast, 1000), 4) as unit_sales")


def bimbo(warehouse: Warehouse) -> str:
    return requested_rows(warehouse, 'round(forecast, 4) as "Demanda_uni_equil"')


def m5(warehouse: Warehouse) -> str:
    """Both halves, as the competition wants. The half that is not forecast holds known sales, or zeros."""
    horizons, origin = warehouse.rows("select count(distinct horizon), max(origin) from live_forecasts")[0]
    if horizons < 28:
        raise ShelfcastError(
            f"a submission needs 28 horizons, and {horizons} are published. Run again with all of them."
        )
    (name,) = warehouse.rows(f"select d from stg_m5__calendar where date = '{origin}'")[0]
    is_first_round = name == "d_1913" or "sales_train_validation.csv" in warehouse.models["stg_m5__demand"].compiled_sql
    forecast_half, other_half = ("validation", "evaluation") if is_first_round else ("evaluation", "validation")
    days = ", ".join(f'round(coalesce(max(units) filter (day = {day}), 0), 4) as "F{day}"' for day in range(1, 29))
    return f"""
        with halves as (
            select item_id, store_id, '{forecast_half}' as half, horizon as day, forecast as units from live_forecasts
            union all
            select attr_item_id, attr_store_id, '{other_half}', recent.day, recent.units
            from series left join (
                select series_id, label - date '{origin}' + 28 as day, units from demand join periods using (period)
                where label > date '{origin}' - 28 and '{other_half}' = 'validation'
            ) as recent using (series_id)
        )
        select concat_ws('_', item_id, store_id, half) as id, {days}
        from halves group by half, store_id, item_id order by half desc, store_id, item_id
    """


def dmc2020(warehouse: Warehouse) -> str:
    return 'select "itemID", order_quantity as "demandPrediction" from live_orders order by 1'


def spreadsheet(connection: duckdb.DuckDBPyConnection, query: str) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    columns = []
    described = connection.execute(f"describe {query}").fetchall()
    for name, column_type, *_ in described:
        header, value = name, quoted(name)
        for pattern in (FORMULA_START, CONTROL_START):
            header = re.sub(pattern, WITH_APOSTROPHE, header)
            if column_type == "VARCHAR":
                value = f"regexp_replace({value}, {literal(pattern)}, {literal(WITH_APOSTROPHE)}, 'g')"
        columns.append(f"{value} as {quoted(header)}")
    return f"select {', '.join(columns)} from ({query})"


LAYOUTS: dict[str, tuple[Callable[[Warehouse], str], str]] = {
    "favorita": (favorita, ","),
    "m5": (m5, ","),
    "bimbo": (bimbo, ","),
    "dmc2020": (dmc2020, "|"),
}
