from dataclasses import replace

import pytest

from builds.editing import published
from running import train
from train.errors import ShelfcastError
from train.jobs.ablate import run_ablation, variants
from train.scoring.backtest import backtest, fold_origins
from train.scoring.comparison import mean_metric


def test_each_family_is_removed_in_turn(workspace):
    done = train("ablate", "--no-build", "--folds", 1, out=workspace.out)
    table = published(workspace, "ablation").set_index("family")
    assert list(table.index) == ["all", "attributes", "promo_window", "rolling", "same_weekday"]
    assert list(table.change) == ["none", *["removed"] * 4]
    assert list(table.difference) == pytest.approx(list(table.score - table.score["all"]))
    printed = next(line for line in done.stdout.splitlines() if line.startswith("promo_window"))
    assert printed.endswith("helps") == (table.difference["promo_window"] > 0)


def test_promotions_help_on_the_sample_whose_sales_they_lift(workspace):
    _, (_, removed) = run_ablation(workspace, None, 1, ["promo_window"], None)
    assert removed["difference"] > 0


def test_a_score_is_that_of_a_backtest_on_those_families(workspace, marts):
    _, (base, added) = run_ablation(workspace, None, 1, ["promo_window"], ["rolling"])
    assert (base["family"], added["change"]) == ("base", "added")
    for row, families in [(base, {"rolling"}), (added, {"rolling", "promo_window"})]:
        few = replace(marts, features=[f for f in marts.features if f.family in {"level", *families}])
        assert row["score"] == mean_metric(few, backtest(few, fold_origins(few, 1)))


def test_a_family_that_is_not_built_is_refused(marts):
    with pytest.raises(ShelfcastError, match=r'"lags" is no family of this build\. Choose from: attributes'):
        variants(marts, ["lags"], None)
