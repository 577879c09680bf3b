"""Tables and queries as inputs, read in this process from a real PostgreSQL."""

import sys
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import psycopg
import pytest
import yaml

from builds.resolving import Refused, resolved
from importing import Shop
from postgres.server import NO_SERVER
from running import train
from train.errors import DatabaseFault, ShelfcastError
from train.files import Reader
from train.postgres import snapshot

SALES = """
    create table sales as
    select date '2024-01-01' + n as date, item, 1 + n % 5 as units
    from generate_series(0, 59) as n, unnest(array['A', 'B']) as item order by 1, 2
"""
KEYS = {
    "char(6)": "'007'",
    "uuid": "'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'",
    "size": "'large'",
    "code": "12",
    "boolean": "true",
    "numeric(8, 2)": "12.5",
    "numeric": "123456789012345678901234567890",
    "bigint": "9007199254740993",
    "real": "0.1",
    "inet": "'10.0.0.1'",
    "bytea": "'ab'",
    "date": "'infinity'",
    "text": "' Ünï \"x\", y '",
}


class DatabaseShop(Shop):
    def __init__(self, folder, database):
        super().__init__(folder)
        self.database = database

    def read(self, sales="table:sales", **settings):
        return super().read(sales=sales, source_url=self.database.url(), **settings)

    def exported(self, table):
        export = f"copy {table} to stdout (format csv, header)"
        with psycopg.connect(self.database.url()) as connection, connection.cursor().copy(export) as copy:
            return self.file("export.csv", b"".join(copy))


@pytest.fixture
def shop(tmp_path, database):
    database.execute(SALES)
    return DatabaseShop(tmp_path, database)


def test_keys_and_quantities_are_those_of_a_csv_of_the_table(shop):
    keys = ", ".join(f"cast({value} as {kind}) as key_{n}" for n, (kind, value) in enumerate(KEYS.items()))
    shop.database.execute(
        "create type size as enum ('small', 'large')",
        "create domain code as integer not null",
        "create domain day as date",
        f"""create table awkward as
            select date::day, nullif(item, 'B') as item, {keys}, units > 2 as promo, (units + 1000.25)::money as price,
                case when units = 5 then 'NaN' else units + 0.5 end as units,
                '{{"a": 1}}'::json as unused, array[[1], [2]] as grid, int4range(1, 2) as span, point(1, 2) as spot
            from sales""",
    )
    settings = {"series": ["item", *(f"key_{n}" for n in range(len(KEYS)))], "promo": "promo", "price": "price"}
    rows = shop.read("table:awkward", **settings)
    assert '"NaN" in column "units" is read as empty (24 row(s) in all)' in shop.said
    assert rows[0][:4] == (date(2024, 1, 1), 1.5, "(blank)", "007") and rows[0][-2:] == (0, 1001.25)
    assert rows == shop.read(shop.exported("awkward"), **settings)


@pytest.mark.parametrize("kind", ["numeric(6, 3)", "real", "double precision"])
def test_a_typed_fraction_is_never_a_thousand_nor_a_typed_date_swapped(shop, kind):
    rows = shop.read(f"query:select date, item, 1.234::{kind} as units from sales", decimal=",", date_format="%d/%m/%Y")
    assert {row[1] for row in rows} == {1.234}
    assert rows[2][0] == date(2024, 1, 2)


def test_days_fall_in_the_shops_time_zone(shop):
    shop.database.execute(f"alter database {shop.database.name} set timezone = 'UTC'")
    query = "query:select (date + time '23:30:59.9') at time zone 'UTC' as date, item, units from sales"
    assert shop.read(query, timezone="Europe/Berlin", last_period="complete")[0][0] == date(2024, 1, 2)
    assert "--timezone" not in shop.said
    assert shop.read(query, last_period="complete")[0][0] == date(2024, 1, 1)
    assert "the database's time zone, UTC" in shop.summary.warnings[0]


@pytest.mark.parametrize("kind", ["date", "timestamp", "timestamptz"])
def test_infinity_is_an_open_end_and_no_date_of_a_sale(shop, kind):
    items = f"query:select 'A' as item, '-infinity'::{kind} as launch, 'infinity'::{kind} as last"
    plans = f"query:select date '2024-03-02' as date, 'infinity'::{kind} as \"end\", 'A' as item, 2.5 as price"
    shop.read(attributes_file=items, launch="launch", end="last", plans_file=plans, price="price")
    assert shop.rows("attributes_1") == [("A", None, None)]
    assert date(2024, 3, 9) in [row[0] for row in shop.rows("plans")]
    with pytest.raises(ShelfcastError, match=r'row 121 \(date infinity, units 7, item A\): "infinity" .* not a date'):
        shop.read(f"query:select * from sales union all select 'infinity'::{kind}, 'A', 7")


def test_names_are_spelt_as_in_sql_and_mix_with_files(shop):
    shop.database.execute(
        'create schema "Back Office"',
        'create view "Back Office"."Sales.2024 ""EU""" as select date as "Sold, on", item, units as "Qty %" from sales',
        'create materialized view "order" as select * from sales',
    )
    expected = shop.read()
    assert shop.read('table:"Back Office"."Sales.2024 ""EU"""', date="Sold, on", target="Qty %") == expected
    assert shop.read("table:PUBLIC.Sales") == shop.read("table:order") == expected
    assert shop.read("query: with s as (table sales) select *, 1 as x, 2 as x from s; -- all of it") == expected
    assert len(shop.read(["table:sales", shop.file("more.csv", "date,item,units\n2024-03-01,A,3\n")])) == 121
    assert "table sales and 1 more input" in shop.said


def test_wide_tables_filled_cells_and_boolean_conditions(shop):
    wide = 'query:select date, 1 as "A", 2.125 as "B" from sales where item = \'A\''
    assert [row[1:] for row in shop.read(wide, column_per="item")[:2]] == [(1, "A"), (2.125, "B")]
    sparse = "query:select case when item = 'A' then date end as date, item, units from sales order by sales.date, item"
    assert shop.read(sparse, fill_down=["date"]) == shop.read()
    voided = "query:select *, item = 'B' as voided from sales"
    assert {row[2] for row in shop.read(voided, where=["voided!=true"])} == {"A"}
    with pytest.raises(ShelfcastError, match="no order for --fill-down"):
        shop.read(fill_down=["date"])


@pytest.mark.parametrize(
    ("sales", "message"),
    [
        ("table:sale", "table sale: there is no such table or view. Did you mean 'table:sales'?"),
        ("table:sales where false", "no such table"),
        ("sales", "or write table:NAME"),
        ("query: ;", "followed by no SQL"),
        ("query:select from sales", "has no columns"),
        ("query:select unit from sales", 'query "select unit from sales": column "unit" does not exist.\nCorrect'),
        ("query:select date, item from sales", 'no column "units"'),
        ("query:select *, units from sales", 'from sales": two columns are named "units"'),
        ("query:select * from sales where false", "no row has a date and a value"),
        ("query:select date, item, 1 / (units - 5) as units from sales", "division by zero"),
        ("query:select date, item, array[units] as units from sales", '"{1}" in column "units" is not a number'),
        ("query:delete from sales returning *", "one select, which only reads"),
        ("query:select date, item, nextval('counter') as units from sales", "read-only transaction"),
    ],
)
def test_a_faulty_input_is_named(shop, sales, message):
    shop.database.execute("create sequence counter")
    with pytest.raises(ShelfcastError) as refusal:
        shop.read(sales)
    assert message in refusal.value.message
    assert refusal.value.exit_code == 1
    assert shop.database.rows("select count(*) from sales") == [(120,)]


def test_rows_are_counted_across_batches_and_a_cut_stream_imports_nothing(shop, monkeypatch):
    monkeypatch.setattr(snapshot, "BATCH_BYTES", 20_000)
    before = shop.read()
    many = "query:select date '2024-01-01' + n % 60 as date, 'A' as item, {} as units from generate_series(1, 9000) n"
    with pytest.raises(ShelfcastError, match=r"row 8000 \(date 2024-01-21, units lots, item A\)"):
        shop.read(many.format("case when n = 8000 then 'lots' else '1' end"))
    with pytest.raises(DatabaseFault, match="Nothing was imported"):
        shop.read(many.format("case when n = 8000 then pg_terminate_backend(pg_backend_pid())::int else 1 end"))
    with pytest.raises(ShelfcastError, match="division by zero") as refusal:
        shop.read(many.format("1 / (8000 - n)"))
    assert refusal.value.exit_code == 1
    assert shop.rows("sales") == before


def test_all_inputs_are_of_one_moment_and_the_next_import_reads_afresh(shop, monkeypatch):
    shop.database.execute("create table items as select 'A' as item, 'old' as kind")
    read = Reader.read

    def read_then_change(reader, *arguments):
        table = read(reader, *arguments)
        shop.database.execute("update items set kind = 'new'")
        return table

    monkeypatch.setattr(Reader, "read", read_then_change)
    for kind in ("old", "new"):
        shop.read(attributes_file="table:items")
        assert shop.rows("attributes_1") == [("A", kind)]


def test_a_table_that_is_being_loaded_again_is_read_whole(shop):
    with psycopg.connect(shop.database.url()) as loader, ThreadPoolExecutor(1) as pool:
        loader.execute("create temp table kept as table sales; truncate sales; insert into sales table kept")
        rows = pool.submit(shop.read)
        while not (rows.done() or shop.database.rows("select 1 from pg_locks where not granted")):
            time.sleep(0.05)
        loader.commit()
        assert len(rows.result()) == 120


def test_an_interrupt_cancels_a_slow_query(shop, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(snapshot, "BATCH_BYTES", 1000)
    monkeypatch.setattr("train.files.relation._encoded", interrupted)
    rows = (
        "select date, item, units from sales, generate_series(1, 5) union all select null, null, 1 from pg_sleep(1e6)"
    )
    with pytest.raises(KeyboardInterrupt):
        shop.read(f"query:{rows}")


def test_other_inputs_may_be_empty_or_tables(shop):
    shop.read(
        events_file="query:select date, item as name from sales where false",
        incoming_file="query:select * from sales where false",
        drivers_file="query:select distinct date, 1.125 as footfall from sales",
        overrides_file="query:select date '2024-03-02' as date, 'A' as item, 1.125 as factor",
    )
    assert shop.rows("events") == shop.rows("incoming") == []
    assert 1.125 in shop.rows("drivers")[0] and 1.125 in shop.rows("overrides")[0]


def test_a_table_needs_a_database_and_the_extra(tmp_path, monkeypatch):
    assert "Pass --source-url" in train("import", "--sales", "table:sales", out=tmp_path, succeeds=False).stderr
    monkeypatch.setitem(sys.modules, "adbc_driver_postgresql.dbapi", None)
    flags = ("--sales", "table:sales", "--source-url", f"postgresql://{NO_SERVER}/shop")
    assert "shelfcast[postgres]" in train("import", *flags, out=tmp_path, succeeds=False).stderr


def test_a_url_in_place_of_a_file_is_not_repeated(tmp_path):
    said = train("import", "--sales", f"postgresql://me:hunter2@{NO_SERVER}/shop", out=tmp_path, succeeds=False).stderr
    assert "--source-url" in said and "hunter2" not in said


def test_a_file_may_be_named_like_a_table(tmp_path):
    Shop(tmp_path).file("table:1.csv", "date,units\n2024-01-01,1\n2024-01-02,2\n2024-01-03,2\n")
    assert "3 rows" in train("import", "--sales", "table:1.csv", out=tmp_path, cwd=tmp_path).stderr


@pytest.mark.parametrize("setting", ["source_url", "publish_url"])
@pytest.mark.parametrize(
    "url", [f"postgresql://me:hunter2@{NO_SERVER}/shop", f"postgres://{NO_SERVER}/?password=hunter2"]
)
def test_a_password_among_the_vars_is_refused_unrepeated(tmp_path, setting, url):
    with pytest.raises(Refused, match="holds a password") as refusal:
        resolved(**{setting: url})
    (tmp_path / "dbt_project.yml").write_text(yaml.safe_dump({"vars": {"shelfcast": {setting: url}}}))
    said = train("import", out=tmp_path, cwd=tmp_path, succeeds=False).stderr
    assert "holds a password" in said
    assert "hunter2" not in said + str(refusal.value)
