import sys

import pytest
import yaml

from postgres.server import NO_SERVER
from train.build.workspace import Workspace, bundled_project
from train.errors import ShelfcastError
from train.jobs.database import try_database
from train.store.database.destination import Destination, destination_of, remember

FIRST, SECOND, THIRD = (f"postgresql://{NO_SERVER}/{name}" for name in ("first", "second", "third"))


def declare(workspace, **settings):
    (workspace.project / "dbt_project.yml").write_text(yaml.safe_dump({"vars": {"shelfcast": settings}}))


@pytest.fixture
def workspace(tmp_path):
    workspace = Workspace(tmp_path, tmp_path)
    workspace.runs.mkdir()
    declare(workspace)
    return workspace


def test_what_was_said_last_holds(workspace):
    def command(**flags):
        destination = destination_of(workspace, flags)
        remember(workspace, flags)
        return destination

    assert command() is None
    assert not list(workspace.runs.iterdir())
    declare(workspace, publish_url=FIRST)
    assert command() == Destination(FIRST, "shelfcast")
    assert command(publish_url=SECOND, publish_schema="bi") == command() == Destination(SECOND, "bi")
    declare(workspace, publish_url=THIRD)
    assert command() == Destination(THIRD, "bi")

    elsewhere = Workspace(workspace.out, bundled_project())
    assert destination_of(elsewhere, None) == Destination(THIRD, "bi")
    remember(elsewhere, None)
    declare(workspace)
    assert command() is None

    assert command(publish_url=FIRST)
    assert command(publish_url="") is command() is None


def test_a_missing_extra_and_a_bad_schema_stop_the_work_before_it_starts(workspace, monkeypatch):
    monkeypatch.setitem(sys.modules, "adbc_driver_postgresql.dbapi", None)
    with pytest.raises(ShelfcastError, match=r"shelfcast\[postgres\]"):
        try_database(workspace, {"publish_url": FIRST})
    with pytest.raises(ShelfcastError, match="up to 63 bytes"):
        try_database(workspace, {"publish_url": FIRST, "publish_schema": "é" * 32})
