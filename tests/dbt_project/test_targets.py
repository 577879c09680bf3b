"""Which dbt target a command works on. tests/end_to_end/test_package.py builds two for real."""

import json
import os
from dataclasses import replace

import pytest

from train.build.profile import Profile
from train.build.workspace import Compute, Workspace, bundled_project
from train.errors import ShelfcastError
from train.jobs.dbt_target import explaining_target_flag, keep_flags, on_kept_target, on_named_target
from train.store.runs import Run


@pytest.fixture
def host(tmp_path):
    (tmp_path / "dbt_project.yml").write_text("profile: shop")
    (tmp_path / "out" / "runs").mkdir(parents=True)
    return Workspace(tmp_path / "out", tmp_path)


def test_a_flag_beats_the_shell_which_beats_the_run_which_beats_an_earlier_flag(host, monkeypatch):
    run = Run(host.runs, "id", "forecast", "", settings={"dbt_target": "of_run"})
    assert on_kept_target(host).profile.target is None
    keep_flags(replace(host, flags=Profile("earlier")))
    assert on_kept_target(host).profile.target == "earlier"
    assert on_named_target(host).profile.target is None
    assert on_kept_target(replace(host, compute=Compute("spark"))).profile.target is None
    assert on_kept_target(host, run).profile.target == "of_run"
    monkeypatch.setenv("DBT_TARGET", "shell")
    assert on_kept_target(host, run).profile.target == "shell"
    assert on_named_target(replace(host, project=bundled_project())).profile.target is None
    assert on_kept_target(replace(host, flags=Profile("flag")), run).profile.target == "flag"


def test_a_profiles_folder_is_kept_while_it_has_the_file(host):
    (profiles := host.out / "profiles.yml").touch()
    keep_flags(replace(host, flags=Profile(folder=host.out)))
    keep_flags(replace(host, flags=Profile("prod")))
    assert on_kept_target(host).profile == Profile("prod", host.out)
    profiles.unlink()
    assert on_kept_target(host).profile == Profile("prod")


@pytest.mark.parametrize(("target", "database"), [(None, "dev.duckdb"), ("prod", "prod.duckdb")])
def test_the_marts_are_those_of_the_named_target_or_else_of_the_last_build(host, target, database):
    (folder := host.project / "target").mkdir()
    for time, name in enumerate(["prod", "dev"]):
        note = folder / f"shelfcast.{name}.json"
        note.write_text(json.dumps({"database": f"{name}.duckdb", "schema": "shop", "target": name}))
        os.utime(note, (time, time))
    assert replace(host, profile=Profile(target)).built_database() == (host.project / database, "shop")


def test_the_note_of_an_earlier_release_is_read(host):
    host.target.mkdir()
    (host.target / "shelfcast.json").write_text('{"database": "company.duckdb", "schema": "main_shelfcast"}')
    assert host.built_database() == (host.project / "company.duckdb", "main_shelfcast")


def test_target_taken_for_dbts_flag_points_to_the_right_one(host):
    with (
        pytest.raises(ShelfcastError, match="pass --dbt-target prod"),
        explaining_target_flag(host, {"target": "prod"}),
    ):
        raise ShelfcastError('sales: no column "prod".')
