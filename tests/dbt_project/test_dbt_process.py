"""What the commands' dbt keeps between starts, and what it takes from the shell."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
import yaml

from running import ROOT, Finished
from train.build import template_cache
from train.build.dbt import build, run_dbt
from train.build.partial_parse import forget_stale_parse
from train.build.template_cache import TemplateCache
from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.intake.scaffold import create_workspace

TILL = "{{% macro till_settings(given) %}}{{{{ return(dict(series=['item'], {})) }}}}{{% endmacro %}}"


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def test_only_installed_templates_are_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(template_cache, "FOLDER", tmp_path / "cache")
    write(tmp_path / "models" / "ours.sql", "select {{ units }} from shelfcast\n")
    templates = ["select {{ units }} from shelfcast", "shelfcast", "hunter2", "{{ env_var('KEY', 'hunter2') }}"]
    cache = TemplateCache("1", [tmp_path / "models"])
    for template in templates:
        cache.get(template, "compile", template.encode)
    cache.save()
    assert list(TemplateCache("1", []).entries.values()) == [templates[0].encode()]


@pytest.mark.slow
def test_no_value_of_a_profile_reaches_the_install_and_old_caches_go(tmp_path):
    secret = f"secret{os.urandom(8).hex()}"
    output = {"type": "duckdb", "path": f"{secret}.duckdb", "schema": f"{{{{ env_var('UNSET', '{secret}') }}}}"}
    write(tmp_path / "profiles.yml", yaml.safe_dump({"shop": {"target": "dev", "outputs": {"dev": output}}}))
    write(tmp_path / "dbt_project.yml", "name: shop\nprofile: shop\nflags: {send_anonymous_usage_stats: false}")
    write(tmp_path / "models" / "own.sql", f"select '{{{{ \"{secret}\" }}}}' as token")
    write(template_cache.FOLDER / "jinja.cpython-311.1.11.0-3.1.6.bin", secret)

    status, printed = run_dbt(["parse"], tmp_path, {})
    assert status == 0, printed
    assert list(template_cache.FOLDER.glob("templates.*.bin"))
    for path in template_cache.FOLDER.iterdir():
        # Another test's dbt may rename its draft of the cache meanwhile.
        with suppress(FileNotFoundError):
            assert secret.encode() not in path.read_bytes(), path.name


@pytest.mark.parametrize(
    ("edited", "environment", "is_kept"),
    [
        (None, {"UNREAD": "1"}, True),
        ("models/features_own.sql", {}, True),
        ("jinja/sources/till.sql", {}, False),
        ("jinja/new.sql", {}, False),
        ("packages/tills/macros/till.sql", {}, False),
        (None, {"HORIZON": "7"}, False),
    ],
)
def test_a_parse_lasts_until_a_macro_or_its_environment_changes(tmp_path, edited, environment, is_kept):
    write(tmp_path / "dbt_project.yml", "macro-paths: [jinja]\npackages-install-path: packages")
    write(tmp_path / "packages" / "tills" / "dbt_project.yml", "name: tills")
    write(tmp_path / "jinja" / "sources" / "till.sql", TILL.format("horizon=env_var('HORIZON', 3) | int"))
    workspace, parse = Workspace(tmp_path, tmp_path), tmp_path / "target" / "partial_parse.msgpack"
    workspace.target.mkdir()
    forget_stale_parse(workspace, {})
    parse.touch()
    if edited:
        write(tmp_path / edited, "edited")
    forget_stale_parse(workspace, environment)
    assert parse.exists() == is_kept


@pytest.fixture
def own_project(tmp_path):
    create_workspace(tmp_path, {})
    return Workspace(tmp_path, tmp_path)


def build_with_bare_dbt(workspace, settings, *arguments):
    dbt = Path(sys.executable).with_name("dbt")
    command = [dbt, "build", *arguments, "--vars", yaml.safe_dump(settings)]
    done = subprocess.run(command, cwd=workspace.project, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("build_with", [build, build_with_bare_dbt])
def test_an_edit_of_a_sources_settings_takes_effect(own_project, build_with):
    folder = own_project.project
    for table in ("demand", "series"):
        write(folder / "models" / f"stg_till__{table}.sql", "select 'tea' as attr_item")
    for name in ("lags", "rolling"):
        write(folder / "models" / f"{name}.sql", f"{{{{ config(enabled=shelfcast.uses('{name}')) }}}} select 1 as one")
    for family in ("lags", "rolling"):
        write(folder / "macros" / "till.sql", TILL.format(f"features=['{family}']"))
        build_with(own_project, {"dataset": "till"}, "--select", "lags", "rolling")
        assert Finished(folder, 0, "", "").query(f"from {family}").one.tolist() == [1]


@pytest.mark.slow
def test_dbts_variables_in_the_shell_leave_the_bundled_project_alone(tmp_path, monkeypatch):
    shell = {"DBT_TARGET": "prod", "DBT_PROFILE": "shop", "DBT_EMPTY": "true", "DBT_ENGINE_RESOURCE_TYPES": "seed"}
    for name, value in shell.items():
        monkeypatch.setenv(name, value)
    build(Workspace(tmp_path, ROOT), {}, "--select", "+stg_sales__demand")
    assert len(Finished(tmp_path, 0, "", "").query("from stg_sales__demand")) > 0


@pytest.mark.slow
def test_dbts_variables_in_the_shell_apply_to_a_users_own_project(own_project, monkeypatch):
    monkeypatch.setenv("DBT_TARGET", "prod")
    with pytest.raises(ShelfcastError, match="does not have a target named 'prod'"):
        build(own_project, {})
