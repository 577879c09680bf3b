"""Which of the user's known columns a feature is made from."""

from collections.abc import Collection
from typing import Any


def known_name(settings: dict[str, Any], family: str, feature: str, taken: Collection[str]) -> str | None:
    """The user's own name for that column, marked if it is taken. A feature of another family has none."""
    names = settings.get("known_columns", {}) if family == "known" else {}
    columns = [column for column in names if f"{feature}_".startswith(f"{column}_")]
    name = names[max(columns, key=len)] if columns else None
    return f"{name} (known)" if name in taken else name
