"""Turn a file, a folder or a glob into a list of files."""

import glob
from collections.abc import Iterable
from pathlib import Path

from train.errors import ShelfcastError

SUFFIXES = {".csv", ".tsv", ".txt", ".gz", ".parquet", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"}
# Hidden files, Excel's lock files and Spark's markers.
NOT_DATA = (".", "~$", "_SUCCESS", "_committed", "_started", "_metadata", "_common_metadata")


def find_files(sources: Iterable[str]) -> tuple[list[Path], list[Path]]:
    """The files to read, and those that a folder or glob holds but that are of no known type."""
    found: list[Path] = []
    passed_over: list[Path] = []
    for source in sources:
        path = Path(source).expanduser()
        if path.is_file():
            found.append(path.absolute())
            continue
        if path.is_dir():
            matches = [(match, match.relative_to(path).parts) for match in path.rglob("*")]
        else:
            names = glob.glob(str(path), recursive=True)  # noqa: PTH207 (Path.glob refuses absolute patterns)
            matches = [(Path(name), Path(name).parts[-1:]) for name in names]
        if not matches and not path.exists():
            raise ShelfcastError(f"{source}: no such file or folder. Check the path.")
        visible = sorted(
            match.absolute()
            for match, parts in matches
            if match.is_file() and not any(part.startswith(NOT_DATA) for part in parts)
        )
        readable = [match for match in visible if match.suffix.lower() in SUFFIXES]
        if not readable:
            raise ShelfcastError(f"{source}: holds no CSV, TSV, gzip, Excel or Parquet file. Check the path.")
        found += readable
        passed_over += [match for match in visible if match.suffix.lower() not in SUFFIXES]
    return list(dict.fromkeys(found)), passed_over
