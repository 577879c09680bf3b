"""Users' views on a column. PostgreSQL changes no type under a view, so each is dropped and made again as it was."""

from dataclasses import dataclass

from train.sql import literal
from train.store.database.session import Session

# Each view comes after all those that it reads.
DEPENDENT_VIEWS = """
    with recursive readers as (
        select ev_class as reader, refobjid as source, refobjsubid as source_column
        from pg_depend join pg_rewrite on pg_rewrite.oid = objid
        where classid = 'pg_rewrite'::regclass and refclassid = 'pg_class'::regclass and ev_class <> refobjid
    ),
    dependents as (
        select reader, 1 as depth
        from readers join pg_attribute on attrelid = source and attnum = source_column
        where source = {relation}::regclass and attname = {column}
        union
        select readers.reader, depth + 1 from dependents join readers on readers.source = dependents.reader
    )
    select
        reader::regclass::text,
        case relkind when 'm' then 'materialized view' else 'view' end,
        relkind = 'm' and relispopulated
    from dependents join pg_class on pg_class.oid = reader
    where relkind in ('v', 'm')
    group by reader, relkind, relispopulated
    order by max(depth)
"""
DEFINITION = """
    with target as (
        select oid, oid::regclass as name, relkind, relowner, reloptions, relacl, {kind} as kind
        from pg_class
        where oid = {view}::regclass
    ),
    grants as (
        select '' as columns, (aclexplode(coalesce(relacl, acldefault('r', relowner)))).* from target
        union all
        select format('(%I)', attname), (aclexplode(attacl)).* from target join pg_attribute on attrelid = target.oid
    )
    select 1 as step, format(
        'create %s %s %s as %s %s', kind, name, 'with (' || array_to_string(reloptions, ', ') || ')',
        rtrim(pg_get_viewdef(oid), ';'), case relkind when 'm' then 'with no data' end
    ) from target
    union all
    select 2, format('alter %s %s owner to %s', kind, name, relowner::regrole) from target
    union all
    select 3, format(
        'grant %s %s on %s to %s %s', privilege_type, columns, name,
        case grantee when 0 then 'public' else grantee::regrole::text end,
        case when is_grantable then 'with grant option' end
    ) from target, grants
    union all
    select 4, format('comment on %s %s is %L', kind, name, obj_description(oid, 'pg_class')) from target
    union all
    select 4, format('comment on column %s.%I is %L', name, attname, col_description(target.oid, attnum))
    from target join pg_attribute on attrelid = target.oid and attnum > 0
    union all
    select 4, pg_get_indexdef(indexrelid) from target join pg_index on indrelid = target.oid
    union all
    select 4, pg_get_triggerdef(pg_trigger.oid) from target join pg_trigger on tgrelid = target.oid
    union all
    select 4, pg_get_ruledef(pg_rewrite.oid)
    from target join pg_rewrite on ev_class = target.oid and rulename <> '_RETURN'
    order by step
"""


@dataclass(frozen=True)
class View:
    name: str
    kind: str
    holds_rows: bool
    definition: list[str]
    """The statement that creates it, then those that give it its owner, grants, comments and indexes."""


def views_on(session: Session, table: str, column: str) -> list[View]:
    views = []
    dependents = DEPENDENT_VIEWS.format(relation=literal(session.relation(table)), column=literal(column))
    for name, kind, holds_rows in session.rows(dependents):
        steps = session.rows(DEFINITION.format(view=literal(name), kind=literal(kind)))
        views.append(View(name, kind, holds_rows, [statement for _, statement in steps]))
    return views


def create_again(session: Session, view: View) -> None:
    creation, *rest = view.definition
    session.execute(creation)
    # Default privileges must not open the view to a role that could not read it before.
    by_default = session.rows(f"""
        select distinct case grantee when 0 then 'public' else grantee::regrole::text end
        from pg_class, aclexplode(relacl)
        where oid = {literal(view.name)}::regclass
    """)
    session.execute(*(f"revoke all on {view.name} from {role}" for (role,) in by_default), *rest)
