import duckdb
import pyarrow.parquet as pq

from train.build.memory import limit_memory
from train.build.warehouse import Warehouse

WIDE_ROWS = f"select {', '.join(f'md5((range + {n})::varchar) as text_{n}' for n in range(8))} from range(130_000)"


def test_a_table_whose_usual_row_group_would_outgrow_the_limit_is_written(tmp_path):
    warehouse = Warehouse.__new__(Warehouse)
    warehouse.connection = duckdb.connect(config={"preserve_insertion_order": False, "threads": 4})
    warehouse.trainer_bytes = limit_memory(warehouse.connection, "60MB")

    warehouse.write_parquet(WIDE_ROWS, tmp_path / "wide.parquet")

    assert pq.read_metadata(tmp_path / "wide.parquet").num_rows == 130_000
    assert warehouse.rows("select current_setting('threads')") == [(1,)]
