"""Which of a dbt profile's targets holds the marts, and where its profiles.yml lies."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Profile:
    """What is None is left to dbt."""

    target: str | None = None
    folder: Path | None = None

    @classmethod
    def of_build(cls, resolved: dict[str, Any]) -> "Profile":
        """The one that a build recorded among its settings, with its folder only if that is still there."""
        folder = Path(resolved["profiles_dir"]) if resolved.get("profiles_dir") else None
        return cls(resolved.get("dbt_target"), folder if folder and (folder / "profiles.yml").is_file() else None)

    def over(self, weaker: "Profile") -> "Profile":
        return Profile(self.target or weaker.target, self.folder or weaker.folder)

    @property
    def arguments(self) -> list[str]:
        """As dbt spells them."""
        target = ["--target", self.target] if self.target else []
        return target + (["--profiles-dir", str(self.folder)] if self.folder else [])


def dbt_variable(name: str) -> str | None:
    """dbt reads each of its variables under two names."""
    return os.environ.get(f"DBT_ENGINE_{name}") or os.environ.get(f"DBT_{name}") or None
