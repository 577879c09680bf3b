import shutil
from datetime import date

import pandas as pd
import pytest

from builds import shop
from running import ROOT, train
from train.build.workspace import Workspace
from train.store.runs import list_runs, live_run
from train.store.write_back import republish


@pytest.fixture(scope="session")
def export_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("export")


@pytest.fixture(scope="session")
def first_run(export_folder, tmp_path_factory):
    sales, plans = shop.generate()
    shop.export(export_folder, sales[sales.date <= shop.TRAINED_UNTIL], plans)
    flags = [*shop.source_flags(export_folder), "--cutoff", shop.TRAINED_UNTIL]
    return train("run", *flags, out=tmp_path_factory.mktemp("first"))


@pytest.fixture(scope="session")
def later_sales(first_run, export_folder):
    """A week later: new days, a new series that sorts first, a deleted row, and restatements old and recent."""
    sales, plans = shop.generate()
    sales.loc[sales.date.isin([date(2024, 1, 1), date(2024, 7, 27)]), "units"] += 40
    sales = sales[~((sales.date == date(2024, 7, 28)) & (sales["item"] == "apple"))]
    sales = sales[~((sales.date == date(2024, 7, 30)) & (sales["item"] == "bread"))]
    new = sales[(sales["item"] == "eggs") & (sales.date > shop.TRAINED_UNTIL)].assign(item="almonds")
    sales = pd.concat([sales, new])
    shop.export(export_folder, sales, plans)
    return sales


@pytest.fixture(scope="session")
def second_run(first_run, later_sales, tmp_path_factory):
    return train("predict", "--json", out=first_run.copy_to(tmp_path_factory.mktemp("second")).out)


def own_copy(finished, folder):
    """The views of a copy read the original until it is published again."""
    copy = finished.copy_to(folder)
    workspace = Workspace.here(folder)
    republish(workspace, list_runs(workspace), live_run(workspace))
    return copy


@pytest.fixture
def trained(first_run, tmp_path):
    return own_copy(first_run, tmp_path / "out")


@pytest.fixture
def predicted(second_run, tmp_path):
    return own_copy(second_run, tmp_path / "out")


@pytest.fixture
def project(tmp_path):
    """A copy of the dbt project, to edit."""
    folder = tmp_path / "project"
    shutil.copytree(ROOT / "dbt_project", folder / "dbt_project")
    for name in ("dbt_project.yml", "profiles.yml"):
        shutil.copy(ROOT / name, folder)
    return folder
