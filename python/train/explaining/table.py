"""Parts as the table that people read: one row for each series, period, and feature family or known column."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from train.explaining.contributions import CLOSED, OTHER_PARTS, OVERRIDE
from train.explaining.parts import Parts
from train.known_columns import known_name
from train.models.marts import Feature, Marts
from train.models.rows import Array, Rows

BASE = "base"
FROM_BASELINE = "The baseline, where the models start."
FROM_LEVEL = "Where the models start: the recent level of the series, or else that of a typical one."
OPEN = "open_share"

Part = tuple[str, Array, Array, list[tuple[str | None, str]]]
"""Its name, its units, which of its features moved each row most, and their names and meanings."""


@dataclass(frozen=True)
class Overrides:
    """For each row, the units that overrides added, and their reasons or None."""

    change: Array
    reasons: Array

    def as_part(self) -> Part:
        named: list[tuple[str | None, str]] = [
            (None, reason or "An override without a reason.") for reason in self.reasons
        ]
        return OVERRIDE, self.change, np.arange(len(named)), named


def parts_table(
    marts: Marts, rows: Rows, parts: Parts, factors: dict[str, Array], forecast: Array, overrides: Overrides
) -> pa.Table:
    """A part that adds nothing has no row."""
    place = {"series_id": rows.series_id, "origin": rows.origin, "target_period": rows.period, "horizon": rows.horizon}
    baseline = {f"baseline_{name}": pa.array(values, from_pandas=True) for name, values in factors.items()}
    base_meaning = FROM_LEVEL if np.isnan(factors["level"]).all() else FROM_BASELINE
    tables = []
    of_models = by_part(with_closures(parts, rows, marts.features), marts, base_meaning)
    for name, units, strongest, named in [*of_models, overrides.as_part()]:
        columns = {
            "part": pa.repeat(name, len(rows)),
            "contribution": units,
            "forecast": forecast,
            "main_feature": pa.array([feature for feature, _ in named], pa.string()).take(strongest),
            "meaning": pa.array([meaning for _, meaning in named]).take(strongest),
        }
        tables.append(pa.table(place | columns | baseline).filter((units != 0) | (name == BASE)))
    return pa.concat_tables(tables)


def with_closures(parts: Parts, rows: Rows, features: list[Feature]) -> Parts:
    """What is lost where the user's own column says that a series is closed counts for that column."""
    names = [feature.name for feature in features]
    if OPEN not in names:
        return parts
    lost = np.where(rows.features[:, names.index(OPEN)] < 1, parts.added[CLOSED], 0)
    moved = {OPEN: parts.added.get(OPEN, 0) + lost, CLOSED: parts.added[CLOSED] - lost}
    return replace(parts, added=parts.added | moved)


def by_part(parts: Parts, marts: Marts, base_meaning: str) -> Iterator[Part]:
    first = np.zeros(len(parts.base), int)
    yield BASE, parts.base, first, [(None, base_meaning)]
    for name, members in features_by_part(marts).items():
        if used := [feature for feature in members if feature.name in parts.added]:
            added = np.array([parts.added[feature.name] for feature in used])
            yield name, added.sum(axis=0), np.abs(added).argmax(axis=0), [(f.name, f.meaning) for f in used]
    for name, meaning in OTHER_PARTS.items():
        if name in parts.added:
            yield name, parts.added[name], first, [(None, meaning)]


def features_by_part(marts: Marts) -> dict[str, list[Feature]]:
    """A part is a family, except that each known column is one of its own, under the user's name for it."""
    ours = {BASE, "forecast", OVERRIDE, *OTHER_PARTS, *(feature.family for feature in marts.features)}
    members: dict[str, list[Feature]] = {}
    for feature in marts.features:
        part = known_name(marts.settings.resolved, feature.family, feature.name, ours) or feature.family
        members.setdefault(part, []).append(feature)
    return members
