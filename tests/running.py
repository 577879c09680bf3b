"""Drives the product as its users do: real commands and real files."""

import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import chdir
from dataclasses import dataclass, replace
from pathlib import Path

import duckdb
from click.testing import CliRunner

from train.build.dbt import run_dbt
from train.cli import main

ROOT = Path(__file__).resolve().parents[1]
REAL_DATA = Path(os.environ.get("SHELFCAST_REAL_DATA", ROOT.parent / "shared" / "data"))
COMMANDS_THAT_BUILD = {"run", "predict", "backtest", "tune", "ablate"}


@dataclass
class Finished:
    out: Path
    status: int
    stdout: str
    stderr: str

    def published(self, table):
        return duckdb.connect().read_parquet(str(self.out / "published" / f"{table}.parquet")).df()

    def query(self, sql):
        """Reads the build database."""
        with duckdb.connect(self.out / "target" / "shelfcast.duckdb", read_only=True) as connection:
            return connection.sql(sql).df()

    def copy_to(self, folder):
        shutil.copytree(self.out, folder, symlinks=True, dirs_exist_ok=True)
        return replace(self, out=folder)


def train(*arguments, out, cwd=ROOT, succeeds=True, own_process=False):
    """`python -m train`. A command that starts no dbt runs in this process, where its libraries are loaded already."""
    arguments = [*map(str, arguments), "--out", str(out)]
    builds = arguments[0] in COMMANDS_THAT_BUILD and "--no-build" not in arguments
    status, stdout, stderr = (in_own_process if builds or own_process else in_this_process)(arguments, cwd)
    assert "Traceback" not in stderr, stderr
    assert (status == 0) == succeeds, stdout + stderr
    return Finished(Path(out), status, stdout, stderr)


def in_own_process(arguments, cwd):
    done = subprocess.run([sys.executable, "-m", "train", *arguments], cwd=cwd, capture_output=True, text=True)
    return done.returncode, done.stdout, done.stderr


def in_this_process(arguments, cwd):
    # A command installs its own handlers, which would otherwise outlive it.
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        with chdir(cwd):
            done = CliRunner().invoke(main, arguments, prog_name="python -m train", catch_exceptions=False)
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    return done.exit_code, done.stdout, done.stderr


def as_flags(**settings):
    return [part for name, value in settings.items() for part in ("--set", f"{name}={json.dumps(value, default=str)}")]


def dbt_build(out, *arguments, project=ROOT, succeeds=True, bare=False, **settings):
    """A whole `dbt build`, grain tests included, into the same place as `--out`.

    It starts dbt as `python -m train run` does, which takes half the time. With `bare`, it runs dbt's own command.
    """
    target = Path(out) / "target"
    target.mkdir(parents=True, exist_ok=True)
    variables = json.dumps({"import_dir": target / "imported", **settings}, default=str)
    arguments = ["build", *arguments, "--vars", variables, "--no-use-colors"]
    arguments += ["--target-path", str(target), "--log-path", str(target / "logs")]
    environment = {"SHELFCAST_DATABASE": str(target / "shelfcast.duckdb"), "SHELFCAST_SPARK_DIR": str(target / "spark")}
    if bare:
        command = [Path(sys.executable).with_name("dbt"), *arguments]
        done = subprocess.run(command, cwd=project, env=os.environ | environment, capture_output=True, text=True)
        status, output = done.returncode, done.stdout + done.stderr
    else:
        status, output = run_dbt([*arguments, "--no-write-json"], project, environment)
    assert (status == 0) == succeeds, output[-4000:]
    return Finished(Path(out), status, output, "")
