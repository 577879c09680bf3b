"""The columns wanted from each kind of file."""

from dataclasses import replace

from train.errors import ShelfcastError
from train.files import Column, Layout
from train.files.layout import Kind
from train.intake.options import SERIES_FACTS, Options

# A plan that covers a range of days names its last one in this column.
PLAN_END = "plan end"
FIRST_DAY_NAMES = ("date", "start", "start date", "from", "valid from")
LAST_DAY_NAMES = ("end", "end date", "until", "to", "valid to")
ARRIVAL_NAMES = ("due", "due date", "arrival", "arrival date", "delivery date", "eta", "expected date")
# What is still to come of a purchase order, some of which may have been delivered.
OUTSTANDING_NAMES = (
    *("outstanding", "outstanding quantity", "outstanding qty", "quantity outstanding", "qty outstanding"),
    *("open quantity", "open qty", "remaining", "remaining quantity", "remaining qty"),
)


def series_facts(o: Options) -> list[Column]:
    facts = [column for setting, kind in SERIES_FACTS.items() for column in o.columns(setting, kind)]
    facts += [Column(name, "number", flag=f"--set {setting}=COL") for setting, name in o.order_columns]
    # Labels are read as any attribute is, so that naming one does not turn a feature from a number into a category.
    described = [column for setting in ("attributes", "supplier", "name") for column in o.columns(setting, "any")]
    return [*facts, *o.columns("like", "text"), *o.columns("place", "text"), *described]


def plan_values(o: Options) -> list[Column]:
    return [*o.columns("promo", "flag"), *o.columns("price", "number")]


def known_values(o: Options) -> list[Column]:
    return [*o.columns("open", "flag"), *o.columns("known", "value")]


def sales_layout(o: Options) -> Layout:
    core = [*o.columns("date", "date", True), *o.columns("target", "number", True), *o.columns("series", "text", True)]
    names = [column.name.casefold() for column in core]
    for column in known_values(o):
        if column.name.casefold() in names[:2]:
            raise ShelfcastError(f'{column.flag} cannot name "{column.name}", the date or the target. Leave it out.')
    for column in core:
        if names.count(column.name.casefold()) > 1:
            raise ShelfcastError(f'"{column.name}" is named twice among --date, --target and --series. Name it once.')
    extras = [
        *o.columns("stockout", "flag", True),
        *o.columns("event_columns", "flag", True),
        *o.columns("series_drivers", "flag", True),
    ]
    columns = [*core, *extras, *plan_values(o), *series_facts(o), *known_values(o)]
    layout = _layout(_with_filters(o, columns), o, spread=o.target)
    return replace(
        layout,
        columns=tuple(column for column in layout.columns if not (o.count_rows and column.name == o.target)),
        column_per=next((key for key in o.series if key.casefold() == str(o.column_per).casefold()), None),
        count_rows=o.count_rows,
        fill_down=o.fill_down,
    )


def _with_filters(o: Options, columns: list[Column]) -> list[Column]:
    """A column that plays another part too keeps that part's kind."""
    for condition in o.conditions:
        same = [column for column in columns if column.name.casefold() == condition.column.casefold()]
        if not same:
            columns = [*columns, Column(condition.column, "number" if condition.compares else "text", True, "--where")]
        elif same[0].kind in ("date", "period"):
            raise ShelfcastError(f"--where '{condition.text}' names a date. Use --since and --until.")
        else:
            columns = [replace(column, required=True) if column is same[0] else column for column in columns]
    return columns


def attributes_layout(o: Options) -> Layout:
    return _layout([*o.columns("series", "text"), *series_facts(o)], others=None if o.attributes else "any")


def plans_layout(o: Options) -> Layout:
    first = o.columns("date", "date", True, FIRST_DAY_NAMES)
    last = Column(PLAN_END, first[0].kind, aliases=LAST_DAY_NAMES)
    return _layout([*first, last, *o.columns("series", "text"), *plan_values(o), *known_values(o)], o)


def events_layout(o: Options) -> Layout:
    name = Column("name", "text", True, aliases=("event", "holiday", "description"))
    return _layout([*_when_and_where(o), name, Column("kind", "text", aliases=("type",))], o)


def drivers_layout(o: Options) -> Layout:
    columns = [*_when_and_where(o), *o.columns("drivers", "flag", True)]
    return _layout(columns, o, others=None if o.drivers else "flag")


def incoming_layout(o: Options) -> Layout:
    # The headings of the sales come last: in a list of purchase orders, they may be the order's own date and size.
    when = Column("date", "period" if o.grain == "number" else "date", True, aliases=(*ARRIVAL_NAMES, o.date))
    units = Column("units", "number", True, aliases=(*OUTSTANDING_NAMES, "quantity", "qty", o.target))
    return replace(_layout([when, units, *o.columns("series", "text", True)], o), when="date")


def _when_and_where(o: Options) -> list[Column]:
    # The keys are read only to notice a file that differs by store when no place is set.
    where = o.columns("place", "text", aliases=("place",)) or [Column("place", "text"), *o.columns("series", "text")]
    return [*o.columns("date", "date", True, ("date",)), *where]


def _layout(
    columns: list[Column], dated_by: Options | None = None, spread: str | None = None, others: Kind | None = None
) -> Layout:
    """A column may play several parts, such as price and unit value, as long as they agree on its kind."""
    unique: dict[str, Column] = {}
    for column in columns:
        first = unique.setdefault(column.name.casefold(), column)
        if column.kind not in (first.kind, "any", "value") and {first.kind, column.kind} != {"number", "flag"}:
            raise ShelfcastError(
                f'Column "{column.name}" cannot serve as both {first.flag or first.name} and {column.flag}. '
                "Name another column for one of them."
            )
    when, drop_undated = (dated_by.date, dated_by.undated == "drop") if dated_by else (None, False)
    return Layout(tuple(unique.values()), when, spread, others, drop_undated=drop_undated)
