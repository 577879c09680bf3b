"""Makes the schema hold what published/ holds.

Rows are deleted and written again in one transaction. Unlike DROP or TRUNCATE, that neither waits for a query nor
takes the old rows from under it, and it leaves users' views, indexes and grants alone.
"""

import hashlib
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import duckdb

from train.build.workspace import Workspace
from train.postgres.connection import driver
from train.progress import say, tracked
from train.sql import literal, parquet, quoted
from train.store.comments import Meanings, read_meanings
from train.store.database import register, reshape
from train.store.database.columns import Column, columns_of, fitted_name
from train.store.database.session import RETRY_SECONDS, Session
from train.store.publish import snapshot_tables
from train.threads import connect_duckdb

# Enough to keep the connection busy, in a few megabytes.
BATCH_ROWS = 50_000
NOT_PUBLISHED = "Empty, because the live run does not publish it."
# In place of a digest, so that the table counts as behind and is written again.
LACKS_COLUMNS = "lacks columns"


@dataclass(frozen=True)
class Table:
    name: str
    path: Path
    digest: str
    columns: list[Column]
    existing: dict[str, str]
    """The types of its columns in the database. Empty if it is not there yet."""

    @property
    def changed(self) -> list[Column]:
        """The columns that the table in the database lacks, or has in another type."""
        return [column for column in self.columns if self.existing and self.existing.get(column.name) != column.type]

    @property
    def is_retyped(self) -> bool:
        return any(column.name in self.existing for column in self.changed)

    @property
    def missing(self) -> list[Column]:
        """The columns to add beforehand. A table that is retyped gets them along with its new types."""
        return [] if self.is_retyped else self.changed


def mirror(session: Session, workspace: Workspace, rewrite: bool = False, take_over: bool = False) -> None:
    """Tables that the database holds already are left as they are, unless `rewrite` is set."""
    deadline, has_waited = time.monotonic() + reshape.NEW_COLUMN_SECONDS, False
    with connect_duckdb() as files:
        while True:
            with session.transaction():
                session.take_turn()
                # Read after the wait, so that the publisher that comes last also publishes the latest snapshot.
                published = published_tables(workspace)
                if not take_over:
                    register.refuse_other_workspace(session, workspace)
                register.refuse_foreign_tables(session, published)
                tables = tables_to_write(session, files, published, rewrite)
                growing = [table for table in tables if table.missing]
                # One table's new columns are committed at a time, and before any rows, so that no lock is held long.
                if any(reshape.try_adding(session, table.name, table.missing) for table in growing):
                    continue
                if not growing or time.monotonic() >= deadline:
                    written = replace_rows(session, files, workspace, tables, published)
                    break
            if not has_waited:
                say(f"Waiting for the queries on {', '.join(table.name for table in growing)} to end, to add a column.")
            has_waited = True
            time.sleep(RETRY_SECONDS)
    vacuum(session, written)


def published_tables(workspace: Workspace) -> dict[str, Path]:
    return {fitted_name(name): path for name, path in snapshot_tables(workspace).items()}


def stale_tables(session: Session, workspace: Workspace) -> list[str]:
    held = {name: digest for name, digest in register.own_tables(session).items() if digest}
    wanted = {name: digest_of(path) for name, path in published_tables(workspace).items()}
    return sorted(name for name in held | wanted if held.get(name) != wanted.get(name))


def digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def tables_to_write(
    session: Session, files: duckdb.DuckDBPyConnection, published: dict[str, Path], rewrite: bool
) -> list[Table]:
    held, tables = register.own_tables(session), []
    for name, path in published.items():
        if (digest := digest_of(path)) != held.get(name) or rewrite:
            existing = session.column_types(name) if name in held else {}
            columns = [column.widened_to(existing.get(column.name)) for column in columns_of(files, path)]
            tables.append(Table(name, path, digest, columns, existing))
    return tables


def replace_rows(
    session: Session,
    files: duckdb.DuckDBPyConnection,
    workspace: Workspace,
    tables: list[Table],
    published: dict[str, Path],
) -> list[str]:
    """Returns the names of the tables that it changed."""
    if not register.has_register(session):
        register.create_register(session)
    gone = [name for name, digest in register.own_tables(session).items() if digest and name not in published]
    for name in [*gone, *(table.name for table in tables if table.existing)]:
        session.execute(f"delete from only {session.relation(name)}")
    for name in gone:
        session.execute(f"comment on table {session.relation(name)} is {literal(NOT_PUBLISHED)}")

    meanings = read_meanings(files, published.get("column_catalog"))
    for table in tracked([table for table in tables if not table.is_retyped], "Publishing to PostgreSQL"):
        write(session, files, table, meanings)
    # These come last, because from here until the commit their readers have to wait.
    if retyped := [table for table in tables if table.is_retyped]:
        remade = reshape.change_types(session, {table.name: table.changed for table in retyped})
        for table in retyped:
            write(session, files, table, meanings)
        session.execute(*(f"refresh materialized view {view.name}" for view in remade if view.holds_rows))

    digests = dict.fromkeys(gone, "") | {t.name: LACKS_COLUMNS if t.missing else t.digest for t in tables}
    register.record(session, workspace, digests)
    return list(digests)


def write(session: Session, files: duckdb.DuckDBPyConnection, table: Table, meanings: Meanings) -> None:
    if not table.existing:
        definitions = ", ".join(f"{quoted(column.name)} {column.type}" for column in table.columns)
        session.execute(f"create table {session.relation(table.name)} ({definitions})")
    if table.missing:
        say(
            f"Warning: a long query holds {table.name}, so its rows go out without the new columns "
            f"{', '.join(quoted(column.name) for column in table.missing)}. "
            "The next run adds them, or `python -m train runs publish`."
        )
    columns = [column for column in table.columns if column not in table.missing]
    rows = files.sql(f"select {', '.join(column.selection for column in columns)} from {parquet(table.path)}")
    session.append(table.name, rows.to_arrow_reader(BATCH_ROWS))
    comment(session, table, columns, meanings)


def comment(session: Session, table: Table, columns: list[Column], meanings: Meanings) -> None:
    relation, published_name = session.relation(table.name), table.path.stem
    comments = dict.fromkeys(session.column_types(table.name), NOT_PUBLISHED)
    for column in columns:
        full_name = f'Its full name is "{column.published_name}".' if column.name != column.published_name else ""
        comments[column.name] = f"{meanings.of(published_name, column.published_name)} {full_name}".strip()
    statements = [f"comment on column {relation}.{quoted(name)} is {literal(text)}" for name, text in comments.items()]
    session.execute(f"comment on table {relation} is {literal(meanings.of(published_name))}", *statements)


def vacuum(session: Session, tables: list[str]) -> None:
    """Frees the old rows' room for the next run. Shrinking the files would need a lock that holds up queries."""
    relations = ", ".join(map(session.relation, [*tables, register.REGISTER]))
    # The run is committed by now, and autovacuum makes up for a failure here.
    with suppress(driver().Error):
        session.execute(f"vacuum (analyze, skip_locked, truncate false) {relations}")
