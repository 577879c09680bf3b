"""The recursive strategy: forecast one cycle, treat it as history, and run the feature SQL again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np
import pyarrow as pa

from train.build.scratch import attach_scratch, rebuilt
from train.build.warehouse import Warehouse
from train.errors import ShelfcastError
from train.models.marts import Marts
from train.models.plain.strategies import fit_one_model, lookup
from train.models.rows import Array
from train.models.split import Split
from train.models.strategies import Predictor
from train.models.trees import Model
from train.progress import tracked


@dataclass(frozen=True)
class Recursive:
    models: dict[int, Model]

    @classmethod
    def fit(cls, marts: Marts, split: Split) -> tuple[Self, Self]:
        if not marts.warehouse.models["feature_rows"].compiled_sql:
            raise ShelfcastError('the recursive strategy needs marts built in DuckDB. Remove it from "strategies".')
        robust = replace(marts, features=[feature for feature in marts.features if feature.in_recursion])
        early, final = fit_one_model(robust, split, range(1, marts.settings.cycle + 1))
        return cls({0: early}), cls({0: final})

    def predictor(self, marts: Marts, origins: Sequence[int], until: int | None) -> Predictor:
        keys: list[Array] = []
        forecasts: list[Array] = []
        cycle, last = marts.settings.cycle, max(marts.settings.trained_horizons)
        predict = partial(self.models[0].predict_open, features=marts.features)
        for origin in origins:
            fed_back: list[pa.Table] = []
            reach = last if until is None else min(last, until - origin)
            for step in tracked(range(0, reach, cycle), "Forecasting recursively"):
                stepped = marts
                if fed_back:
                    stepped = replace(marts, mart=rebuild(marts.warehouse, origin, step, pa.concat_tables(fed_back)))
                for rows, units in stepped.map_batches(predict, [origin + step], range(1, cycle + 1), None):
                    keys.append(replace(rows, origin=rows.origin - step, horizon=rows.horizon + step).key)
                    forecasts.append(units)
                    known = {"series_id": rows.series_id, "period": rows.period, "units": units}
                    fed_back.append(pa.table(known).filter(rows.is_open))
        marts.warehouse.connection.execute("detach database if exists scratch")
        find = lookup(np.concatenate(keys), np.concatenate(forecasts))
        return lambda rows: find(rows.key)


def rebuild(warehouse: Warehouse, origin: int, step: int, forecasts: pa.Table) -> str:
    """Builds the marts for a later origin in a scratch database, from what was known at `origin` plus forecasts."""
    attach_scratch(warehouse, "scratch")
    warehouse.store("scratch.fed_back", forecasts)
    built = {name: model.relation for name, model in warehouse.models.items()}
    stand_ins = {
        "timeline": f"select * replace ({origin + step} as cutoff) from {built['timeline']}",
        "origins": f"select {origin + step} as origin, true as has_every_series, 1.0 as sampled_share, "
        "0 as lane, 1 as lane_count",
        "horizons": f"select n::int as horizon, ({warehouse.settings.cycle} - n)::int as slot "
        f"from range(1, {warehouse.settings.cycle + 1}) as steps (n)",
        "drivers": f"from {built.get('drivers')} where period <= {origin}",
        # Neither a series that nobody knew of at the origin, nor the date of a later first sale, may show.
        "demand": f"from {built['demand']} where period <= {origin} union all by name "
        f"select series_id, period::int as period, if(known_from <= {origin}, units, null) as units "
        f"from {built['series']} cross join range({origin + 1}, {origin + step + 1}) as steps (period) "
        f"left join scratch.fed_back using (series_id, period) where units is not null or start_period > {origin}",
    }
    resolved = warehouse.settings.resolved
    if observed := sorted(set(resolved["plans"]) - set(resolved["planned"])):
        hidden = ", ".join(f"if(period <= {origin}, {column}, null) as {column}" for column in observed)
        stand_ins["plans"] = f"select * replace ({hidden}) from {built['plans']}"
    return rebuilt(warehouse, "scratch", stand_ins).models["feature_rows"].relation
