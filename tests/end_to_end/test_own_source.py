"""The manual's source, and a feature, in the user's workspace, where an upgrade leaves them alone."""

import re
from datetime import date

import duckdb
import pytest

from importing import days
from manual import shell
from running import ROOT
from train.intake.scaffold import create_workspace

MANUAL = (ROOT / "docs" / "features.md").read_text(encoding="utf-8")
FILES = dict(re.findall(r"```sql\n-- (\S+till\S*\.sql)\n(.*?)```", MANUAL, re.DOTALL)) | {
    "models/features_doubled.sql": "select series_id, period as origin, 2 * units as doubled from {{ ref('history') }}",
    "data/till.csv": "day,item,sold\n" + "".join(f"{day},tea,4\n{day},milk,9\n" for day in days(70, date(2025, 1, 1))),
}


def test_a_workspace_holds_a_source_and_a_feature_of_its_own(tmp_path):
    shell("python -m train init", tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)

    shell("python -m train run --dataset till --set 'extra_features=[doubled]'", tmp_path)

    with duckdb.connect(tmp_path / "published" / "forecasts.duckdb", read_only=True) as published:
        forecasts = dict(published.sql("select item, avg(forecast) from forecasts group by item").fetchall())
        assert forecasts == pytest.approx({"tea": 4, "milk": 9}, rel=0.1)
        assert published.sql("select name from feature_catalog where family = 'doubled'").fetchall() == [("doubled",)]


def test_a_stale_partial_parse_is_refused_with_the_way_out(tmp_path):
    """A workspace turns the partial parse off. The flag makes it as a host project is."""
    create_workspace(tmp_path, {})
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    build, macro = (
        "dbt build --partial-parse --select settings --vars 'dataset: till'",
        tmp_path / "macros" / "till.sql",
    )
    shell(build, tmp_path)

    macro.write_text(macro.read_text().replace("'horizon': 3", "'horizon': 3, 'features': ['lags']"))

    assert "Run `dbt build --no-partial-parse` once" in shell(f"if {build}; then exit 1; fi", tmp_path)
