"""What changes when there are many series."""

import json

import pytest

from benchmarks.generate import favorita
from running import as_flags, train


def run_on(folder, **settings):
    favorita.write(folder / "data", series=30, periods=70)
    flags = as_flags(strategies=["pooled"], features=["lags"], rounds=5, **settings)
    run = train("run", "--dataset", "favorita", "--data", folder / "data", *flags, out=folder / "out")
    return run, json.loads(run.published("runs").settings[0])


@pytest.mark.slow
def test_many_series_learn_quickly_and_the_run_says_so(tmp_path):
    run, used = run_on(tmp_path, quick_above=20, objective="l2")
    assert (used["lightgbm"]["learning_rate"], used["patience"]) == (0.2, 8)
    assert '"quick_above"' in run.published("runs").notes[0]
    assert "[learning_rate: 0.2]" in next(run.out.glob("runs/*/models/pooled.txt")).read_text()


@pytest.mark.slow
def test_a_learning_rate_that_the_user_chose_stays(tmp_path):
    _, used = run_on(tmp_path, quick_above=20, objective="l2", lightgbm={"learning_rate": 0.07})
    assert (used["lightgbm"]["learning_rate"], used["patience"]) == (0.07, 20)


def test_few_series_learn_at_the_usual_rate(favorita_build):
    with favorita_build.marts() as marts:
        assert marts.warehouse.settings.resolved["quick_above"] == 5000
        assert marts.settings.lightgbm["learning_rate"] == 0.05
