"""Import the files that describe series, and pick the categories worth group features."""

from train.errors import ShelfcastError
from train.files import Source, Table
from train.intake.job import Import, missing_column, named
from train.intake.layouts import attributes_layout, series_facts
from train.intake.sales import Sales
from train.plurals import counted

MAX_CATEGORIES = 2
# A group of fewer series says little that the series' own history does not.
SERIES_PER_GROUP = 3
SERIES_PER_CODE = 10


def import_attributes(job: Import, sources: list[list[Source]], sales: Sales | None) -> None:
    o, layout = job.options, attributes_layout(job.options)
    tables = [job.reader.read(f"attributes_{n}", files, layout) for n, files in enumerate(sources, 1)]
    for table in tables:
        if o.repeats == "add" and o.stock in table and job.keys(table):
            _add_up_stock(job, table)
        _check_keys(job, table)
        job.outputs[table.name] = f"select {job.select(table, layout)} from {table.name}"
        described = [
            f"{name} (number)" if name in table.numeric else name for name in table.headings if name not in o.series
        ]
        job.summary.lines.append(f"Attributes: {named(table)}, with {', '.join(described) or 'keys only'}.")
        if sales:
            _warn_of_unlisted(job, table)
    if not sales or o.attributes_model:
        return
    tables.append(sales.table)
    for column in series_facts(o):
        if not any(column.name in table for table in tables):
            raise missing_column(column, tables)
    for table in tables:
        if o.weight in table and (
            place := job.row(f"select min(place) from {table.name} where {table.sql(str(o.weight))} < 0")[0]
        ):
            raise ShelfcastError(f'{table.locate(place)}: the weight "{o.weight}" is negative. Make it 0 or more.')
    if categories := _categories(job, tables):
        job.summary.settings["categories"] = categories


def _check_keys(job: Import, table: Table) -> None:
    keys = job.keys(table)
    if not keys:
        raise ShelfcastError(
            f"{named(table)}: has none of the series keys ({', '.join(job.options.series)}). "
            f"The columns are: {', '.join(table.all_headings)}.\nHead its key column as in the sales."
        )
    repeats = job.db.execute(f"""
        select min(place), max(place), concat_ws(', ', {", ".join(keys)}) from {table.name}
        group by {", ".join(keys)} having count(*) > 1 order by 1 limit 1
    """).fetchall()
    way_out = "Keep one row for it."
    if job.options.stock in table:
        way_out += f' If the rows are its bins or lots, pass --repeats add to add up their "{job.options.stock}".'
    for first, second, key in repeats:
        raise ShelfcastError(
            f'{table.locate(second)}: the key "{key}" is a duplicate of {table.locate(first)}. {way_out}'
        )


def _add_up_stock(job: Import, table: Table) -> None:
    """Make one row of a series' bins. They must agree in the columns that a setting names, and may differ in others."""
    keys, stock = job.keys(table), table.sql(str(job.options.stock))
    by_series = f"from {table.name} group by {', '.join(keys)}"
    for column in series_facts(job.options):
        if column.name in table and (value := table.sql(column.name)) != stock:
            differing = f"select min(place), max(place) {by_series} having count(distinct {value}) > 1"
            for first, last in job.db.execute(f"{differing} order by 1 limit 1").fetchall():
                raise ShelfcastError(
                    f"{table.locate(first)} and {table.locate(last)} are for one series, whose rows differ in "
                    f'"{column.name}". Give them all the same value.'
                )
    others = [value for value in map(table.sql, table.headings) if value not in (*keys, stock)]
    columns = [*keys, f"sum({stock}) as {stock}", *(f"min({value}) as {value}" for value in ["place", *others])]
    job.db.execute(f"create table {table.name}_summed as select {', '.join(columns)} {by_series}")
    if merged := job.row(f"select (select count(*) from {table.name}) - count(*) from {table.name}_summed")[0]:
        job.summary.lines.append(f"Stock: {counted(merged, 'row')} of {named(table)} added to another of its series.")
    job.db.execute(f"create or replace view {table.name} as from {table.name}_summed")


def _warn_of_unlisted(job: Import, table: Table) -> None:
    keys = ", ".join(job.keys(table))
    unlisted, example = job.row(
        f"select count(*), min(concat_ws(', ', {keys})) from sold_series anti join {table.name} using ({keys})"
    )
    if unlisted == job.row("select count(*) from sold_series")[0]:
        raise ShelfcastError(
            f'{named(table)}: none of its keys is in the sales, which have keys such as "{example}". '
            "Spell them alike, leading zeros included."
        )
    if unlisted:
        job.summary.warnings.append(
            f'{named(table)} has no row for {counted(unlisted, "sold key")}, such as "{example}". '
            "They are forecast without its attributes."
        )


def _categories(job: Import, tables: list[Table]) -> list[str]:
    """The attributes with the most values that still gather several series each: texts, and then codes.

    A whole number, such as a department's, is taken for a code if it has many values with many series each.
    """
    o, texts, codes = job.options, {}, {}
    others = {*o.series, o.date, o.target, o.launch, o.end, o.like, o.weight, o.unit_value, o.stock, *o.known}
    others |= {o.name, *(name for _, name in o.order_columns)}
    for table in tables:
        keys = ", ".join(job.keys(table))
        for name in table.headings.keys() - others if keys else ():
            # The supplier is read even where the list of attributes leaves it out.
            if name not in o.attributes and (table.name == "sales" or (o.attributes and name == o.supplier)):
                continue
            column, is_number = table.sql(name), name in table.numeric
            values, members, is_whole = job.row(f"""
                select count(distinct {column}), count(distinct ({keys})),
                    {f"bool_and({column} = round({column}))" if is_number else "false"}
                from {table.name}
            """)
            if not is_number and 2 <= values <= members / SERIES_PER_GROUP:
                texts[name] = values
            elif is_whole and SERIES_PER_CODE <= values <= members / SERIES_PER_CODE:
                codes[name] = values
    largest = [sorted(sizes.items(), key=lambda size: (-size[1], size[0])) for sizes in (texts, codes)]
    return [name for name, _ in largest[0][:MAX_CATEGORIES] + largest[1][:1]]
