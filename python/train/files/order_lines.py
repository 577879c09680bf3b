"""Fill empty cells from above, and notice columns that a shop's export writes only on an order's first line."""

from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from train.files.grid import LINE

# A value that is written only where it changes may be repeated at the top of a page, but not this often.
REPEATED_SHARE = 0.25


def first_line_only(batch: pa.Table, order: int) -> list[int]:
    """The columns that are empty on every later line of an order, though its first line has a value."""
    continues = _continues(batch[str(order)])
    found = []
    for name in batch.drop_columns(LINE).column_names:
        later, before = batch[name][1:].filter(continues), batch[name][:-1].filter(continues)
        if later.null_count == len(later) and before.null_count < len(before):
            found.append(int(name))
    return found


def describes_one_order(cells: pa.ChunkedArray) -> bool:
    """True of a status or a time of payment, and not of a date or shop that is written only where it changes."""
    values = cells.drop_null()
    repeats = pc.sum(_continues(values), min_count=0).as_py()
    has_time = pc.match_substring_regex(pc.replace_substring(values, "00:00:00", ""), r"[ T]\d\d?:\d\d")
    return repeats > REPEATED_SHARE * len(values) or pc.any(has_time).as_py()


def _continues(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """For each cell but the first, whether it equals the one above it."""
    return pc.equal(cells[1:], cells[:-1]).fill_null(False)


def filled_down(
    batches: Iterator[pa.Table], positions: list[int], order: int | None, within_order: list[int]
) -> Iterator[pa.Table]:
    """An empty cell at these positions takes the value above it, unless its whole row is empty.

    At the positions `within_order`, the value must come from the same order: one cancellation is not the next's.
    """
    above: dict[str, pa.Scalar] = {}

    def filled(cells: pa.ChunkedArray, name: str) -> pa.ChunkedArray:
        cells = pc.coalesce(pc.fill_null_forward(cells), above.get(name, pa.scalar(None, pa.string())))
        above[name] = cells[-1]
        return cells

    for batch in batches:
        read = [batch[name] for name in batch.column_names if name not in (LINE, str(order))]
        batch = batch.filter(pc.coalesce(*read).is_valid())
        for n in positions if len(batch) else []:
            cells = filled(batch[str(n)], str(n))
            if n in within_order:
                orders = batch[str(order)]
                source = filled(pc.if_else(batch[str(n)].is_valid(), orders, None), f"order of {n}")
                cells = pc.if_else(pc.equal(source, orders).fill_null(True), cells, None)
            batch = batch.drop_columns(str(n)).append_column(str(n), cells)
        yield batch
