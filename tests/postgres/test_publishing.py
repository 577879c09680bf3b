"""The commands, on a run of the sample."""

import json

import pytest
import sqlalchemy

from postgres.server import PASSWORD
from running import ROOT, train
from train.sql import literal

LIVE = "select distinct run_id from shelfcast.forecasts union select run_id from shelfcast.runs where is_live"


@pytest.fixture
def published(sample_run, database, tmp_path, monkeypatch):
    monkeypatch.delenv("PGPASSWORD", raising=False)
    sample_run.copy_to(tmp_path)
    return train("runs", "publish", "--publish-url", database.url(), out=tmp_path)


def database_finding(out):
    checks = json.loads(train("check", "--json", "--max-age", "0", out=out, succeeds=False).stdout)["checks"]
    return next(finding for finding in checks if finding["name"] == "database")


def test_a_read_only_role_lists_everything_and_runs_the_manuals_queries(published, database):
    role = f"bi_{database.name}"
    manual = (ROOT / "docs" / "bi.md").read_text()
    grants = (
        manual.partition("```pgsql")[2].partition("```")[0].replace("dashboards", role).replace("forecaster", "owner")
    )
    database.execute(*grants.replace("'...'", literal(PASSWORD)).split(";")[:-1])
    train("explain", "--top", "1", out=published.out)

    engine = sqlalchemy.create_engine(database.url(user=role).replace("postgresql:", "postgresql+psycopg:"))
    inspector = sqlalchemy.inspect(engine)
    files = {path.stem for path in (published.out / "published").glob("*.parquet")}
    assert set(inspector.get_table_names()) == files | {"_shelfcast_tables"}
    assert "explanations" in files
    with engine.connect() as connection:
        for table in files:
            columns, rows = inspector.get_columns(table), published.published(table)
            assert [column["name"] for column in columns] == list(rows.columns)
            assert inspector.get_table_comment(table)["text"]
            assert [column["name"] for column in columns if not column["comment"]] == []
            assert connection.exec_driver_sql(f"select count(*) from {table}").scalar() == len(rows)
        total = connection.exec_driver_sql("select sum(forecast) from forecasts").scalar()
        assert total == pytest.approx(published.published("forecasts").forecast.sum())
        queries = [block.partition("```")[0] for block in manual.split("```sql")[1:]]
        assert queries
        assert [query for query in queries if not connection.exec_driver_sql(query).fetchall()] == []
        with pytest.raises(sqlalchemy.exc.ProgrammingError, match="permission denied"):
            connection.exec_driver_sql("delete from forecasts")
    engine.dispose()


def test_a_night_without_the_database_is_kept_published_later_and_rolled_back(published, database):
    out, ((first,),) = published.out, database.rows(LIVE)
    (out / "report.html").unlink()
    database.server.stop()
    try:
        night = train("predict", "--publish-url", database.url(), out=out, succeeds=False)
        unreachable = database_finding(out)
    finally:
        database.server.start()
    (second,) = set(night.published("forecasts").run_id)
    assert night.status == 9
    assert night.stderr.index("Warning: postgresql://") < night.stderr.index("Forecasting from")
    assert f"Run {second} is live" in night.stderr
    assert f"python -m train runs publish --out {out}" in night.stderr
    assert (out / "report.html").is_file()
    assert unreachable["passed"] is False
    assert database.rows(LIVE) == [(first,)] != [(second,)]
    assert "is behind" in database_finding(out)["message"]

    without_password = train("runs", "publish", out=out, succeeds=False, own_process=True)
    assert without_password.status == 9
    assert "PGPASSWORD" in without_password.stderr
    train("runs", "publish", out=out)
    assert database.rows(LIVE) == [(second,)]
    assert database_finding(out)["passed"]

    train("runs", "publish", first, out=out)
    assert database.rows(LIVE) == [(first,)]
    train("runs", "prune", "--keep", "0", out=out)
    assert database.rows("select run_id from shelfcast.runs") == [(first,)]

    # This much of the password is the same in a URL.
    secret = PASSWORD.split()[0]
    assert secret not in night.stdout + night.stderr + published.stdout + published.stderr
    assert [path for path in out.rglob("*") if path.is_file() and secret.encode() in path.read_bytes()] == []
