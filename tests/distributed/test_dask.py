"""Training and prediction on Dask workers."""

import json
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pytest

from benchmarks import held_back
from running import ROOT, Finished, train

pytestmark = pytest.mark.dask
pytest.importorskip("dask.distributed")
psutil = pytest.importorskip("psutil")

# LightGBM's workers listen on every interface, so they get a network that has only loopback.
ON_LOOPBACK = ["unshare", "--map-root-user", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
WITH_SCHEDULER = """
import distributed, subprocess, sys
from train.distributed.cluster import local_cluster
with local_cluster(distributed, 2) as cluster:
    sys.exit(subprocess.call([*sys.argv[1:], "--scheduler", cluster.scheduler_address]))
"""
FEW_MODELS = {"horizons": [1, 2], "rounds": 40, "cover": 2}
PLAIN = {"objective": "poisson", "patience": 20}


@pytest.fixture(scope="module")
def loopback():
    if not shutil.which("unshare") or subprocess.run([*ON_LOOPBACK, "true"], capture_output=True).returncode:
        pytest.skip("needs a network namespace")


@contextmanager
def started(*arguments, out, within=()):
    command = [*ON_LOOPBACK, *within, sys.executable, "-m", "train", *map(str, arguments), "--out", out]
    with psutil.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            with suppress(psutil.NoSuchProcess):
                for ours in [*process.children(recursive=True), process]:
                    ours.kill()


def finish(process, out):
    stdout, stderr = process.communicate(timeout=900)
    assert "Traceback" not in stderr, stderr
    return Finished(out, process.returncode, stdout, stderr)


def on_two_workers(out):
    with started("--workers", 2, "--json", out=out) as process:
        return finish(process, out)


def with_settings(run, folder, **changes):
    """A copy of a run, with other settings for the trainer and no new build."""
    with duckdb.connect(run.copy_to(folder).out / "target" / "shelfcast.duckdb") as connection:
        for name, value in changes.items():
            connection.execute("update settings set value = ? where name = ?", [json.dumps(value), name])
    return folder


def holdout_error(run):
    holdout = run.published("holdout_forecasts")
    return np.sqrt(np.mean((holdout.forecast - holdout.actual) ** 2))


@pytest.fixture(scope="module")
def both(loopback, sample_run, tmp_path_factory):
    """One machine's run and a cluster's, by plain boosting."""
    settings = FEW_MODELS | PLAIN | {"strategies": ["direct", "pooled", "recursive"], "service_level": 0.8}
    alone, shared = (with_settings(sample_run, tmp_path_factory.mktemp("dask"), **settings) for _ in range(2))
    shared = on_two_workers(shared)
    assert shared.status == 0, shared.stderr
    return train(out=alone), shared


def test_the_default_fits_each_fold_on_a_worker_and_forecasts_as_one_machine_does(loopback, sample_run, tmp_path):
    shared = on_two_workers(sample_run.copy_to(tmp_path).out)
    assert shared.status == 0 and "Using 2 Dask workers" in shared.stderr, shared.stderr
    for table in ("forecasts", "holdout_forecasts"):
        found, expected = (run.published(table).drop(columns="run_id") for run in (shared, sample_run))
        pd.testing.assert_frame_equal(found, expected, rtol=1e-6)
    (run_id,) = set(shared.published("forecasts").run_id)
    assert "[tree_learner: serial]" in (tmp_path / "runs" / run_id / "models" / "pooled.txt").read_text()


def test_the_tables_are_those_of_one_machine(both):
    for table in ("forecasts", "holdout_forecasts", "orders", "holdout_scores"):
        alone, shared = (run.published(table) for run in both)
        assert list(shared) == list(alone) and len(shared) == len(alone), table
    alone, shared = (run.published("forecasts") for run in both)
    assert shared[["series_key", "target_period"]].equals(alone[["series_key", "target_period"]])
    assert np.abs(shared.forecast - alone.forecast).sum() < 0.1 * alone.forecast.sum()
    assert (shared.p10 <= shared.p90).all()
    assert holdout_error(both[1]) == pytest.approx(holdout_error(both[0]), rel=0.1)


def test_the_models_are_grown_together_and_saved_alike(both):
    alone, shared = (both_run.out / "runs" / both_run.published("forecasts").run_id[0] / "models" for both_run in both)
    assert {path.name for path in shared.iterdir()} == {path.name for path in alone.iterdir()}
    model = (shared / "pooled.txt").read_text()
    assert "[tree_learner: data]" in model and "127.0.0.1" not in model
    assert len(both[1].published("learning_curves"))


def test_nothing_is_left_on_disk_or_in_the_output(both):
    assert not (both[1].out / "target" / "partitions").exists()
    assert json.loads(both[1].stdout)["ok"]


@pytest.mark.slow
def test_the_error_on_the_favorita_slice_is_within_one_percent(loopback, real_data, tmp_path):
    data = real_data / "favorita"
    alone = train("run", "--dataset", "favorita", "--data", data, "--cutoff", "2016-07-14", out=tmp_path / "alone")
    shared = on_two_workers(alone.copy_to(tmp_path / "shared").out)
    assert shared.status == 0, shared.stderr
    errors = [held_back.favorita(data, run.out / "published")["nwrmsle"] for run in (shared, alone)]
    print("NWRMSLE on two workers and on one machine:", errors)
    assert errors[0] == pytest.approx(errors[1], rel=0.01)


def test_a_running_cluster_fits_two_stages_with_a_loss_of_our_own(loopback, sample_run, tmp_path):
    settings = FEW_MODELS | {"strategies": ["pooled"], "objective": "asymmetric", "asymmetry": 0.8, "two_stage": True}
    alone = train(out=with_settings(sample_run, tmp_path / "alone", **settings))
    out = with_settings(sample_run, tmp_path / "shared", **settings)
    with started(out=out, within=[sys.executable, "-c", WITH_SCHEDULER]) as process:
        shared = finish(process, out)
    assert shared.status == 0 and "Using 2 Dask workers" in shared.stderr, shared.stderr
    totals = [run.published("forecasts").forecast.sum() for run in (shared, alone)]
    assert totals[0] == pytest.approx(totals[1], rel=0.03)


def test_a_worker_lost_in_training_is_an_error_and_publishes_nothing(loopback, sample_run, tmp_path):
    out = with_settings(sample_run, tmp_path, **FEW_MODELS | PLAIN | {"rounds": 1_000_000, "patience": 0})
    with started("--workers", 2, out=out) as process:
        while not (workers := linked_workers(process)):
            assert process.poll() is None, process.stderr.read()
            time.sleep(0.5)
        workers[0].kill()
        failed = finish(process, out)
    assert failed.status != 0
    assert "Dask worker" in failed.stderr and "Nothing was published" in failed.stderr
    assert failed.published("forecasts").equals(sample_run.published("forecasts"))


def linked_workers(process):
    """The workers, once LightGBM has connected them: its listener closes, and the link that it accepted stays."""
    try:
        workers = [child for child in process.children() if "--multiprocessing-fork" in child.cmdline()]
    except psutil.NoSuchProcess:
        return []  # A library's short-lived child ended between the two calls.
    # Ports are the last four digits. State 0A is listening, and 01 is established.
    sockets = [line.split()[1:4] for line in Path(f"/proc/{process.pid}/net/tcp").read_text().splitlines()[1:]]
    listening = {local[-4:] for local, _, state in sockets if state == "0A"}
    links = [state for local, remote, state in sockets if not {local[-4:], remote[-4:]} & listening]
    return workers if "01" in links else []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "--workers", "2", "--scheduler", "tcp://127.0.0.1:8786"], "name one cluster"),
        (["run", "--scheduler", ""], "--scheduler is empty"),
        (["--workers", "2", "run"], "after the command"),
    ],
)
def test_flags_that_make_no_sense_are_refused(arguments, message, tmp_path):
    assert message in train(*arguments, out=tmp_path, succeeds=False).stderr


def test_a_strategy_that_needs_one_machine_is_refused(sample_run, tmp_path):
    out = with_settings(sample_run, tmp_path, strategies=["stack"])
    assert 'strategy "stack" cannot run on Dask' in train("--workers", 2, out=out, succeeds=False).stderr


def test_a_scheduler_that_does_not_answer_is_named(loopback, sample_run, tmp_path, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "1s")
    with started("--scheduler", "tcp://127.0.0.1:8786", out=sample_run.copy_to(tmp_path).out) as process:
        assert "no Dask scheduler answers at tcp://127.0.0.1:8786" in finish(process, tmp_path).stderr
