"""The patches make dbt quicker, and change nothing that it builds."""

import json
import os
import subprocess
import sys

import pandas as pd
import pytest

from running import dbt_build
from train.build.dbt_patches import SWITCH

MARTS = {"series": "series_id", "feature_catalog": "name", "feature_rows": "series_id, origin, horizon"}
PROBE = """
import gc, jinja2, dbt.cli.main
from dbt_common.events.event_manager import EventManager
from mashumaro.jsonschema import schema
from train.build import dbt_patches
{before}
def state():
    return gc.get_threshold(), dict(vars(jinja2.Environment)), dict(vars(EventManager)), dict(vars(schema))
plain = state()
dbt_patches.apply_patches()
print(*(now != was for now, was in zip(state(), plain)))
"""
SCHEMAS = """
import json
from train.build.dbt_patches import apply_patches
apply_patches()
from dbt.artifacts.resources import ModelConfig
from dbt.contracts.graph.unparsed import UnparsedModelUpdate
print(json.dumps([ModelConfig.json_schema(), UnparsedModelUpdate.json_schema()]))
"""


@pytest.mark.parametrize(
    ("before", "switch", "changed"),
    [
        ("", "", "True True True True"),
        ("", "1", "False False False False"),
        ("dbt_patches.KNOWN_VERSIONS['dbt-core'] = ('1.1.',)", "", "False False False False"),
        ("dbt_patches.KNOWN_VERSIONS['jinja2'] = ('2.11.',)", "", "False False False False"),
        ("del jinja2.Environment.compile, EventManager.fire_event, schema._default", "", "True False False False"),
    ],
    ids=["as installed", "switched off", "unknown dbt", "unknown Jinja", "no target"],
)
def test_a_patch_needs_a_known_version_and_its_target(before, switch, changed):
    command = [sys.executable, "-c", PROBE.format(before=before)]
    assert subprocess.check_output(command, env=os.environ | {SWITCH: switch}, text=True).strip() == changed


@pytest.mark.slow
def test_the_schemas_that_dbt_validates_with_lose_only_their_defaults():
    def without_default(schema):
        return {key: value for key, value in schema.items() if key != "default"}

    command = [sys.executable, "-c", SCHEMAS]
    patched, plain = (subprocess.check_output(command, env=os.environ | {SWITCH: switch}) for switch in ("", "1"))
    assert patched != plain
    assert json.loads(patched) == json.loads(plain, object_hook=without_default)


@pytest.mark.slow
def test_plain_dbt_builds_the_same_marts(tmp_path, monkeypatch):
    monkeypatch.delenv(SWITCH, raising=False)
    patched = dbt_build(tmp_path / "patched", "--exclude", "resource_type:test", "resource_type:unit_test")
    monkeypatch.setenv(SWITCH, "1")
    plain = dbt_build(tmp_path / "plain", "--exclude", "resource_type:test", "resource_type:unit_test", bare=True)
    # Only dbt's own materializations build under another name first.
    statements = [next(build.out.glob("target/run/**/history.sql")).read_bytes() for build in (patched, plain)]
    assert [b"history__dbt_tmp" in statement for statement in statements] == [False, True]

    columns = "select table_name, table_type, column_name, data_type from information_schema.columns"
    columns += " join information_schema.tables using (table_name) order by all"
    pd.testing.assert_frame_equal(patched.query(columns), plain.query(columns))
    for table, keys in MARTS.items():
        found, expected = (build.query(f"from {table} order by {keys}") for build in (patched, plain))
        assert len(expected) > 0
        pd.testing.assert_frame_equal(found, expected, obj=table)
