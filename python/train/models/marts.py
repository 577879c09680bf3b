"""Pulls rows from the marts. The catalog alone says which columns are features."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from train.build.warehouse import Warehouse
from train.errors import ShelfcastError
from train.models.rows import Rows
from train.models.scales import SCALES
from train.settings import Settings
from train.sql import quoted

Result = TypeVar("Result")
# Small enough that each batch reuses the memory of the one before, and large enough to keep LightGBM's threads busy.
BATCH_ROWS = 50_000
ROW_ORDER = [(key, "ascending") for key in ("series_id", "origin", "target_horizon")]
TARGET_COLUMNS = """
    series_id, origin::int as origin, horizon::int as target_horizon, {label_units}::double as actual,
    weight::float as weight, coalesce(unit_value, 1)::float as unit_value, level as target_level,
    if(is_open, {open_part}, 0)::float as open_part,
    seasonal_naive::float as seasonal_naive, moving_average::float as moving_average,
    {baseline_units}::float as target_baseline, coalesce({level_noise}, 1)::float as target_noise,
    coalesce({level_zero_share}, 0)::float as target_zero_share
"""
LATER_COLUMNS = ("label_units", "open_part", "baseline_units", "level_noise", "level_zero_share")


@dataclass(frozen=True)
class Feature:
    name: str
    family: str
    type: str
    horizon: str
    meaning: str
    in_recursion: bool
    categories: list[str] = field(default_factory=list)
    """A category's code is its position here, so this list is saved with the models."""

    @property
    def is_effect(self) -> bool:
        """Whether it is a likely change in demand, as a share of it, such as the response to a plan."""
        return (
            self.family in ("known", "plan_effects", "steadiness", "seasons")
            and self.name.endswith("_effect")
            and self.type == "number"
        )


@dataclass(frozen=True)
class Marts:
    warehouse: Warehouse
    settings: Settings
    features: list[Feature]
    mart: str = "feature_rows"

    @classmethod
    def of(cls, warehouse: Warehouse) -> "Marts":
        features = [Feature(*row) for row in warehouse.rows("from feature_catalog order by family, name")]
        return cls(warehouse, warehouse.settings, [with_categories(warehouse, f) for f in features])

    def here(self) -> "Marts":
        """Marts whose rows come to this process, even where a cluster is at work."""
        return self

    def for_totals(self) -> "Marts":
        return replace(self, mart="total_rows", features=[f for f in self.features if f.horizon == "all"])

    @property
    def rows_in_memory(self) -> int | None:
        """How many rows fit in the memory limit: as Arrow, as a matrix, and as LightGBM's bins."""
        budget = self.warehouse.trainer_bytes
        return budget and budget // (12 * len(self.features) + 200)

    def training_rows(self, horizons: Sequence[int], cutoff: int, at_most: int | None = None) -> Rows:
        """Rows whose label is known by the cutoff, in a fixed order: row order changes a bagged model."""
        where = self.labelled_by(cutoff, horizons)
        at_most = min(filter(None, [at_most, self.rows_in_memory]), default=None)
        if at_most:
            (origins,) = self.warehouse.rows(
                "select count(*) from origin_features "
                f"where is_sampled and series_id > 0 and origin < {cutoff} and known_from <= {cutoff}"
            )[0]
            if origins * len(horizons) > at_most:
                # Irrational steps spread each series' share evenly over its origins and horizons.
                spread = "(draw * 4099 + abs(origin) * 0.6180339887 + horizon * 0.4142135624) % 1"
                where += f" and {spread} < {at_most / (origins * len(horizons))}"
        rows = self.sorted_rows(f"is_open and {where}", as_labels=True)
        # A horizon of one day may fall on the day that the shop is closed. Its zeros are then all there is to learn.
        return self.sorted_rows(where, as_labels=True) if not len(rows) and self.is_always_closed(cutoff) else rows

    def labelled_by(self, cutoff: int, horizons: Sequence[int]) -> str:
        return f"""
            is_sampled and {self.settings.column("label_units")} is not null and known_from <= {cutoff}
            and origin < {cutoff} and period <= {cutoff} and {among("horizon", horizons)}
        """

    def is_always_closed(self, cutoff: int) -> bool:
        among_trained = among("horizon", self.settings.trained_horizons)
        return not self.warehouse.rows(
            f"select 1 from feature_rows where is_open and period <= {cutoff} and {among_trained} limit 1"
        )

    def sorted_rows(self, where: str, as_labels: bool = False) -> Rows:
        table = self.warehouse.table(self.query(where, as_labels))
        order = pc.sort_indices(table, ROW_ORDER)
        return self.as_rows(table, order.to_numpy())

    def batches(self, origins: Sequence[int], horizons: Sequence[int], until: int | None) -> Iterator[Rows]:
        """Rows to forecast, in no order. With `until`, only those that can be scored by that period."""
        query = self.forecast_query(origins, horizons, until)
        yield from map(self.batch_as_rows, self.warehouse.connection.sql(query).to_arrow_reader(BATCH_ROWS))

    def batch_as_rows(self, batch: pa.RecordBatch) -> Rows:
        """LightGBM forecasts row by row, and a third faster where each row takes the branches of the one before."""
        rows = self.as_rows(pa.Table.from_batches([batch]), pc.sort_indices(batch, ROW_ORDER).to_numpy())
        return replace(rows, features=np.ascontiguousarray(rows.features))

    def map_batches(
        self, function: Callable[[Rows], Result], origins: Sequence[int], horizons: Sequence[int], until: int | None
    ) -> Iterator[Result]:
        """A function's result for each of the `batches`. On a cluster, the workers call it."""
        return map(function, self.batches(origins, horizons, until))

    def forecast_query(self, origins: Sequence[int], horizons: Sequence[int], until: int | None) -> str:
        where = f"{among('origin', origins)} and {among('horizon', horizons)}"
        if until is not None:
            where += f" and period <= {until} and actual is not null and known_from <= origin"
        return self.query(where)

    def query(self, where: str, as_labels: bool = False) -> str:
        """With `as_labels`, the rows' `actual` is the cleaned demand that the models learn."""
        columns = {name: self.settings.column(name) for name in LATER_COLUMNS}
        targets = TARGET_COLUMNS.format(**columns if as_labels else columns | {"label_units": "actual"})
        features = ", ".join(quoted(feature.name) for feature in self.features)
        return f"select {targets}, {features} from {self.mart} where {where}"

    def as_rows(self, table: pa.Table, order: np.ndarray | slice = slice(None)) -> Rows:
        features = np.empty((table.num_rows, len(self.features)), np.float32, order="F")
        for position, feature in enumerate(self.features):
            column = table[feature.name]
            if feature.type == "category":
                column = pc.index_in(column, pa.array(feature.categories, pa.string()))
            features[:, position] = column.to_numpy()[order]
        beside = (column.to_numpy()[order] for column in table.columns[: -len(self.features) or None])
        rows = Rows(*beside, features=features)  # type: ignore[misc]
        span = self.settings.cover_periods if self.mart == "total_rows" else 1
        level = SCALES[self.warehouse.settings.target_transform].to_units(rows.level) * span
        return replace(rows, level=level, moving_average=rows.moving_average * span)


def among(column: str, values: Sequence[int]) -> str:
    """A filter with its bounds spelled out, which lets DuckDB skip row groups."""
    return f"{column} between {min(values)} and {max(values)} and {column} in ({', '.join(map(str, values))})"


def with_categories(warehouse: Warehouse, feature: Feature) -> Feature:
    if feature.type != "category":
        return feature
    if feature.horizon == "all":
        source = f"origin_features where known_from <= {warehouse.cutoff}"
    else:
        source = warehouse.models[f"features_{feature.family}"].relation
    values = warehouse.rows(f"select distinct {quoted(feature.name)} from {source}")
    return replace(feature, categories=sorted(value for (value,) in values if value is not None))


def check_one_row_each(rows: Rows) -> None:
    if np.any(np.diff(rows.key) == 0):
        raise ShelfcastError(
            "a feature model has several rows for one key, which repeats series in the marts. "
            "Run `dbt build`: the first grain test that fails names the model."
        )
