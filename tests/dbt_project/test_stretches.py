"""A window over the sums of stretches equals the same window over every row of history."""

import pandas as pd
import pytest

from builds.in_process import Build
from train.build.scratch import attach_scratch, rebuilt


@pytest.mark.parametrize("model", ["long_run", "levels"])
def test_a_stretch_for_each_period_changes_nothing(long_shop, model):
    with Build(None, long_shop.out).marts() as marts:
        warehouse = marts.warehouse
        history = warehouse.models["history"].relation
        rows, stretches = warehouse.rows(f"select count(*), count(distinct (series_id, stretch_end)) from {history}")[0]
        attach_scratch(warehouse, "scratch")
        unsummed = rebuilt(
            warehouse, "scratch", {"history": f"select * replace (period as stretch_end) from {history}"}
        )
        found, expected = (
            warehouse.table(f"from {each.models[model].relation} order by all").to_pandas()
            for each in (warehouse, unsummed)
        )
    assert stretches < rows / 2
    pd.testing.assert_frame_equal(found, expected, rtol=1e-5)
