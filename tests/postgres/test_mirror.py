"""Publishing Parquet files to a real server. None of this needs a build."""

import io
import math
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stderr
from datetime import UTC, date, datetime
from decimal import Decimal

import duckdb
import psycopg
import pytest

from postgres.server import PASSWORD
from train.build.workspace import Workspace, bundled_project
from train.errors import DatabaseFault
from train.jobs.database import database_finding, publish_to_database, try_database
from train.sql import literal, quoted
from train.store.database import reshape
from train.store.publish import new_snapshot

BOTH_RUNS = "select (select max(run) from shelfcast.forecasts), (select max(run) from shelfcast.orders)"
WAITING = "select pid from pg_stat_activity where wait_event_type = 'Lock' and datname = current_database()"


class Shop:
    """A workspace whose tables are made by queries, and a user of its database."""

    def __init__(self, folder, database):
        self.workspace, self.database = Workspace(folder, bundled_project()), database
        self.workspace.runs.mkdir(parents=True)

    def keep(self, **tables):
        with new_snapshot(self.workspace, "live", []) as snapshot, duckdb.connect() as connection:
            for name, query in tables.items():
                connection.execute(f"copy ({query}) to {literal(snapshot / f'{name}.parquet')}")

    def publish(self, **tables):
        self.keep(**tables)
        publish_to_database(self.workspace, {"publish_url": self.database.url()})

    def connect(self, **login):
        return psycopg.connect(self.database.url(**login), autocommit=True)

    def rows(self, query, **login):
        with self.connect(**login) as connection:
            cursor = connection.execute(query)
            return cursor.description and cursor.fetchall()

    def reader(self, query):
        """A repeatable-read transaction that has run this query, and stays open."""
        connection = self.connect()
        connection.execute(f"begin isolation level repeatable read; {query}")
        return connection

    def new_role(self, name):
        role = f"{name}_{self.database.name}"
        self.rows(f"create role {role} login password {literal(PASSWORD)}")
        return role

    @property
    def is_in_step(self):
        return database_finding(self.workspace, None)[0]


@pytest.fixture
def shop(tmp_path, database):
    return Shop(tmp_path / "shop", database)


def run(number, units="7"):
    return {"forecasts": f"select {number} as run", "orders": f"select {number} as run, {units} as units"}


def until(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


def listening():
    """Collects standard error. Polling capsys would lose a line that a thread writes while it empties its buffer."""
    return redirect_stderr(io.StringIO())


def test_awkward_types_arrive_whole(shop):
    cases = [
        ("255::utinyint", "smallint", 255),
        ("(-128)::tinyint", "smallint", -128),
        ("65535::usmallint", "integer", 65535),
        ("4294967295::uinteger", "bigint", 2**32 - 1),
        ("18446744073709551615::ubigint", "numeric(20,0)", 2**64 - 1),
        ("-10000.0005::decimal(12,4)", "numeric(12,4)", Decimal("-10000.0005")),
        ("0.5::float", "real", 0.5),
        ("'-inf'::double", "double precision", -math.inf),
        ("'a' || chr(0) || 'é\\N\t%s'", "text", "a\ufffdé\\N\t%s"),
        ("''", "text", ""),
        ("null::varchar", "text", None),
        ("true", "boolean", True),
        ("date '1899-12-31'", "date", date(1899, 12, 31)),
        ("timestamp_ns '2024-03-01 10:00:00'", "timestamp without time zone", datetime(2024, 3, 1, 10)),
        ("timestamptz '2024-03-01 10:00:00+02'", "timestamp with time zone", datetime(2024, 3, 1, 8, tzinfo=UTC)),
        ("time '10:30:00'", "time without time zone", datetime(2024, 3, 1, 10, 30).time()),
        ("interval 3 day", "interval", date(2024, 1, 4) - date(2024, 1, 1)),
        ("'\\x00\\xFF'::blob", "bytea", b"\x00\xff"),
        ("[1, null, 3]::utinyint[]", "smallint[]", [1, None, 3]),
        ("[]::double[]", "double precision[]", []),
        ("['a' || chr(0), '{\"}']", "text[]", ["a\ufffd", '{"}']),
        ("[[1], [2, 3]]", "text", "[[1],[2,3]]"),
        ("{'a': 'x'}", "text", '{"a":"x"}'),
    ]
    columns = ", ".join(f"{value} as c{number}" for number, (value, _, _) in enumerate(cases))
    for _ in range(2):
        shop.publish(forecasts=f"select {columns}, 'nan'::double as nan, random() as changes")
    ((*values, nan, _),) = shop.rows("select * from shelfcast.forecasts")
    types = shop.rows("""
        select format_type(atttypid, atttypmod) from pg_attribute
        where attrelid = 'shelfcast.forecasts'::regclass and attname ~ '^c[0-9]' order by attnum
    """)
    assert values == [value for _, _, value in cases]
    assert types == [(kind,) for _, kind, _ in cases]
    assert math.isnan(nan)


def test_awkward_names_stay_apart_and_keep_their_comments(shop):
    short, long = ['a"b', "it's", "100% $1 %s {x}", "Select", "a\\b; --"], ["é" * 40 + "1", "é" * 40 + "2", "xmin"]
    columns = ", ".join(f"{number} as {quoted(name)}" for number, name in enumerate(short + long))
    meaning, schema = 'It\'s 5% \\ "off".', 'My "shop\'s" 100% {x}'
    catalog = f"select '*' as table_name, 'a\"b' as column_name, {literal(meaning)} as meaning"
    for number in (1, 2):
        shop.keep(**{'Odd "one\'s" %': f"select {columns}, {number} as run"}, column_catalog=catalog)
        publish_to_database(shop.workspace, {"publish_url": shop.database.url(), "publish_schema": schema})

    relation = quoted(schema) + "." + quoted('Odd "one\'s" %')
    assert shop.rows(f"select * from {relation}") == [(*range(8), 2)]
    described = shop.rows(f"""
        select attname, col_description(attrelid, attnum) from pg_attribute
        where attrelid = {literal(relation)}::regclass and attnum > 0 order by attnum
    """)
    assert [name for name, _ in described[:5]] == short
    assert described[0][1] == meaning
    assert [comment for _, comment in described[5:8]] == [f'Its full name is "{name}".' for name in long]


def test_a_reader_that_began_earlier_keeps_its_run_and_holds_nothing_up(shop):
    shop.publish(**run(1))
    with shop.reader("select * from shelfcast.forecasts") as reader:
        shop.publish(**run(2))
        assert reader.execute(BOTH_RUNS).fetchall() == [(1, 1)]
    assert shop.rows(BOTH_RUNS) == [(2, 2)]


@pytest.mark.parametrize("ending", ["kill", "drop", "finish"])
def test_half_a_publish_is_never_seen(shop, ending):
    shop.publish(**run(1))
    shop.keep(**run(2))
    # The register is written last, so a lock on it stops the publisher with all its rows sent.
    with shop.reader("lock shelfcast._shelfcast_tables in share mode") as obstacle:
        script = (
            "import sys, pathlib; from train.build.workspace import Workspace; from train.jobs import database;"
            "database.publish_to_database(Workspace.here(pathlib.Path(sys.argv[1])), None)"
        )
        command, environment = [sys.executable, "-c", script, shop.workspace.out], os.environ | {"PGPASSWORD": PASSWORD}
        with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as publisher:
            ((backend,),) = until(lambda: shop.rows(WAITING))
            assert shop.rows(BOTH_RUNS) == [(1, 1)]
            if ending == "kill":
                publisher.kill()
                publisher.wait()
            elif ending == "drop":
                shop.rows(f"select pg_terminate_backend({backend}, 60000)")
            obstacle.execute("rollback")
            said = publisher.communicate()[1]
    assert shop.rows(BOTH_RUNS) == [(2, 2) if ending == "finish" else (1, 1)]
    assert shop.is_in_step == (ending == "finish")
    assert ("DatabaseFault" in said and "python -m train runs publish --out" in said) == (ending == "drop")

    publish_to_database(shop.workspace, None)
    assert shop.rows(BOTH_RUNS) == [(2, 2)]


def test_two_publishers_at_once_leave_one_copy(shop):
    shop.publish(**run(1))
    shop.keep(**run(2))
    lock = "lock shelfcast._shelfcast_tables in share mode"
    with listening() as said, ThreadPoolExecutor() as pool, shop.reader(lock) as obstacle:
        publishers = [pool.submit(publish_to_database, shop.workspace, None, rewrite=True) for _ in range(2)]
        until(lambda: "Waiting for another command" in said.getvalue())
        obstacle.execute("rollback")
    assert [publisher.result() for publisher in publishers] == [None, None]
    assert shop.rows("select * from shelfcast.orders") == [(2, 7)]


def test_views_indexes_and_grants_survive_every_change_of_columns(shop):
    shop.publish(**run(1))
    buyer, other = shop.new_role("buyer"), shop.new_role("other")
    shop.rows(f"""
        create index by_units on shelfcast.orders (units);
        create view large with (security_barrier) as select run, units from shelfcast.orders where units > 5;
        create materialized view kept as select sum(units) as units from large;
        create index on_kept on kept (units);
        comment on column large.units is 'Mine';
        grant usage on schema shelfcast to {buyer};
        grant select on shelfcast.orders, kept to {buyer};
        grant select (units) on large to {buyer};
        alter default privileges grant select on tables to {other};
    """)
    shop.publish(orders="select 2 as run, 7.5::double as units, 'new' as supplier")
    for relation in ("shelfcast.orders", "large", "kept"):
        assert shop.rows(f"select units from {relation}", user=buyer) == [(7.5,)]
    assert shop.rows(f"select has_table_privilege('{other}', 'large', 'select')") == [(False,)]
    assert shop.rows("select count(*) from pg_indexes where indexname in ('by_units', 'on_kept')") == [(2,)]
    assert shop.rows("select col_description(oid, 2), reloptions from pg_class where relname = 'large'") == [
        ("Mine", ["security_barrier=true"])
    ]
    assert shop.rows("select * from shelfcast.forecasts") == []

    shop.publish(orders="select 8 as units")
    assert shop.rows("select * from shelfcast.orders") == [(None, 8.0, None)]
    assert shop.rows("select * from large") == [(None, 8.0)]
    assert shop.is_in_step


@pytest.mark.parametrize("obstacle", ["a view that needs dates", "another role's view"])
def test_a_view_that_cannot_follow_a_new_type_is_kept_and_named(shop, capsys, obstacle):
    publisher = shop.new_role("publisher")
    shop.rows(f"create schema shelfcast authorization {publisher}")
    flags = {"publish_url": shop.database.url(user=publisher)}
    shop.keep(forecasts="select date '2024-03-01' as period")
    publish_to_database(shop.workspace, flags)
    if obstacle == "another role's view":
        shop.rows("create view shelfcast.months as select period from shelfcast.forecasts")
    else:
        shop.rows(
            "create view shelfcast.months as select date_part('month', period) from shelfcast.forecasts", user=publisher
        )

    shop.keep(forecasts="select 12 as period")
    publish_to_database(shop.workspace, flags)
    assert shop.rows("select period from shelfcast.forecasts") == [(12,)]
    assert shop.rows("select * from shelfcast.months") == [(None,)]
    assert "Create shelfcast.months again" in capsys.readouterr().err


def test_a_long_query_delays_a_new_column_but_not_the_rows(shop, monkeypatch, capsys):
    monkeypatch.setattr(reshape, "NEW_COLUMN_SECONDS", 0)
    shop.publish(**run(1))
    with shop.reader("select * from shelfcast.orders") as reader:
        shop.publish(**run(2, units="'new' as supplier, 7") | {"forecasts": "select 2 as run, 3 as p95"})
        assert shop.rows("select * from shelfcast.forecasts") == [(2, 3)]
        assert reader.execute(BOTH_RUNS).fetchall() == [(1, 1)]
    assert shop.rows("select * from shelfcast.orders") == [(2, 7)]
    assert 'without the new columns "supplier"' in capsys.readouterr().err
    assert not shop.is_in_step

    publish_to_database(shop.workspace, None)
    assert shop.rows("select * from shelfcast.orders") == [(2, 7, "new")]
    assert shop.is_in_step


@pytest.mark.parametrize("first_query", ["select * from shelfcast.orders", "select 1"])
def test_a_new_type_waits_for_an_earlier_reader_and_lets_others_through(shop, first_query):
    shop.publish(**run(1))
    with listening() as said, ThreadPoolExecutor() as pool, shop.reader(first_query) as reader:
        publisher = pool.submit(shop.publish, **run(2, units="0.5::double"))
        until(lambda: publisher.done() or "Waiting for open queries" in said.getvalue())
        assert shop.rows(BOTH_RUNS) == reader.execute(BOTH_RUNS).fetchall() == [(1, 1)]
    publisher.result()
    assert shop.rows("select * from shelfcast.orders") == [(2, 0.5)]


def test_nightly_runs_reuse_the_room_of_old_rows(shop):
    sizes = []
    for night in range(6):
        shop.publish(forecasts=f"select {night} as run, range as id from range(20000)")
        sizes += shop.rows("select pg_relation_size('shelfcast.forecasts')")[0]
    assert max(sizes) < 2.5 * sizes[0]


def test_a_table_that_has_not_changed_is_not_written(shop):
    shop.publish(**run(1))
    written_by = shop.rows("select xmin::text from shelfcast.forecasts")
    shop.publish(**run(1, units="8"))
    assert shop.rows("select xmin::text from shelfcast.forecasts") == written_by
    assert shop.rows("select units from shelfcast.orders") == [(8,)]


@pytest.mark.parametrize("was_ours", [False, True])
def test_a_foreign_table_of_the_same_name_is_not_touched(shop, was_ours):
    if was_ours:
        shop.publish(**run(1))
    shop.rows("""
        create schema if not exists shelfcast;
        drop table if exists shelfcast.orders;
        create table shelfcast.orders as select 0 as run, 99 as units
    """)
    with pytest.raises(DatabaseFault, match='"orders", which Shelfcast did not create'):
        shop.publish(**run(2))
    assert shop.rows("select * from shelfcast.orders") == [(0, 99)]
    assert not shop.is_in_step


def test_a_foreign_key_does_not_carry_the_delete_to_a_users_table(shop):
    shop.publish(**run(1))
    shop.rows("""
        alter table shelfcast.orders add unique (run);
        create table notes (run int references shelfcast.orders (run) on delete cascade);
        insert into notes values (1)
    """)
    with pytest.raises(DatabaseFault, match=r"would change public\.notes"):
        shop.publish(**run(2))
    assert shop.rows("select * from notes") == [(1,)]


def test_a_second_workspace_is_refused_until_it_takes_over(shop, tmp_path):
    shop.publish(**run(1))
    second = Shop(tmp_path / "second", shop.database)
    with pytest.raises(DatabaseFault, match="--take-over"):
        second.publish(forecasts="select 2 as run")
    assert shop.rows(BOTH_RUNS) == [(1, 1)]

    publish_to_database(second.workspace, None, take_over=True)
    assert shop.rows(BOTH_RUNS) == [(2, None)]
    assert (second.is_in_step, shop.is_in_step) == (True, False)


def test_a_refused_login_warns_before_the_work(shop, capsys):
    try_database(shop.workspace, {"publish_url": shop.database.url(password="not-the-secret")})
    said = capsys.readouterr().err
    assert "password authentication failed" in said
    assert "not-the-secret" not in said
