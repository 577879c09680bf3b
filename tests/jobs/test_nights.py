"""A chain of ten shops through a training run, a faulty night and a rollback."""

import fcntl
import json
import os
import pty
import re
import struct
import subprocess
import sys
import termios
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from builds.shop import as_json
from running import ROOT, as_flags, train
from train.build.warehouse import open_warehouse
from train.build.workspace import Workspace
from train.jobs.missing_groups import described, missing_groups
from train.store.runs import list_runs

pytestmark = pytest.mark.slow
TRAINED_UNTIL, NIGHT = date(2024, 9, 28), date(2024, 9, 29)
SHOPS, ITEMS = [f"s{n}" for n in range(10)], ["bread", "milk", "tea"]
OLD_NEWS = ('"s0 | tea" has 9000 units', '"s1 / tea" (after', '"s1 | tea" (since', "Gaps: 1 day")


def chain_sales():
    """With an outlier in April, a gap in May, and a series that stopped. s7 ends, s8 closes on Sundays."""
    days = pd.date_range("2023-07-03", NIGHT).date
    sales = pd.MultiIndex.from_product([days, SHOPS, ITEMS], names=["date", "shop", "item"]).to_frame(index=False)
    sales["units"] = np.random.default_rng(3).poisson(20, len(sales))
    is_tea, is_sunday = sales["item"] == "tea", pd.to_datetime(sales.date).dt.day_of_week == 6
    sales.loc[is_tea & (sales.shop == "s0") & (sales.date == date(2024, 4, 10)), "units"] = 9000
    absent = (sales.date == date(2024, 5, 8)) | (is_tea & (sales.shop == "s1") & (sales.date > date(2024, 9, 10)))
    absent |= (is_sunday & (sales.shop == "s8")) | ((sales.shop == "s7") & (sales.date == NIGHT))
    return sales[~absent].assign(open="yes")


def source(folder, *more):
    (folder / "items.csv").write_text("item,maker\nbread,Mill\nmilk,Farm\ntea,Farm\n")
    return [
        *("--sales", folder / "sales.csv", "--series", "shop,item", "--open", "open", "--horizon", 3),
        *("--attributes-file", folder / "items.csv", "--supplier", "maker", *more),
        *as_flags(max_origins=8, metric="wape"),
    ]


def on_a_terminal(*arguments):
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 100, 0, 0))
    command, shown = [sys.executable, "-m", "train", *map(str, arguments)], b""
    with (
        subprocess.Popen(command, cwd=ROOT, stdout=terminal, stderr=terminal) as process,
        os.fdopen(screen, "rb", 0) as out,
    ):
        os.close(terminal)
        try:
            while chunk := out.read(4096):
                shown += chunk
        except OSError:
            pass  # Linux ends a terminal's output with an error.
    assert process.returncode == 0, shown.decode()
    return shown.decode()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("chain")


@pytest.fixture(scope="module")
def screen(folder):
    sales = chain_sales()
    sales[sales.date <= TRAINED_UNTIL].to_csv(folder / "sales.csv", index=False)
    shown = on_a_terminal("run", *source(folder), "--out", folder / "out")
    (folder / "screen.txt").write_text(shown)
    return shown


@pytest.fixture(scope="module")
def night(screen, folder):
    """s2 and s3 have no rows, s4 has zeros, s5 is marked as closed, and s6 has a slip of the pen."""
    sales = chain_sales()
    tonight = sales.date == NIGHT
    sales.loc[tonight & sales.shop.isin(["s4", "s5"]), "units"] = 0
    sales.loc[tonight & (sales.shop == "s5"), "open"] = "no"
    sales.loc[tonight & (sales.shop == "s6") & (sales["item"] == "milk"), "units"] = 700
    sales[~(tonight & sales.shop.isin(["s2", "s3"]))].to_csv(folder / "sales.csv", index=False)
    return train("predict", "--json", out=folder / "out")


def missing(warehouse):
    return [described(warehouse, each) for each in missing_groups(warehouse, warehouse.cutoff)]


def test_progress_moves_and_the_own_metric_leads(screen):
    assert not re.search(r"\dit\b|it/s| 0/\d| 1/1 ", screen)
    assert len(set(re.findall(r"Building features [|/\\-] ", screen))) > 1
    assert len(set(re.findall(r"Building features +(\d+)%", screen))) > 5
    assert re.search(r"rows +model +WAPE ", screen)


def test_a_night_warns_of_what_is_new(screen, night):
    notes = "\n".join(json.loads(night.stdout)["run"]["notes"])
    assert [old for old in OLD_NEWS if old not in screen] == []
    assert [old for old in OLD_NEWS if old in night.stderr + notes] == []
    assert '"s6 | milk" has 700 units' in notes and "(1 such row(s) in all)" in notes


def test_missing_shops_are_named_by_the_run_and_by_check(screen, night):
    named = 'shop "s2", "s3", "s4", "s7" (2024-09-29)'
    assert "sales are missing" not in screen and f"Warning: sales are missing for {named}" in night.stderr
    result = as_json("check", "--today", NIGHT + timedelta(1), out=night.out, succeeds=False)
    findings = {each["name"]: each for each in result["checks"]}
    assert result["exit_code"] == 4 and findings["volume"]["passed"]
    assert named in findings["missing"]["message"] and findings["missing"]["value"] == pytest.approx(0.4, abs=0.02)
    assert "ok       missing" in train("check", "--max-missing", 0.5, out=night.out, succeeds=False).stdout


def test_an_end_or_an_off_season_excuses_a_shop_and_a_supplier_is_a_group(night, tmp_path):
    with open_warehouse(Workspace.here(night.copy_to(tmp_path).out)) as warehouse:
        cutoff, execute = warehouse.cutoff, warehouse.connection.execute
        sold = "delete from demand where period = {} and series_id in (select series_id from series where {})"
        execute(f"update series set end_period = {cutoff - 1} where attr_shop = 's7'")
        execute(sold.format(cutoff - 364, "attr_shop = 's4'"))
        execute(sold.format(cutoff, "label_supplier = 'Mill'"))
        found = [each.partition(" (")[0] for each in missing(warehouse)]
    assert found == ['item "bread"', 'maker "Mill"', 'shop "s2", "s3"']


def test_a_night_that_is_missing_from_a_week_is_named(tmp_path):
    sales = chain_sales().query("shop != 's7'")
    sales[~((sales.shop == "s2") & (sales.date == date(2024, 9, 25)))].to_csv(tmp_path / "sales.csv", index=False)
    done = train("run", *source(tmp_path, "--grain", "week"), out=tmp_path / "out")
    assert 'sales are missing for shop "s2" (2024-09-25), with 11.' in done.stderr
    with open_warehouse(Workspace.here(done.out)) as warehouse:
        shop = "select series_id from series where attr_shop = 's3'"
        warehouse.connection.execute(f"delete from demand where period = {warehouse.cutoff} and series_id in ({shop})")
        assert missing(warehouse)[0].startswith('shop "s3" (2024-09-23)')


def test_explain_builds_what_it_needs_or_says_why_it_cannot(night, folder, tmp_path):
    copy = night.copy_to(tmp_path / "out")
    trained = list_runs(Workspace.here(copy.out))[0]
    train("runs", "publish", trained.run_id, out=copy.out)
    question = ("explain", "shop=s9", "item=tea", "--horizon", 1)
    parts = as_json(*question, out=copy.out)["explanations"]
    [forecast] = copy.published("forecasts").query("shop == 's9' and item == 'tea' and horizon == 1").forecast
    assert sum(part["contribution"] for part in parts) == pytest.approx(forecast)
    assert {part["forecast_run_id"] for part in parts} == {trained.run_id}

    sales = pd.read_csv(folder / "sales.csv")
    for changed, cause in [(sales.assign(units=2 * sales.units), "other forecasts"), (sales[["date"]], "no column")]:
        changed.to_csv(folder / "sales.csv", index=False)
        Workspace.here(copy.out).own_database.unlink()
        error = as_json(*question, out=copy.out, succeeds=False)["error"]
        assert cause in error and "python -m train predict" in error and "dbt build" not in error
    sales.to_csv(folder / "sales.csv", index=False)
