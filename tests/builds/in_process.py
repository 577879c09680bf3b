"""A dbt build that many tests share, and cheap ways to vary it."""

import shutil
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from running import ROOT
from train.build.warehouse import open_warehouse
from train.build.workspace import Workspace
from train.forecasting.forecaster import fit
from train.intake import import_sources
from train.models.marts import Marts


@dataclass(frozen=True)
class Build:
    data: Path
    out: Path

    @classmethod
    def of(cls, run):
        """The build of a run on a user's own files. Its models read the imported copies of those."""
        return cls(run.out / "target" / "imported", run.out)

    @property
    def workspace(self):
        return Workspace(self.out, ROOT)

    @contextmanager
    def marts(self):
        with open_warehouse(self.workspace) as warehouse:
            yield Marts.of(warehouse)

    def copy_to(self, folder):
        """The files and the build database, to be changed at will."""
        copy = Build(folder / "data", folder / "out")
        shutil.copytree(self.data, copy.data)
        copy.workspace.target.mkdir(parents=True)
        shutil.copy(self.workspace.own_database, copy.workspace.own_database)
        with open_warehouse(copy.workspace) as warehouse:
            moved = "update build_log set compiled_sql = replace(compiled_sql, ?, ?)"
            warehouse.connection.execute(moved, [str(self.data), str(copy.data)])
        return copy

    def rebuilt(self, cutoff=None):
        """Runs every model's compiled SQL on the files as they are now, in a tenth of the time that dbt takes."""
        with open_warehouse(self.workspace) as warehouse:
            for name, model in warehouse.models.items():
                if model.path.endswith(".py"):
                    continue
                sql = model.compiled_sql
                if name == "timeline" and cutoff:
                    sql = f"select * replace ({cutoff} as cutoff) from ({sql})"
                warehouse.connection.execute(f"create or replace {model.materialized} {model.relation} as {sql}")
        return self

    def reimported(self, **files):
        """Imports other files in place of the user's own, and rebuilds. Only for a copy of `Build.of(run)`."""
        with open_warehouse(self.workspace) as warehouse:
            settings = warehouse.settings
        detected = import_sources(settings.flags | files, self.data).settings
        assert detected == {name: settings.given[name] for name in detected}, "these files need other SQL"
        return self.rebuilt()

    def edit(self, name, change):
        edit_file(self.data / name, change)


def edit_file(path, change):
    """Passes a CSV file, read as text, through a function of data frames."""
    with path.open(encoding="utf-8") as file:
        separator = "|" if "|" in file.readline() else ","
    rows = pd.read_csv(path, sep=separator, dtype=str, keep_default_na=False)
    change(rows).to_csv(path, sep=separator, index=False)


def with_settings(marts, **changes):
    return replace(marts, settings=marts.settings.changed(**changes))


def forecast_of(marts, origin=None, **changes):
    marts, origin = with_settings(marts, **changes), origin or marts.warehouse.cutoff
    return fit(marts, origin)[0].forecast(marts, origin)


def as_frame(marts, forecast):
    """By series key, because series ids hold within one build only."""
    keys = dict(marts.warehouse.rows("select series_id, series_key from series"))
    index = pd.MultiIndex.from_arrays([[keys[n] for n in forecast.rows.series_id], forecast.rows.horizon])
    return pd.DataFrame({"units": forecast.units, **forecast.parts, **forecast.quantiles}, index)
