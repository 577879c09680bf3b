"""The published forecasts or orders as one file: a competition's submission, or CSV that is safe in a spreadsheet."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

import duckdb

from train.build.warehouse import Warehouse, open_warehouse
from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.sql import literal, parquet, quoted
from train.store.runs import Run, exclusive, required_live_run

FORMULA_SIGNS = "-=+@\uff0d\uff1d\uff0b\uff20"  # The last four are the full-width forms.
# A spreadsheet that splits on another separator than ours starts a cell in the middle of a value.
FORMULA_START = f'((?:^|[,;|\\t\\r\\n])[\\s"\u00a0\u3000]*)([{FORMULA_SIGNS}])'
CONTROL_START = r"^()([\t\r\n])"
WITH_APOSTROPHE = r"\1'\2"
FIRST_IN_ORDER_LIST = (
    *("order_quantity", "arrival_period", "stock", "incoming_units", "demand_until_arrival", "stock_at_arrival"),
    *("expected_demand", "safety_stock", "demand_to_cover", "stockout_chance", "stockout_period"),
)


def export(workspace: Workspace, path: Path | None) -> tuple[Path, int]:
    with exclusive(workspace):
        live = required_live_run(workspace)
        dataset = live.settings["dataset"]
        path = path or workspace.out / ("submission.csv" if dataset in LAYOUTS else "forecasts.csv")
        refuse_missing_folder(path)
        if dataset not in LAYOUTS:
            with duckdb.connect() as connection:
                add_views(connection, live)
                return path, write_csv(connection, spreadsheet(connection), path, ",")
        with open_warehouse(workspace) as warehouse:
            if dataset != warehouse.settings.dataset:
                raise ShelfcastError(f"the published forecasts are of {dataset}, and the marts are not. Run it again.")
            add_views(warehouse.connection, live)
            layout, separator = LAYOUTS[dataset]
            return path, write_csv(warehouse.connection, layout(warehouse), path, separator)


def export_orders(workspace: Workspace, path: Path | None) -> tuple[Path, int]:
    """The series that have something to order, each with the figures behind it."""
    with exclusive(workspace), duckdb.connect() as connection:
        live, path = required_live_run(workspace), path or workspace.out / "order_list.csv"
        if "orders" not in live.tables:
            raise ShelfcastError("the published run made no orders. Set service_level or costs, and run it again.")
        refuse_missing_folder(path)
        add_views(connection, live)
        orders = connection.table("live_orders")
        keys = orders.columns[1 : orders.columns.index("series_key")]
        first = [*keys, *(name for name in FIRST_IN_ORDER_LIST if name in orders.columns and name not in keys)]
        rounded = {name for name, kind in zip(orders.columns, orders.types, strict=True) if str(kind) == "DOUBLE"}
        rounded -= {"unit_value", *keys}
        columns = [
            f"round({quoted(name)}, 3) as {quoted(name)}" if name in rounded else quoted(name)
            for name in dict.fromkeys([*first, *orders.columns[1:], "run_id"])
        ]
        orders.filter("order_quantity > 0").select(", ".join(columns)).create_view("listed")
        return path, write_csv(connection, spreadsheet(connection, "listed", ["series_key"]), path, ",")


def refuse_missing_folder(path: Path) -> None:
    if not path.resolve().parent.is_dir():
        raise ShelfcastError(f"there is no folder {path.parent}. Make it, or name another file.")


def add_views(connection: duckdb.DuckDBPyConnection, live: Run) -> None:
    for name, file in live.tables.items():
        connection.execute(f"create temp view live_{name} as from {parquet(file)}")


def write_csv(connection: duckdb.DuckDBPyConnection, query: str, path: Path, separator: str) -> int:
    copy = f"copy ({query}) to {literal(path.resolve())} (format csv, delimiter '{separator}', use_tmp_file)"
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


def spreadsheet(
    connection: duckdb.DuckDBPyConnection,
    table: str = "live_forecasts",
    order: Sequence[str] = ("series_key", "horizon"),
) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    columns = []
    described = connection.execute(f"describe select * exclude (series_key) from {table}").fetchall()
    for name, column_type, *_ in described:
        header, value = name, quoted(name)
        for pattern in (FORMULA_START, CONTROL_START):
            header = re.sub(pattern, WITH_APOSTROPHE, header)
            if column_type == "VARCHAR":
                value = f"regexp_replace({value}, {literal(pattern)}, {literal(WITH_APOSTROPHE)}, 'g')"
        columns.append(f"{value} as {quoted(header)}")
    return f"select {', '.join(columns)} from {table} as live order by live.{', live.'.join(order)}"


LAYOUTS: dict[str, tuple[Callable[[Warehouse], str], str]] = {
    "favorita": (favorita, ","),
    "m5": (m5, ","),
    "bimbo": (bimbo, ","),
    "dmc2020": (dmc2020, "|"),
}
