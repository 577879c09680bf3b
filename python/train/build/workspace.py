"""Where the dbt project is, and where a run writes."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from train.errors import ShelfcastError

PACKAGE = Path(__file__).resolve().parents[1]


def bundled_project() -> Path:
    """Shelfcast's own dbt project: inside the package when installed from a wheel, else the checkout."""
    installed = PACKAGE / "project"
    return installed if installed.is_dir() else PACKAGE.parents[1]


@dataclass(frozen=True)
class Compute:
    """Where a job's work is done, if not in DuckDB and in this process."""

    engine: str | None = None
    workers: int | None = None
    scheduler: str | None = None


@dataclass(frozen=True)
class Workspace:
    out: Path
    project: Path
    compute: Compute = Compute()

    @classmethod
    def here(cls, out: Path | None = None, compute: Compute | None = None) -> "Workspace":
        """The dbt project in the current folder if it uses Shelfcast, and otherwise the bundled one."""
        folder = Path.cwd()
        files = [folder / name for name in ("dbt_project.yml", "packages.yml", "dependencies.yml")]
        names_us = any(path.is_file() and b"shelfcast" in path.read_bytes() for path in files)
        has_project = files[0].is_file() and (names_us or (folder / "dbt_packages" / "shelfcast").is_dir())
        out = (out or folder).resolve()
        # The first part is left out, because a drive on Windows may start with \\?\.
        if any("?" in part for part in out.parts[1:]):
            raise ShelfcastError(
                f'{out}: DuckDB cannot keep a database under a path with a "?" in it. '
                "Rename that folder, or choose another with --out."
            )
        return cls(out, folder if has_project else bundled_project(), compute or Compute())

    def declared_settings(self) -> dict[str, Any]:
        path = self.project / "dbt_project.yml"
        try:
            return dict((yaml.safe_load(path.read_bytes()).get("vars") or {}).get("shelfcast") or {})
        except (yaml.YAMLError, AttributeError, TypeError, ValueError) as error:
            raise ShelfcastError(f"{path}: its vars cannot be read. Correct the YAML.\n{error}") from None

    @property
    def is_host_project(self) -> bool:
        """Whether the project is somebody's own, with Shelfcast as one of its packages."""
        return yaml.safe_load((self.project / "dbt_project.yml").read_bytes()).get("profile") != "shelfcast"

    @property
    def target(self) -> Path:
        """What dbt writes. All of it can be built again."""
        return self.out / "target"

    @property
    def spark(self) -> Path:
        return self.target / "spark"

    @property
    def runs(self) -> Path:
        return self.out / "runs"

    @property
    def published(self) -> Path:
        return self.out / "published"

    @property
    def report(self) -> Path:
        return self.out / "report.html"

    @property
    def own_database(self) -> Path:
        return self.target / "shelfcast.duckdb"

    def built_database(self) -> tuple[Path, str]:
        """The database and schema that hold the marts. A host project's build leaves a note of its own."""
        note = self.target / "shelfcast.json"
        if not note.is_file():
            return self.own_database, "main"
        location = json.loads(note.read_text(encoding="utf-8"))
        return self.project / location["database"], location["schema"]
