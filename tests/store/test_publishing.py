"""Publishing into folders that are links, that allow no links, or whose names look like patterns."""

import csv
import errno
import shutil
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.store.export import spreadsheet, write_csv
from train.store.publish import live_run_id, new_snapshot, tables_in
from train.store.runs import exclusive


def publish(out, run_id, tables=("forecasts",)):
    workspace = Workspace.here(out)
    with exclusive(workspace), new_snapshot(workspace, run_id, [run_id]) as snapshot:
        for name in tables:
            pq.write_table(pa.table({"run_id": [run_id]}), snapshot / f"{name}.parquet")
    assert live_run_id(workspace) == served(workspace.published) == run_id
    assert set(tables_in(workspace.published)) == set(tables)


def served(folder):
    with duckdb.connect(folder / "forecasts.duckdb", read_only=True) as connection:
        [(run_id,)] = connection.sql("from forecasts").fetchall()
    return run_id


def forbid_links(monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.EPERM, "A required privilege is not held by the client")

    monkeypatch.setattr(Path, "symlink_to", refuse)


@pytest.mark.parametrize("link", ["out", "out/published", "out/runs", "out/published/.snapshots"])
def test_a_linked_folder_keeps_the_live_run_when_the_next_fails(tmp_path, link):
    (tmp_path / "shared").mkdir()
    (tmp_path / link).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / link).symlink_to(tmp_path / "shared")
    workspace = Workspace.here(tmp_path / "out")
    for run_id in ("first", "second"):
        publish(tmp_path / "out", run_id)
    with pytest.raises(KeyboardInterrupt), new_snapshot(workspace, "third", []):
        raise KeyboardInterrupt
    assert served(workspace.published) == "second"
    if link == "out/published":
        shutil.rmtree(tmp_path / "out")
        assert served(tmp_path / "shared") == "second"


def test_a_link_to_nowhere_is_refused(tmp_path):
    (tmp_path / "published").symlink_to(tmp_path / "unmounted")
    with pytest.raises(ShelfcastError, match="unmounted, which does not exist"):
        publish(tmp_path, "first")


def test_the_right_to_make_links_may_come_and_go(tmp_path, monkeypatch):
    publish(tmp_path, "linked", ["forecasts", "orders"])
    with monkeypatch.context() as patch:
        forbid_links(patch)
        publish(tmp_path, "plain")
        publish(tmp_path, "plain again", ["forecasts", "scenarios"])
    publish(tmp_path, "linked again")


def test_a_copy_without_links_keeps_no_old_table(tmp_path, monkeypatch):
    publish(tmp_path / "first", "old", ["forecasts", "orders"])
    shutil.copytree(tmp_path / "first", tmp_path / "copy")
    forbid_links(monkeypatch)
    publish(tmp_path / "copy", "new")
    assert tables_in(tmp_path / "copy" / "published" / ".current") == {}


def test_views_read_their_own_folder_whatever_its_name(tmp_path):
    for name in ("shop1", "shop[1]", "shop*"):
        publish(tmp_path / name, name)


@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
def test_an_export_holds_no_formula_under_any_separator(tmp_path, separator):
    plain = ["milk", "T-shirt - large", "a@b", "1+1", "x;y"]
    keys = ["=1+1", "x;=1+1;", "\uff1d1+1", "\t=1", "a\t+1", "a\n=1", "a\r@b", " =1", 'a;"=1', "a,-1|=2;=3", *plain]
    connection, path = duckdb.connect(), tmp_path / "forecasts.csv"
    table = pa.table({"series_key": range(len(keys)), "horizon": [1] * len(keys), "a;=b": keys})
    connection.register("live_forecasts", table)
    write_csv(connection, spreadsheet(connection, "select * exclude (series_key) from live_forecasts"), path, ",")
    for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_NONE):
        with path.open(encoding="utf-8", newline="") as file:
            cells = [cell for row in csv.reader(file, delimiter=separator, quoting=quoting) for cell in row]
        assert not [cell for cell in cells if cell.lstrip(' \t"').startswith(tuple("=+-@\uff1d"))]
    assert path.read_text(encoding="utf-8").splitlines()[-len(plain) :] == [f"1,{key}" for key in plain]
