"""Adds columns and changes their types. Both need a table to themselves, so they wait for a gap between queries."""

import time
from itertools import count

from train.errors import DatabaseFault
from train.postgres.connection import cause_of, driver
from train.progress import say
from train.sql import quoted
from train.store.database.columns import Column, fitted_name
from train.store.database.session import RETRY_SECONDS, Session, TableInUse
from train.store.database.views import View, create_again, views_on

# The rows can go out without a new column, so it is not worth keeping them waiting for longer.
NEW_COLUMN_SECONDS = 30
# They cannot go out without a new type. A transaction that is open for longer than this has been forgotten.
NEW_TYPE_SECONDS = 3600

ColumnsByTable = dict[str, list[Column]]


def add_column(session: Session, table: str, column: Column) -> None:
    session.execute(f"alter table {session.relation(table)} add column {quoted(column.name)} {column.type}")


def try_adding(session: Session, table: str, columns: list[Column]) -> bool:
    keep_vacuum_out(session, table)
    try:
        with session.attempt():
            for column in columns:
                add_column(session, table, column)
    except TableInUse:
        return False
    return True


def keep_vacuum_out(session: Session, table: str) -> None:
    """Autovacuum gives way only to a longer wait than an attempt's. This lock holds up no query."""
    session.execute(f"lock table only {session.relation(table)} in share update exclusive mode")


def change_types(session: Session, changes: ColumnsByTable) -> list[View]:
    """Retypes or adds columns of tables that this transaction has emptied, and returns the views that it made again."""
    for table in changes:
        keep_vacuum_out(session, table)
    deadline, earlier = time.monotonic() + NEW_TYPE_SECONDS, open_snapshots(session)
    for tries in count():
        # A transaction that began before a change of type would find the table empty after it.
        earlier &= open_snapshots(session)
        try:
            if not earlier:
                return retype_all(session, changes)
        except TableInUse:
            earlier = open_snapshots(session)
        if tries == 1:
            say(f"Waiting for open queries to end, because a column of {', '.join(changes)} changes its type.")
        if time.monotonic() > deadline:
            break
        time.sleep(RETRY_SECONDS)
    raise DatabaseFault(
        f"{session.destination}: a column of {', '.join(changes)} changes its type, and a transaction has been in the "
        f"way for {NEW_TYPE_SECONDS // 60} minutes. Find it in pg_stat_activity, and end it."
    )


def open_snapshots(session: Session) -> set[tuple[str]]:
    """Other users' transactions that see the database as it was. One that is waiting for us is left out."""
    session.execute("select pg_stat_clear_snapshot()")
    transactions = session.rows("""
        select virtualtransaction
        from pg_stat_activity join pg_locks using (pid)
        where datname = current_database() and usesysid is not null and backend_xmin is not null
            and pid <> pg_backend_pid() and pg_backend_pid() <> all(pg_blocking_pids(pid))
    """)
    return set(transactions)


def retype_all(session: Session, changes: ColumnsByTable) -> list[View]:
    remade, warnings = [], []
    with session.attempt():
        for table, column in ((table, column) for table, columns in changes.items() for column in columns):
            if column.name not in session.column_types(table):
                add_column(session, table, column)
                continue
            views = views_on(session, table, column.name)
            try:
                retype(session, table, column, views)
                remade += views
            except driver().Error as error:
                old_name = set_aside(session, table, column)
                users = ", ".join(view.name for view in views) or "whatever used it"
                warnings.append(
                    f'Warning: column "{column.name}" of {table} is now {column.type}, and what was built on it cannot '
                    f'follow: {cause_of(str(error))}. It reads the empty column "{old_name}" now. Create {users} again.'
                )
    for warning in warnings:
        say(warning)
    return remade


def retype(session: Session, table: str, column: Column, views: list[View]) -> None:
    with session.attempt():
        session.execute(*(f"drop {view.kind} {view.name}" for view in reversed(views)))
        session.execute(
            f"alter table {session.relation(table)} alter {quoted(column.name)} type {column.type} using null"
        )
        for view in views:
            create_again(session, view)


def set_aside(session: Session, table: str, column: Column) -> str:
    """Puts a new column in the place of one that views or indexes hold on to, and returns the old one's new name."""
    taken, relation = session.column_types(table), session.relation(table)
    names = (fitted_name(f"{column.name}_old_{number}") for number in count(1))
    old_name = next(name for name in names if name not in taken)
    session.execute(f"alter table {relation} rename {quoted(column.name)} to {quoted(old_name)}")
    add_column(session, table, column)
    return old_name
