"""The functions with a database at both ends."""

import tempfile

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import shelfcast
from shelfcast.input_types import InputTypes
from shelfcast.process import finished_job
from train.intake.sources import import_sources
from train.postgres.passwords import without_passwords

DAYS = pd.date_range("2024-01-01", periods=90)
SALES = pa.table({"date": DAYS.repeat(2).date, "item": ["a", "b"] * 90, "units": [10, 20] * 90})


def files_with(secret, folder):
    return [path for path in folder.rglob("*") if path.is_file() and secret in path.read_bytes()]


def test_tables_come_in_and_go_out_and_the_password_reaches_no_file(database, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    database.load("sales", SALES)
    options = {
        "sales": "table:sales",
        "attributes_file": "query:select distinct item, upper(item) as kind from sales",
        "series": "item",
        "horizon": 7,
        "source_url": database.url(),
        "publish_url": database.url(),
    }
    # The job's temporary folder is gone by the time that `forecast` returns.
    with finished_job("run", options, tmp_path / "shop") as job:
        assert job.scratch.parent == tmp_path and not files_with(b"s3cr3t", tmp_path)
    published = "select kind, avg(forecast) from shelfcast.forecast_details group by 1 order by 1"
    assert dict(database.rows(published)) == pytest.approx({"A": 10, "B": 20}, rel=0.05)

    database.execute("insert into sales values ('2024-03-31', 'a', 10), ('2024-03-31', 'b', 20)")
    fresh = shelfcast.predict(out=tmp_path / "shop", source_url=database.url())
    assert fresh.to_pandas().target_period.min() == pd.Timestamp("2024-04-01")
    assert database.rows("select distinct run_id from shelfcast.forecasts") == [(fresh.run_id,)]
    assert "s3cr3t" not in capsys.readouterr().err and not files_with(b"s3cr3t", tmp_path)


def test_keys_keep_the_types_of_their_columns(database, tmp_path):
    keys = {"store": pa.array([7, None] * 90, pa.int16()), "online": [True, False] * 90, "code": ["007", "7"] * 90}
    database.load("sales", pa.table({"date": SALES["date"], "units": SALES["units"], **keys}))
    settings = {"sales": "table:sales", "date": "date", "series": list(keys), "import_dir": tmp_path}
    import_sources(without_passwords(settings | {"source_url": database.url()}), tmp_path)
    rows = pq.read_table(tmp_path / "sales.parquet").sort_by([("date", "ascending"), ("units", "ascending")])
    restored = InputTypes.of(settings).restored(rows.append_column("series_key", rows["code"]))
    assert restored.select(list(keys)).columns == pa.table(keys).columns


def test_a_refused_login_is_a_database_fault_without_the_password(database):
    with pytest.raises(shelfcast.DatabaseFault, match="password authentication failed") as raised:
        shelfcast.forecast("table:sales", source_url=database.url(password="wr0ng"))
    assert "wr0ng" not in str(raised.value)
