"""The inputs `table:NAME` and `query:SQL`, all read from one read-only snapshot of a database."""

import difflib
import os
import re
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from train.errors import DatabaseFault, ShelfcastError
from train.postgres.connection import cause_of, connected, driver
from train.postgres.passwords import without_password
from train.sql import literal

TABLE, QUERY = "table:", "query:"
IDENTIFIER = r'(?:"(?:[^"]|"")+"|[^\W\d][\w$]*)'
# A semicolon may end a statement, but not the subquery that it becomes.
CLOSING_SEMICOLON = r";[\s;]*(?:--[^\n']*\s*)*\Z"
QUERY_CHARACTERS_SHOWN = 60
# About 100,000 rows of sales. Two such batches are in memory at a time.
BATCH_BYTES = 2_000_000
# The classes of SQLSTATE that blame the connection or the server. The same command may succeed later.
PASSING_FAULTS = ("08", "40", "53", "55", "57", "58", "XX")
TRY_AGAIN = "Nothing was imported. Check --source-url and the database, and run the command again."


def is_relation(source: str) -> bool:
    """Whether an input names a table or a query. A file that happens to have such a name stays a file."""
    return source.startswith((TABLE, QUERY)) and not os.path.exists(source)  # noqa: PTH110 (a query may be too long for Path)


def relation_name(source: str) -> str:
    """What messages call it."""
    if source.startswith(TABLE):
        return f"table {source.removeprefix(TABLE).strip()}"
    text = " ".join(source.removeprefix(QUERY).split())
    return f'query "{text[:QUERY_CHARACTERS_SHOWN]}{"..." if text[QUERY_CHARACTERS_SHOWN:] else ""}"'


@dataclass(eq=False)
class Relation:
    """A table, a view or a query. In SQL its columns are c0, c1 and so on, because their own names may repeat."""

    source: str
    cursor: Any
    fetcher: Executor
    row_values: Callable[[int], str] | None = None
    """Once it is read, what a row holds. The row's number alone would not find it in a table."""

    def __post_init__(self) -> None:
        self.name = relation_name(self.source)
        self.is_table = self.source.startswith(TABLE)
        with self._faults():
            self._query = self._table_query() if self.is_table else self._own_query()
            self.headings = self._headings()
            self.types = self._types()

    def __str__(self) -> str:
        return self.name

    def locate(self, row: int) -> str:
        return f"{self.name}, row {row}" + (f" ({self.row_values(row)})" if self.row_values else "")

    def time_zone(self) -> str:
        with self._faults():
            return self._column("select current_setting('timezone')")[0]

    def batches(self, expressions: Sequence[str]) -> Iterator[Any]:
        """Arrow batches of these expressions over all rows. Each is fetched while the caller works on the last."""
        with self._faults():
            self.cursor.execute(f"select {', '.join(expressions)} from {self._numbered()}")
            stream = self.cursor.fetch_record_batch()
            coming = self.fetcher.submit(next, stream, None)
            while (batch := coming.result()) is not None:
                coming = self.fetcher.submit(next, stream, None)
                yield batch

    def _own_query(self) -> str:
        if query := re.sub(CLOSING_SEMICOLON, "", self.source.removeprefix(QUERY)).strip():
            return query
        raise ShelfcastError("query: is followed by no SQL. Write it in quotes, like 'query:select * from sales'.")

    def _table_query(self) -> str:
        name = self.source.removeprefix(TABLE).strip()
        is_name = re.fullmatch(rf"{IDENTIFIER}(?:\.{IDENTIFIER}){{0,2}}", name)
        if is_name and (found := self._column(f"select to_regclass({literal(name)})::text")[0]):
            return f"select * from {found}"
        tables = self._column("""
            select oid::regclass::text from pg_class
            where relkind in ('r', 'p', 'v', 'm', 'f') and not relispartition and has_table_privilege(oid, 'select')
                and relnamespace::regnamespace::text !~ '^(pg_|information_schema$)'
            order by 1
        """)
        by_last_part = {_last_part(table): table for table in tables}
        nearest = difflib.get_close_matches(_last_part(name), by_last_part, 1)
        raise ShelfcastError(
            f"{self.name}: there is no such table or view. "
            + (f"Did you mean 'table:{by_last_part[nearest[0]]}'?" if nearest else "Check its name and --source-url.")
            + "\nAs in SQL, a name with capitals or spaces needs double quotes, and it may need its schema."
        )

    def _headings(self) -> list[str]:
        """Asked for as JSON, so that the driver meets no type that it does not know."""
        row = f"select given.* from (select) as one left join (select * from (\n{self._query}\n) as q limit 0) as given"
        return self._column(f"select json_object_keys(row_to_json(empty.*)) from ({row} on true) as empty")

    def _types(self) -> list[str]:
        """Beside a NULL, a domain takes the type that it is based on."""
        if not self.headings:
            raise ShelfcastError(f"{self.name}: it has no columns. Select those that are to be read.")
        types = ", ".join(f"pg_typeof(coalesce(c{n}, null))::text" for n in range(len(self.headings)))
        empty = f"(select * from {self._numbered()} limit 0) as empty"
        return self._column(f"select unnest(array[{types}]) from (select) as one left join {empty} on true")

    def _numbered(self) -> str:
        return f"(\n{self._query}\n) as given ({', '.join(f'c{n}' for n in range(len(self.headings)))})"

    def _column(self, query: str) -> list[Any]:
        self.cursor.execute(query)
        return self.cursor.fetch_arrow_table().column(0).to_pylist()

    @contextmanager
    def _faults(self) -> Iterator[None]:
        try:
            yield
        except (driver().Error, OSError, ValueError) as error:
            fault = f"{self.name}: {cause_of(str(error))}."
            if _may_pass(error):
                raise DatabaseFault(f"{fault}\n{TRY_AGAIN}") from None
            if "permission denied" in fault:
                raise ShelfcastError(f"{fault}\nGrant the user of --source-url the right to select from it.") from None
            advice = "Check it in psql." if self.is_table else "Correct it. It must be one select, which only reads."
            raise ShelfcastError(f"{fault}\n{advice}") from None


def _may_pass(error: Exception) -> bool:
    if state := getattr(error, "sqlstate", None):
        return state.startswith(PASSING_FAULTS)
    # Amid the rows it is Arrow that raises, with the server's words but without its code.
    return not re.search(r"\bERROR:  (?!canceling|could not|out of)", str(error))


def _last_part(table: str) -> str:
    return table.rpartition(".")[2].strip('"').casefold()


@contextmanager
def snapshot(url: str | None, sources: Sequence[str], timezone: str | None) -> Iterator[dict[str, Relation]]:
    """The tables and queries among the sources, as they all stood at one moment. With none, nothing is connected."""
    wanted = list(dict.fromkeys(filter(is_relation, sources)))
    if not wanted:
        yield {}
        return
    if not url:
        raise ShelfcastError(
            f"{relation_name(wanted[0])}: no database is named. "
            "Pass --source-url postgresql://USER@HOST:5432/DATABASE, or set source_url."
        )
    with (
        connected(without_password(url, "source_url"), TRY_AGAIN) as connection,
        connection.cursor() as cursor,
        ThreadPoolExecutor(1) as fetcher,
    ):
        cursor.adbc_statement.set_options(**{"adbc.postgresql.batch_size_hint_bytes": str(BATCH_BYTES)})
        # A table that is being truncated and loaded again looks empty to a snapshot from before the load's end.
        # So a first transaction waits for any such load, and the second locks every table at its start.
        _begin(cursor, fetcher, wanted, timezone)
        connection.rollback()
        try:
            yield _begin(cursor, fetcher, wanted, timezone)
        except BaseException:
            # The fetcher may be waiting on a slow query.
            with suppress(driver().Error):
                connection.adbc_cancel()
            raise


def _begin(cursor: Any, fetcher: Executor, sources: list[str], timezone: str | None) -> dict[str, Relation]:
    cursor.execute("set transaction isolation level repeatable read, read only")
    cursor.execute("set local datestyle = 'ISO'")
    cursor.execute("set local client_encoding = 'UTF8'")
    # A scan would otherwise join another one halfway, and number the rows differently.
    cursor.execute("set local synchronize_seqscans = off")
    if timezone:
        cursor.execute(f"set local timezone = {literal(timezone)}")
    return {source: Relation(source, cursor, fetcher) for source in sources}
