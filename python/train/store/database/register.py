"""A table in the schema that lists the tables that Shelfcast made there, and what each holds. No other is touched."""

import socket
from collections.abc import Collection
from pathlib import Path

from train.build.workspace import Workspace
from train.errors import DatabaseFault
from train.sql import literal, quoted
from train.store.database.session import Session

REGISTER = "_shelfcast_tables"
COLUMNS = {
    "table_name": ("text", "A table that Shelfcast made in this schema."),
    "relation": ("regclass", "The table itself, so that a later one of the same name is not taken for it."),
    "digest": ("text", "Of the Parquet file whose rows it holds. Empty if the table is no longer published."),
    "host": ("text", "The machine that published it."),
    "workspace": ("text", "The folder that published it."),
    "published_at": ("timestamp with time zone", "When its rows were last written."),
}
OTHER_SCHEMA = "Choose another schema with --publish-schema."


def own_tables(session: Session) -> dict[str, str]:
    """The tables that Shelfcast made and that are still there, each with its digest."""
    if not has_register(session):
        return {}
    tables = session.rows(f"""
        select table_name, digest
        from {session.relation(REGISTER)}
        where relation = to_regclass(format('%I.%I', {literal(session.destination.schema)}, table_name))
    """)
    return dict(tables)


def names_in_schema(session: Session) -> set[str]:
    names = session.rows(f"""
        select relname::text
        from pg_class join pg_namespace on pg_namespace.oid = relnamespace
        where nspname = {literal(session.destination.schema)}
    """)
    return {name for (name,) in names}


def has_register(session: Session) -> bool:
    return REGISTER in names_in_schema(session) and session.column_types(REGISTER).keys() >= COLUMNS.keys()


def create_register(session: Session) -> None:
    schema, register = session.destination.schema, session.relation(REGISTER)
    # Even with "if not exists", creating a schema takes a right that a role with a schema of its own may lack.
    if not session.rows(f"select 1 from pg_namespace where nspname = {literal(schema)}"):
        session.execute(f"create schema {quoted(schema)}")
    columns = ", ".join(f"{name} {kind} not null" for name, (kind, _) in COLUMNS.items())
    session.execute(
        f"create table {register} ({columns}, primary key (table_name))",
        f"comment on table {register} is 'The tables that Shelfcast made here. It touches no others.'",
        *(f"comment on column {register}.{name} is {literal(meaning)}" for name, (_, meaning) in COLUMNS.items()),
    )


def record(session: Session, workspace: Workspace, digests: dict[str, str]) -> None:
    """Notes what these tables now hold, and that the schema is this workspace's."""
    register, publisher = session.relation(REGISTER), f"{literal(socket.gethostname())}, {literal(workspace.out)}"
    for table, digest in digests.items():
        session.execute(
            f"delete from {register} where table_name = {literal(table)}",
            f"insert into {register} ({', '.join(COLUMNS)}) "
            f"values ({literal(table)}, {literal(session.relation(table))}, {literal(digest)}, {publisher}, now())",
        )
    session.execute(f"update {register} set (host, workspace) = ({publisher})")


def refuse_other_workspace(session: Session, workspace: Workspace) -> None:
    """A workspace is known by its folder alone, because a container has a new host name every night."""
    if not own_tables(session):
        return
    for host, folder in session.rows(f"select distinct host, workspace from {session.relation(REGISTER)}"):
        is_gone = host == socket.gethostname() and not Path(folder).exists()
        if folder != str(workspace.out) and not is_gone:
            raise DatabaseFault(
                f"{session.destination} holds the forecasts of {folder} on {host}. "
                f"{OTHER_SCHEMA} To replace them, pass --take-over to `runs publish`."
            )


def refuse_foreign_tables(session: Session, wanted: Collection[str]) -> None:
    own = {*own_tables(session), REGISTER} if has_register(session) else set()
    if taken := sorted({*wanted, REGISTER} & names_in_schema(session) - own):
        raise DatabaseFault(
            f"{session.destination} already has {', '.join(map(quoted, taken))}, which Shelfcast did not create "
            f"and will not touch. {OTHER_SCHEMA}"
        )
    # Deleting our rows would delete or change the rows that refer to them.
    keys = session.rows(f"""
        select conname::text, conrelid::regclass::text
        from pg_constraint
        where confdeltype in ('c', 'n', 'd')
            and confrelid = any(array[{", ".join(literal(session.relation(table)) for table in own)}]::regclass[])
    """)
    if keys:
        raise DatabaseFault(
            f'{session.destination}: through the foreign key "{keys[0][0]}", publishing would change {keys[0][1]}. '
            "Drop that key."
        )
