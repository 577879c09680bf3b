"""pandas stores a Period in Parquet as a count of periods since 1970, with its frequency in the metadata."""

import json
import re
from datetime import datetime, timedelta

import pyarrow as pa

from train.files.spellings import MONTHS, WEEKDAYS

EPOCH = datetime(1970, 1, 1)
SECONDS = {"D": 86400, "h": 3600, "H": 3600, "min": 60, "T": 60, "s": 1, "S": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
MONTHS_IN = {"M": 1, "Q": 3, "Y": 12, "A": 12}


def frequency(column: pa.Field) -> str | None:
    # Arrow makes a type of the metadata if pandas has been imported.
    if getattr(column.type, "extension_name", None) == "pandas.period":
        return column.type.freq
    metadata = column.metadata or {}
    if metadata.get(b"ARROW:extension:name") == b"pandas.period":
        return json.loads(metadata[b"ARROW:extension:metadata"])["freq"]
    return None


def first_moment(freq: str, count: int) -> str:
    """A frequency that is not known comes back as text, and so is refused as a date."""
    unit, _, anchor = re.sub(r"^\d+", "", freq).partition("-")
    if unit in SECONDS:
        return str(EPOCH + timedelta(seconds=count * SECONDS[unit]))
    if unit == "B":
        weeks, weekday = divmod(count + 3, 5)
        return str(EPOCH + timedelta(7 * weeks + weekday - 3))
    if unit == "W":
        first_weekday = ([day[:3] for day in WEEKDAYS].index(anchor.lower() or "sun") + 1) % 7
        return str(EPOCH + timedelta(7 * count - 10 + first_weekday))
    if unit in MONTHS_IN:
        last_month = [names[:3] for names in MONTHS].index(anchor.lower() or "dec") + 1
        years, month = divmod(count * MONTHS_IN[unit] + last_month - 12, 12)
        return f"{1970 + years}-{month + 1:02}-01"
    return f"period {count} of {freq}"
