import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from train.sql import parquet


def test_a_path_is_never_a_pattern(tmp_path):
    names = ["shop1", "shop[1]", "shop?", "shop*", "**", "[!a]", "it's", "horizon=14"]
    for name in names:
        (tmp_path / name).mkdir()
        with (tmp_path / name / "table.parquet").open("wb") as file:
            pq.write_table(pa.table({"folder": [name]}), file)
    for name in names:
        assert duckdb.sql(f"from {parquet(tmp_path / name / 'table.parquet')}").fetchall() == [(name,)]
