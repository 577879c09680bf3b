"""Turn a file, a folder or a glob into a list of files."""

import glob
from collections.abc import Iterable
from pathlib import Path

from train.errors import ShelfcastError
from train.postgres.snapshot import Relation

# What rows are read from. Either has a `name` for messages.
Source = Path | Relation

SUFFIXES = {".csv", ".tsv", ".txt", ".gz", ".parquet", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"}
# Hidden files, Excel's lock files, and the markers and unfinished work of Spark and Hive.
NOT_DATA = (
    *(".", "~$", "__MACOSX", "_SUCCESS", "_committed", "_started", "_metadata", "_common_metadata"),
    *("_temporary", "_tmp.", "_spark_metadata", "_impala_insert_staging"),
)
# These keep deleted and replaced rows in their files, and only their log says which count.
TABLE_LOGS = {"_delta_log": "a Delta", ".hoodie": "a Hudi", "metadata/*.metadata.json": "an Iceberg"}


def find_files(sources: Iterable[str]) -> tuple[list[Path], list[Path]]:
    """The files to read, and those that a folder or glob holds but that are of no known type."""
    found: list[Path] = []
    passed_over: list[Path] = []
    for source in sources:
        path = Path(source).expanduser().absolute()
        if path.is_file():
            found.append(path)
            continue
        # As much of the path as exists is a name, whatever characters it holds.
        root = next(folder for folder in (path, *path.parents) if folder.exists())
        if path == root:
            matches = [match.relative_to(root) for match in root.rglob("*")]
        else:
            names = glob.glob(str(path.relative_to(root)), root_dir=root, recursive=True)  # noqa: PTH207 (`**` finds files)
            matches = list(map(Path, names))
        if not matches and path != root:
            or_table = "" if path.suffix else ", or write table:NAME for a table of --source-url"
            raise ShelfcastError(f"{source}: no such file or folder. Check the path{or_table}.")
        wanted = (root / match for match in matches if not any(part.startswith(NOT_DATA) for part in match.parts))
        visible = sorted(filter(Path.is_file, wanted))
        readable = [match for match in visible if match.suffix.lower() in SUFFIXES]
        if not readable:
            raise ShelfcastError(f"{source}: holds no CSV, TSV, gzip, Excel or Parquet file. Check the path.")
        _refuse_logged_tables(readable)
        found += readable
        passed_over += [match for match in visible if match.suffix.lower() not in SUFFIXES]
    return list(dict.fromkeys(found)), passed_over


def _refuse_logged_tables(files: list[Path]) -> None:
    for folder in sorted({folder for file in files if file.suffix == ".parquet" for folder in file.parents}):
        for log, kind in TABLE_LOGS.items():
            if any(folder.glob(log)):
                raise ShelfcastError(
                    f"{folder}: this is {kind} table, whose files also hold deleted and replaced rows. "
                    "Export it as plain Parquet, or read it in a dbt model and name that in the setting sales_model."
                )
