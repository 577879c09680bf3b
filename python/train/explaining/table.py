"""Parts as the table that people read: one row for each series, period and feature family."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from train.explaining.contributions import OTHER_PARTS
from train.explaining.parts import Parts
from train.models.marts import Feature
from train.models.rows import Array, Rows

BASE = "base"
BASE_MEANING = "Where the models start: the baseline (level x season x weekday x special day), or else the level."


def parts_table(rows: Rows, parts: Parts, features: list[Feature], forecast: Array) -> pa.Table:
    """A part that adds nothing has no row."""
    place = {"series_id": rows.series_id, "origin": rows.origin, "target_period": rows.period, "horizon": rows.horizon}
    tables = []
    for name, units, strongest, named in by_family(parts, features):
        columns = {
            "part": pa.repeat(name, len(rows)),
            "contribution": units,
            "forecast": forecast,
            "main_feature": pa.array([feature for feature, _ in named], pa.string()).take(strongest),
            "meaning": pa.array([meaning for _, meaning in named]).take(strongest),
        }
        tables.append(pa.table(place | columns).filter((units != 0) | (name == BASE)))
    return pa.concat_tables(tables)


def by_family(
    parts: Parts, features: list[Feature]
) -> Iterator[tuple[str, Array, Array, list[tuple[str | None, str]]]]:
    """Each part's name, its units, which of its features moved each row most, and their names and meanings."""
    first = np.zeros(len(parts.base), int)
    yield BASE, parts.base, first, [(None, BASE_MEANING)]
    used = [feature for feature in features if feature.name in parts.added]
    for family in dict.fromkeys(feature.family for feature in used):
        members = [feature for feature in used if feature.family == family]
        added = np.array([parts.added[feature.name] for feature in members])
        yield family, added.sum(axis=0), np.abs(added).argmax(axis=0), [(f.name, f.meaning) for f in members]
    for name, meaning in OTHER_PARTS.items():
        if name in parts.added:
            yield name, parts.added[name], first, [(None, meaning)]
