"""Type a column of numbers or of yes and no."""

from train.errors import ShelfcastError
from train.files.cells import Cells, narrow, no_value
from train.sql import literal

YES = "('true', 't', 'yes', 'y', 'x', 'on', 'ja', 'j', 'wahr', 'oui', 'vrai', 'si', 'sí', 'sim', 'verdadero')"
NO = "('false', 'f', 'no', 'n', 'off', 'nein', 'nee', 'falsch', 'non', 'faux', 'não', 'nao', 'falso')"
# Most numbers are digits with at most a point, and are spared the slow reading.
PLAIN = r"-?\d+(\.\d+(e0)?)?"
MAYBE_THOUSANDS = r"-?[1-9]\d{0,2}\.\d{3}"
# A sign, a unit, the digits, a unit, a sign.
PARTS = (
    r"^([-+(]?) ?([\p{L}\p{Sc}]*|\p{L}+\.) ?([-+(]?)"
    r"([.,]?\d(?:[\d.,'' ]*\d)?\.?(?:e[-+]?\d+)?)(\)?) ?([\p{L}\p{Sc}%]*\.?) ?([-)]?)$"
)
# These change the number's size, so they cannot be ignored as a unit is.
MULTIPLES = "('k', 'm', 'mm', 'mn', 'b', 'bn', 'mio', 'mln', 'tsd', 'thousand', 'million', 'e', 'cr', 'dr')"
LARGEST = 1e15


def _reading(point: str, group: str) -> str:
    """SQL for the digits' value when `point` is the decimal mark; NULL if they cannot be written so."""
    whole = rf"\d*|[1-9]\d{{0,2}}([{group}'' ]\d{{3}})+|[1-9]\d?([{group}]\d\d)+[{group}]\d{{3}}"
    digits = f"replace(regexp_replace(digits, '[{group}'' ]', '', 'g'), '{point}', '.')"
    pattern = rf"({whole})([{point}]\d*)?(e[-+]?\d+)?"
    return f"case when regexp_full_match(digits, '{pattern}') then try_cast({digits} as double) end"


def split_numbers(cells: Cells) -> None:
    """Make the table `<name>_parts`: each cell's unit, and its value under either decimal mark."""
    takes_words = cells.column.kind in ("flag", "value")
    words = f"when text in {YES} then '1' when text in {NO} then '0'" if takes_words else ""
    is_plain = f"regexp_full_match(cell, '{PLAIN}')"
    cells.db.execute(f"""
        create table {cells.name}_parts as
        select cell, place, repeats, false as is_empty, '' as unit, try_cast(cell as double) as with_point,
            case when not contains(cell, '.') or contains(cell, 'e') then with_point
                when regexp_full_match(cell, '{MAYBE_THOUSANDS}') then cast(replace(cell, '.', '') as double)
            end as with_comma
        from {cells.name} where {is_plain}
    """)
    if not cells.first(cells.name, f"not {is_plain}"):
        return
    cells.db.execute(rf"""
        insert into {cells.name}_parts
        with plain as (select *, rtrim(lower({narrow("cell")}), '.') as text from {cells.name} where not {is_plain}),
        split as (
            select *, regexp_extract(
                case when {no_value("text")} then '' {words} else text end,
                '{PARTS}', ['sign', 'before', 'inner_sign', 'digits', 'bracket', 'after', 'last_sign']
            ) as part
            from plain
        ),
        named as (
            select cell, place, repeats, {no_value("text")} or text = 'n.a' as is_empty, part.digits as digits,
                rtrim(part.before, '.') || part.after as unit,
                part.sign || part.inner_sign || part.bracket || part.last_sign as signs
            from split
        ),
        signed as (
            select *, case when signs in ('', '+') then 1 when signs in ('-', '()') then -1 end
                / case when unit = '%' then 100 else 1 end as factor
            from named
        )
        select cell, place, repeats, is_empty, unit,
            factor * {_reading(".", ",")} as with_point,
            -- An exponent after a point marks a number that was typed in its file, and so proves nothing.
            case when regexp_matches(digits, '\.\d+e') then with_point
                else factor * {_reading(",", ".")} end as with_comma
        from signed
    """)


def decimal_marks(cells: Cells) -> set[str]:
    """The marks that some cell of the column can only be read with."""
    parts = f"{cells.name}_parts"
    proofs = {
        ".": "with_comma is null and with_point is not null",
        ",": "with_point is null and with_comma is not null",
    }
    return {mark for mark, proof in proofs.items() if cells.first(parts, proof)}


def looks_numeric(cells: Cells) -> bool:
    """Codes such as 007, A12 and barcodes are text, though they hold digits."""
    code = r"""not is_empty and (coalesce(with_point, with_comma) is null
        or regexp_matches(unit, '\p{L}') or regexp_matches(cell, '^0\d|^\d{12}'))"""
    parts = f"{cells.name}_parts"
    return not cells.first(parts, code) and len(decimal_marks(cells)) < 2


def type_numbers(cells: Cells, decimal: str | None, marks_in_file: set[str]) -> list[str]:
    """Make the typed table, and return warnings."""
    parts = f"{cells.name}_parts"
    expected = "is not yes, no or a number" if cells.column.kind == "flag" else "is not a number"
    unreadable = "not is_empty and not coalesce(isfinite(coalesce(with_point, with_comma)), false)"
    cells.refuse(parts, f"({unreadable}) or unit in {MULTIPLES}", f"{expected}. Correct it, or leave it empty.")
    cells.refuse(parts, f"abs(coalesce(with_point, with_comma)) > {LARGEST}", "is too large to be true. Correct it.")
    _refuse_mixed_units(cells, parts)
    mark = _decimal_mark(cells, parts, decimal, marks_in_file)
    value = "with_comma" if mark == "," else "with_point"
    cells.refuse(
        parts,
        f"not is_empty and {value} is null",
        f'is not a number with "{mark}" as the decimal mark. Write the column one way, or check --decimal.',
    )
    cells.db.execute(f"create table {cells.typed} as select cell, {value} as value from {parts}")
    empty = cells.first(parts, "is_empty")
    return [f"{cells.describe(*empty[:2])} is read as empty ({empty[2]:,} row(s) in all)."] if empty else []


def _refuse_mixed_units(cells: Cells, parts: str) -> None:
    """A currency sign may come and go, but a word must be on every number to count as its unit."""
    units = cells.db.execute(
        f"select unit from {parts} where not is_empty and with_point is distinct from 0 "
        "group by unit order by sum(repeats) desc, min(place)"
    ).fetchall()
    names = [unit for (unit,) in units]
    if not any(unit.isalpha() for unit in names):
        names = [unit for unit in names if unit]
    if len(names) > 1:
        odd = literal(names[1])
        cells.refuse(parts, f"not is_empty and unit = {odd}", "is not in the unit of the other rows. Correct it.")


def _decimal_mark(cells: Cells, parts: str, decimal: str | None, marks_in_file: set[str]) -> str:
    marks = decimal_marks(cells)
    doubtful = cells.first(parts, "with_point <> with_comma")
    if decimal and (doubtful or len(marks) != 1):
        return decimal
    if len(marks) == 2:
        ((commas, points),) = cells.db.execute(f"select count(with_comma), count(with_point) from {parts}").fetchall()
        return "," if commas > points else "."
    if marks or len(marks_in_file) == 1:
        return min(marks or marks_in_file)
    if doubtful:
        raise ShelfcastError(
            f"{cells.describe(*doubtful[:2])} could hold a decimal mark or a thousands separator, and no value "
            "settles it.\nPass --decimal '.' (1,200 is twelve hundred) or --decimal ',' (1.200 is twelve hundred)."
        )
    return "."
