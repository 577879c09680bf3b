"""Saved models keep working when the attributes grow."""

import pandas as pd
import pytest

from builds import short_shop as short
from builds.in_process import Build
from running import train
from train.jobs.saved_models import matching_forecaster
from train.store.runs import list_runs

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def predicted(short_shop, tmp_path_factory):
    """A 101st item has turned up, and the attributes file has gained a column."""
    folder = tmp_path_factory.mktemp("grown")
    settings = short.write(folder / "data")
    attributes = pd.read_csv(settings["attributes_file"])
    attributes.loc[len(attributes)] = ["a newcomer", "priced"]
    attributes.assign(aisle=attributes.index % 3).to_csv(settings["attributes_file"], index=False)
    sales = pd.read_csv(settings["sales"])
    newcomer = sales[sales["item"] == short.PRICED[0]].tail(40).assign(item="a newcomer")
    pd.concat([sales, newcomer]).to_csv(settings["sales"], index=False)
    files = ["--sales", settings["sales"], "--attributes-file", settings["attributes_file"]]
    return train("predict", *files, out=short_shop.copy_to(folder / "out").out)


def test_a_101st_category_leaves_the_others_known(short_shop, predicted):
    count = "select count(distinct attr_item) as items from origin_features"
    assert [run.query(count)["items"].item() for run in (short_shop, predicted)] == [100, 101]
    before, after = (run.published("forecasts").groupby("item").forecast.mean() for run in (short_shop, predicted))
    assert after.pop("a newcomer") == pytest.approx(short.PRICED_MEAN, rel=0.25)
    # The newcomer joins their groups, and moves those features a little.
    assert after.to_dict() == pytest.approx(before.to_dict(), rel=0.05, abs=0.05)


def test_a_gained_column_is_left_out_and_the_run_says_so(predicted, tmp_path):
    assert "The models use the attributes that they were trained on, and not attr_aisle." in predicted.stderr
    build = Build.of(predicted.copy_to(tmp_path))
    training, prediction = list_runs(build.workspace)
    with build.marts() as marts:
        forecaster = matching_forecaster(training, prediction, marts)
        assert {f.name for f in marts.features} - {f.name for f in forecaster.features} == {"attr_aisle"}
        marts.warehouse.connection.execute("update origin_features set attr_aisle = null")
        without = forecaster.forecast(marts, marts.warehouse.cutoff).units
    assert sorted(without) == pytest.approx(sorted(predicted.published("forecasts").forecast))
