"""Whatever stops a run, readers see one whole run and the next one succeeds."""

import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import duckdb
import pytest
from filelock import FileLock

from builds.shop import as_json, published_files, seen_by, whole_run
from running import ROOT, train
from train.build.workspace import Workspace
from train.errors import explained
from train.jobs.forecast import run_forecast
from train.store.runs import settled_runs

PATIENCE_SECONDS = 300


@contextmanager
def started(*arguments, out, **options):
    command = [sys.executable, "-m", "train", *arguments, "--json", "--out", str(out)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=ROOT, start_new_session=True, **pipes, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition, pause=0.001):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(pause)


def appears(folder, pattern):
    """A condition that holds once a new path matches."""

    def matches():
        # A folder may be deleted while it is searched.
        with suppress(FileNotFoundError):
            return {path.resolve() for path in folder.glob(pattern)}
        return set()

    before = matches()
    return lambda: matches() - before


def statuses(out):
    return [run.status for run in settled_runs(Workspace.here(out))]


def train_again(out):
    run, _ = run_forecast(Workspace.here(out), None)
    assert whole_run(out) == run.run_id


def is_free(database):
    try:
        duckdb.connect(database).close()
    except duckdb.IOException:
        return False
    return True


def test_a_kill_at_any_moment_leaves_one_whole_run(trained):
    out = trained.out
    moments = [
        "runs/*/run.json",
        "runs/*/forecasts.parquet",
        "published/.snapshots/*/runs.parquet",
        "published/.current/snapshot.json",
    ]
    for moment in moments:
        before, has_come = whole_run(out), appears(out, moment)
        with started(out=out) as process:
            wait_until(has_come)
            process.kill()
        last = settled_runs(Workspace.here(out))[-1]
        assert (last.status, whole_run(out)) in (("killed", before), ("succeeded", last.run_id))
        assert last.status == "succeeded" or [path.name for path in last.folder.iterdir()] == ["run.json"]
    assert statuses(out)[1] == "killed" and statuses(out)[-1] == "succeeded"
    train_again(out)
    assert len(list((out / "published" / ".snapshots").iterdir())) == 2


def test_dbt_dies_with_a_killed_run_and_the_next_run_succeeds(predicted):
    out, before = predicted.out, published_files(predicted.out)
    database = out / "target" / "shelfcast.duckdb"
    shutil.rmtree(out / "target" / "run")
    has_started, is_building = appears(out, "runs/*/run.json"), appears(out, "target/run/**/demand.sql")
    with started("predict", out=out) as process:
        wait_until(has_started)
        # This waits a second for the run's lock. Any later, the build could end in that time.
        assert statuses(out)[-1] == "running"
        wait_until(is_building, pause=0.02)
        process.kill()
    wait_until(lambda: is_free(database), pause=0.05)
    assert not list(out.glob("target/run/**/feature_rows.sql"))
    assert published_files(out) == before
    assert "killed" in train("check", "--max-age", 100000, out=out, succeeds=False).stdout
    assert "did not finish" in train(out=out, succeeds=False).stderr
    assert as_json("predict", out=out)["run"]["run_id"] == whole_run(out)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_is_recorded_without_a_traceback(trained, stop):
    before, has_started = published_files(trained.out), appears(trained.out, "runs/*/run.json")
    # A shell that starts the tests in the background has told them to ignore Ctrl-C.
    with started(out=trained.out, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        wait_until(has_started)
        assert process.stderr.readline().startswith("Training")
        os.killpg(process.pid, stop)
        stdout, stderr = process.communicate()
    assert process.returncode == json.loads(stdout)["exit_code"] == 128 + stop
    assert "Traceback" not in stderr
    assert statuses(trained.out)[-1] == "interrupted"
    assert published_files(trained.out) == before


def test_a_full_disk_is_explained(trained):
    for room in (0, 20_000, 200_000):

        def fill_disk(room=room):
            resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

        with started(out=trained.out, preexec_fn=fill_disk) as process:
            stdout, stderr = process.communicate()
        assert process.returncode == 6 and "Traceback" not in stderr, stderr
        assert "free space" in json.loads(stdout)["error"]
        whole_run(trained.out)
    train_again(trained.out)


def test_a_failed_dbt_test_publishes_nothing(predicted, project):
    (project / "dbt_project" / "tests" / "no_big_sales.sql").write_text("from {{ ref('demand') }} where units > 50")
    before = published_files(predicted.out)
    result = as_json("predict", out=predicted.out, cwd=project, succeeds=False)
    assert result["exit_code"] == 1 and "no_big_sales" in result["error"]
    assert published_files(predicted.out) == before
    assert settled_runs(Workspace.here(predicted.out))[-1].error == result["error"]


def test_a_second_run_and_a_held_database_are_busy(trained):
    rival = {"out": trained.out, "succeeds": False, "own_process": True}
    with FileLock(trained.out / "runs" / ".lock"):
        result = as_json(**rival)
        assert train("import", "--sales", ROOT / "data" / "sales.csv", **rival).status == 3
    assert result["exit_code"] == 3 and "another run" in result["error"]
    assert statuses(trained.out) == ["succeeded"]
    with duckdb.connect(trained.out / "target" / "shelfcast.duckdb", read_only=True):
        assert as_json(**rival)["exit_code"] == 3


@pytest.mark.parametrize("record", ["runs/*/run.json", "published/.current/snapshot.json"])
def test_newer_state_is_refused_and_left_alone(trained, record):
    (path,) = trained.out.glob(record)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format_version": 99}))
    before = set(trained.out.rglob("*"))
    result = as_json("predict", out=trained.out, succeeds=False)
    assert result["exit_code"] == 7 and "Upgrade" in result["error"]
    assert set(trained.out.rglob("*")) == before


def test_an_open_connection_neither_blocks_a_run_nor_misses_it(trained):
    with duckdb.connect(trained.out / "published" / "forecasts.duckdb") as dashboard:
        seen = {seen_by(dashboard)}
        with started(out=trained.out) as process:
            while process.poll() is None:
                seen |= {run_id for (run_id,) in dashboard.sql("select distinct run_id from forecasts").fetchall()}
                time.sleep(0.05)
            run_id = json.loads(process.stdout.read())["run"]["run_id"]
        assert seen_by(dashboard) == run_id
        assert len(seen | {run_id}) == 2


def test_usage_errors_come_as_json_too(tmp_path):
    result = as_json("predict", "--no-such-flag", out=tmp_path, succeeds=False)
    assert (result["ok"], result["exit_code"]) == (False, 2)


def test_libraries_errors_are_explained_and_bugs_are_not():
    import lightgbm
    import numpy as np

    def raised(action):
        with pytest.raises(Exception) as caught:
            action()
        return explained(caught.value)

    small = duckdb.connect(config={"memory_limit": "2MB", "temp_directory": ""})
    assert raised(lambda: small.execute("select list(range) from range(50000000)")).exit_code == 6
    assert raised(lambda: small.execute("from read_parquet('/no/such.parquet')")).exit_code == 6
    leaves = raised(lambda: lightgbm.train({"num_leaves": 1}, lightgbm.Dataset(np.eye(9), np.ones(9))))
    assert leaves.exit_code == 1 and "num_leaves" in leaves.message
    assert raised(lambda: small.execute("select nonsense")) is None
