"""The tutorial's commands, run from a freshly built wheel in a folder outside the checkout."""

import csv
import subprocess
import sys
import zipfile
from datetime import date

import duckdb
import openpyxl
import pytest

from importing import days
from manual import code_blocks, shell
from running import ROOT


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The variables that put the wheel's files ahead of the checkout."""
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", folder, ROOT], check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    variables = {"PYTHONPATH": str(folder / "site")}
    where = shell("python -c 'from train.build.workspace import *; print(bundled_project())'", folder, **variables)
    assert where.strip() == str(folder / "site" / "train" / "project")
    return variables


def test_tutorial(installed, tmp_path):
    till, promotions, articles = code_blocks("tutorial.md", "text")
    for day in days(83, date(2025, 4, 29)):
        till += f"{day:%d.%m.%Y} 10:00;North;0042;6\n{day:%d.%m.%Y} 17:00;North;0107;1,5\n"
    (folder := tmp_path / "mine").mkdir()
    (folder / "till.csv").write_text(till)
    (folder / "promotions.csv").write_text(promotions)
    check, run, init, rebuild, order = code_blocks("tutorial.md", "sh")

    assert "168 rows, 2 series by Shop, Article" in shell(check, folder, **installed)
    shell(run, folder, **installed)
    with (folder / "forecast.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [row["target_period"] for row in rows[:7]] == [str(day) for day in days(7, date(2025, 7, 21))]
    assert [float(row["forecast"]) for row in rows] == pytest.approx([6] * 7 + [1.5] * 7, rel=0.1)

    shell(init, folder, **installed)
    commit = "git init -q && git add . && git -c user.name=test -c user.email=test@example.com commit -qm Start"
    shell(f"{commit} && git clone -q . ../clone && rm till.csv promotions.csv", folder)
    assert not (tmp_path / "clone" / "target").exists()
    shell(rebuild, tmp_path / "clone", **installed)
    forecasts = duckdb.read_parquet(str(tmp_path / "clone" / "published" / "forecasts.parquet")).df()
    assert sorted(forecasts["Article"]) == ["0042"] * 7 + ["0107"] * 7
    with duckdb.connect(tmp_path / "clone" / "target" / "shelfcast.duckdb", read_only=True) as built:
        assert built.sql("select count(*) from plans where promo = 1").fetchall() == [(10,)]

    (tmp_path / "clone" / "articles.csv").write_text(articles)
    shell(order, tmp_path / "clone", **installed)
    book = openpyxl.load_workbook(tmp_path / "clone" / "orders.xlsx")
    assert book.sheetnames == ["Summary", "Example Teas", "Imaginary Dairy"]
    assert [cell.value for cell in book["Example Teas"][4][:3]] == ["North", "0042", "Green tea"]


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is not a git checkout")
def test_an_install_from_a_git_url_brings_the_dbt_project_and_the_sample(tmp_path):
    offline = "--no-deps --no-build-isolation --no-index --no-compile"
    shell(f"python -m pip install {offline} --target site 'git+{ROOT.as_uri()}'", tmp_path)
    site = {"PYTHONPATH": str(tmp_path / "site")}
    assert shell("python -c 'import shelfcast; print(shelfcast.__file__)'", tmp_path, **site).startswith(str(tmp_path))
    shell("site/bin/shelfcast init shop", tmp_path, **site)
    assert (tmp_path / "shop/data/sales.csv").is_file()
    assert (tmp_path / "shop/packages/shelfcast/dbt_project/models/marts/feature_rows.sql").is_file()


def test_init_starts_from_the_sample_and_never_overwrites(installed, tmp_path):
    shell("python -m train init shop", tmp_path, **installed)
    assert (tmp_path / "shop/data/sales.csv").read_bytes() == (ROOT / "data/sales.csv").read_bytes()
    assert "sample_stock: true" in (tmp_path / "shop/dbt_project.yml").read_text()
    (settings := tmp_path / "shop/dbt_project.yml").write_text("mine")
    (stale := tmp_path / "shop/packages/shelfcast/dbt_project/models/old.sql").touch()
    assert "exists already" in shell("! python -m train init shop", tmp_path, **installed)
    shell("python -m train init shop --upgrade", tmp_path, **installed)
    assert (settings.read_text(), stale.exists()) == ("mine", False)
