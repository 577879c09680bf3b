"""Marts that keep the rows they pull, for jobs that fit many times on one build."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any

from train.models.marts import Marts
from train.models.rows import Rows

MOST_BYTES = 2 * 1024**3
# The recursive strategy's scratch mart changes with every forecast.
BUILT_MARTS = ("feature_rows", "total_rows")


@dataclass(frozen=True)
class KeptMarts(Marts):
    kept: dict[str, tuple[list[str], list[Rows]]] = field(default_factory=dict)
    """Feature names and rows by request. Copies with other settings or fewer features share it."""

    @classmethod
    def around(cls, marts: Marts) -> "KeptMarts":
        return cls(**{part.name: getattr(marts, part.name) for part in fields(marts)})

    def training_rows(self, horizons: Sequence[int], *bounds: Any, **named: Any) -> Rows:
        pull = partial(super().training_rows, horizons, *bounds, **named)
        (rows,) = self.recall(("training", list(horizons), bounds, named), lambda: [pull()])
        return rows

    def batches(self, origins: Sequence[int], horizons: Sequence[int], until: int | None) -> Iterator[Rows]:
        pull = partial(super().batches, origins, horizons, until)
        return self.recall(("batches", list(origins), list(horizons), until), pull)

    def recall(self, request: object, pull: Callable[[], Iterable[Rows]]) -> Iterator[Rows]:
        key, wanted = repr((self.mart, request)), [feature.name for feature in self.features]
        names, batches = self.kept.get(key, ([], []))
        if key in self.kept and set(wanted) <= set(names):
            columns = slice(None) if wanted == names else [names.index(name) for name in wanted]
            yield from (replace(rows, features=rows.features[:, columns]) for rows in batches)
            return
        room = MOST_BYTES - sum(size(rows) for _, others in self.kept.values() for rows in others)
        pulled = []
        for rows in pull():
            room -= size(rows)
            if room >= 0:
                pulled.append(rows)
            yield rows
        if room >= 0 and self.mart in BUILT_MARTS:
            self.kept[key] = (wanted, pulled)


def size(rows: Rows) -> int:
    return sum(getattr(rows, part.name).nbytes for part in fields(rows))
