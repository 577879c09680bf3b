"""Keeps dbt from reusing a parse that was made under other settings.

The settings come from macros, and decide which models are enabled. After an edit of a macro, dbt parses again only the
enabled models that it knows to call it. It does not know of a macro that is found by name, such as `till_settings`, and
it sees an `env_var` there only in the first model that asks for the settings.
"""

import hashlib
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from train.build.workspace import Workspace

ENV_VAR = re.compile(r"""env_var\(\s*['"](\w+)""")


def forget_stale_parse(workspace: Workspace, environment: Mapping[str, str]) -> None:
    """Deletes dbt's saved parse if a macro has changed since, or an environment variable that a macro reads."""
    record, digest = workspace.target / "parsed_macros.sha256", macros_digest(workspace.project, environment)
    if not record.is_file() or record.read_bytes() != digest:
        (workspace.target / "partial_parse.msgpack").unlink(missing_ok=True)
        record.write_bytes(digest)


def macros_digest(project: Path, environment: Mapping[str, str]) -> bytes:
    packages = project / str(configuration(project).get("packages-install-path", "dbt_packages"))
    digest = hashlib.sha256()
    for folder in [project, *sorted(path.parent for path in packages.glob("*/dbt_project.yml"))]:
        for path in macro_files(folder):
            text = path.read_text(encoding="utf-8", errors="replace")
            digest.update(repr((text, [environment.get(name) for name in ENV_VAR.findall(text)])).encode())
    return digest.hexdigest().encode()


def macro_files(project: Path) -> list[Path]:
    folders = configuration(project).get("macro-paths")
    folders = folders if isinstance(folders, list) else ["macros"]
    return sorted(path for folder in folders for path in (project / str(folder)).rglob("*.sql") if path.is_file())


def configuration(project: Path) -> dict[str, Any]:
    """Empty if it cannot be read, which dbt goes on to report."""
    try:
        return dict(yaml.safe_load((project / "dbt_project.yml").read_bytes()))
    except (yaml.YAMLError, TypeError, ValueError):
        return {}
