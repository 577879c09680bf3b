"""What a case of `speed` works with: its data, its output folder, and today's code beside the release's."""

import io
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from zipfile import ZipFile

import click

from benchmarks import held_back
from benchmarks.measure import Measurement, measure

ROOT = Path(__file__).resolve().parents[1]
PEERS = [str(ROOT / ".venv-peers" / "bin" / "python"), "-m"]
RELEASE = "4f4a300"
Results = Iterator[tuple[str, Measurement, float | None]]


@dataclass(frozen=True)
class Bench:
    data: Path
    out: Path
    real: Path | None
    with_release: bool

    def extract(self, name: str) -> Path:
        if not (self.real and (self.real / name).is_dir()):
            raise click.UsageError(f"this case needs real data: pass --real DIR, where DIR has a folder {name}.")
        return self.real / name

    def generated(self, layout: ModuleType, series: int, periods: int) -> Path:
        folder = self.data / f"{name_of(layout)}-{series}x{periods}"
        if not folder.is_dir():
            draft = folder.with_suffix(".draft")
            layout.write(draft, series, periods)
            draft.rename(folder)
        return folder

    def clear(self) -> None:
        shutil.rmtree(self.out, ignore_errors=True)

    def default_run(self, layout: ModuleType, data: Path, *flags: str) -> Measurement:
        self.clear()
        return self.train("run", "--dataset", name_of(layout), "--data", str(data), *flags)

    def train(self, *arguments: str, code: Path = ROOT) -> Measurement:
        """`python -m` looks in its own folder first, so that folder chooses the version."""
        return measure([sys.executable, "-m", "train", *arguments, "--out", str(self.out)], code / "python")

    def error(self, data: Path) -> float:
        return held_back.favorita(data, self.out / "published")["nwrmsle"]

    def versions(self) -> Iterator[tuple[str, Path]]:
        """Today's code and then, if asked for, the release's, each starting from an empty folder."""
        self.clear()
        yield "today", ROOT
        if self.with_release:
            self.clear()
            yield "release", self.release()

    def release(self) -> Path:
        release = self.data / RELEASE
        if not release.is_dir():
            command = ["git", "archive", "--format=zip", RELEASE]
            archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
            with ZipFile(io.BytesIO(archive)) as files:
                files.extractall(release)
        return release


def name_of(layout: ModuleType) -> str:
    return layout.__name__.rpartition(".")[2]
