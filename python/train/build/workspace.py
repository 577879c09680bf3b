"""Where the dbt project is, and where a run writes."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from train.build.build_note import BuildNote, notes_in
from train.build.profile import Profile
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
    flags: Profile = field(default_factory=Profile)
    """What --dbt-target and --profiles-dir name."""
    profile: Profile = field(default_factory=Profile)
    """What the job works on, as `jobs/dbt_target.py` has chosen."""

    @classmethod
    def here(cls, out: Path | None = None, compute: Compute | None = None, flags: Profile | None = None) -> "Workspace":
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
        return cls(out, folder if has_project else bundled_project(), compute or Compute(), flags or Profile())

    def configuration(self) -> dict[str, Any]:
        try:
            return dict(yaml.safe_load((self.project / "dbt_project.yml").read_bytes()))
        except (yaml.YAMLError, TypeError, ValueError) as error:
            raise self.unreadable(error) from None

    def declared_settings(self) -> dict[str, Any]:
        try:
            return dict((self.configuration().get("vars") or {}).get("shelfcast") or {})
        except (AttributeError, TypeError, ValueError) as error:
            raise self.unreadable(error) from None

    def unreadable(self, cause: Exception) -> ShelfcastError:
        return ShelfcastError(
            f"{self.project / 'dbt_project.yml'}: its vars cannot be read. Correct the YAML.\n{cause}"
        )

    @property
    def is_bundled(self) -> bool:
        return self.project == bundled_project()

    @property
    def is_host_project(self) -> bool:
        """Whether the project is somebody's own, with Shelfcast as one of its packages."""
        return not self.is_bundled and self.configuration().get("profile") != "shelfcast"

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

    def last_build(self) -> BuildNote:
        """The last build for the chosen target, or for any if none is chosen."""
        # A bare `dbt build` writes into the project, whatever folder the run is to write into.
        notes = notes_in(self.target, *([self.project / "target"] if self.is_host_project else []))
        chosen = [note for note in notes if note.target == self.profile.target]
        return next(iter(chosen if self.profile.target and chosen else notes), BuildNote())

    def built_database(self) -> tuple[Path, str]:
        """The database and schema that hold the marts."""
        note = self.last_build()
        return self.project / note.database if note.database else self.own_database, note.schema
