"""A connection to the schema that is published to."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from typing import Any

import pyarrow as pa

from train.postgres.connection import connected, driver
from train.progress import say
from train.sql import literal, quoted
from train.store.database.destination import Destination

# A role's own defaults must not change what our statements mean, nor cut a large table short.
TRANSACTION_SETTINGS = {
    "client_encoding": "UTF8",
    "standard_conforming_strings": "on",
    "client_min_messages": "error",
    "search_path": "pg_catalog",
    "statement_timeout": "0",
    "lock_timeout": "0",
    # A publisher whose machine has vanished must not keep its turn.
    "idle_in_transaction_session_timeout": "10min",
}
# New queries queue behind a wait for a lock, so it is kept too short for a dashboard to notice.
LOCK_WAIT = "250ms"
RETRY_SECONDS = 1
LOCK_NOT_AVAILABLE, DEADLOCK = "55P03", "40P01"


class TableInUse(Exception):
    """A query holds a table whose columns have to change."""


@dataclass(frozen=True)
class Session:
    connection: Any
    destination: Destination

    def relation(self, table: str) -> str:
        return f"{quoted(self.destination.schema)}.{quoted(table)}"

    def execute(self, *statements: str) -> None:
        with self.connection.cursor() as cursor:
            for statement in statements:
                cursor.adbc_statement.set_sql_query(statement)
                cursor.adbc_statement.execute_update()

    def rows(self, query: str) -> list[tuple[Any, ...]]:
        with self.connection.cursor() as cursor:
            cursor.execute(query)
            return cursor.fetchall()

    def append(self, table: str, batches: pa.RecordBatchReader) -> None:
        with self.connection.cursor() as cursor:
            cursor.adbc_ingest(table, batches, mode="append", db_schema_name=self.destination.schema)

    def column_types(self, table: str) -> dict[str, str]:
        columns = self.rows(f"""
            select attname::text, format_type(atttypid, atttypmod)
            from pg_attribute
            where attrelid = {literal(self.relation(table))}::regclass and attnum > 0 and not attisdropped
        """)
        return dict(columns)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """After an error, closing the connection undoes it."""
        self.execute("begin isolation level read committed")
        self.execute(*(f"set local {name} = {literal(value)}" for name, value in TRANSACTION_SETTINGS.items()))
        yield
        self.execute("commit")

    def take_turn(self) -> None:
        """Keeps other publishers out of the schema until the transaction ends."""
        key = f"hashtext('shelfcast'), hashtext({literal(self.destination.schema)})"
        # It asks again and again, because a wait within the driver would not heed a signal.
        for tries in count():
            if self.rows(f"select pg_try_advisory_xact_lock({key})") == [(True,)]:
                return
            if not tries:
                say(f"Waiting for another command that is publishing to {self.destination}.")
            time.sleep(RETRY_SECONDS)

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Steps that are undone together if one fails, and that give way to a query instead of waiting for it."""
        self.execute("savepoint attempt")
        ((lock_timeout,),) = self.rows("select current_setting('lock_timeout')")
        try:
            self.execute(f"set local lock_timeout = {literal(LOCK_WAIT)}")
            yield
        except (TableInUse, driver().Error) as error:
            self.execute("rollback to savepoint attempt", "release savepoint attempt")
            if getattr(error, "sqlstate", None) in (LOCK_NOT_AVAILABLE, DEADLOCK):
                raise TableInUse from None
            raise
        self.execute(f"set local lock_timeout = {literal(lock_timeout)}", "release savepoint attempt")


@contextmanager
def session_at(destination: Destination) -> Iterator[Session]:
    with connected(destination.url, advice="") as connection:
        # Transactions are begun by hand, because VACUUM cannot run within one.
        connection.adbc_connection.set_autocommit(True)
        yield Session(connection, destination)
