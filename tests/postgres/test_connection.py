import pytest

from postgres.server import PASSWORD
from train.errors import DatabaseFault, ShelfcastError
from train.postgres.connection import connected
from train.postgres.passwords import secret_parameters, without_password


@pytest.mark.parametrize(
    ("given", "safe", "secret"),
    [
        ("postgresql://me:hush@db:5432/shop", "postgresql://me@db:5432/shop", "password=hush"),
        (
            "postgres://me:hu@s:h#@db/shop?sslmode=require",
            "postgresql://me@db/shop?sslmode=require",
            "password=hu%40s%3Ah%23",
        ),
        ("postgresql+psycopg://me@corp:hu%2Fsh@[::1]:1/a", "postgresql://me%40corp@[::1]:1/a", "password=hu%2Fsh"),
        ("postgresql://db/b?password=hush&user=me", "postgresql://db/b?user=me", "password=hush"),
        ("postgresql:///c", "postgresql:///c", ""),
    ],
)
def test_a_password_leaves_its_url(given, safe, secret):
    assert without_password(given, "source_url") == safe
    assert secret_parameters(safe) == secret


@pytest.mark.parametrize(
    "given",
    [
        "host=db password=hush",
        "mysql://me:hush@db/shop",
        "postgresql://me:hush/more@db/shop",
        "postgresql://me:12?hush@db/shop",
        "postgresql://me:hush/shop",
        "postgresql://db/shop?password=a&hush",
    ],
)
def test_a_url_that_could_be_misread_is_refused_without_being_repeated(given):
    with pytest.raises(ShelfcastError, match="--source-url") as refusal:
        without_password(given, "source_url")
    assert "hush" not in refusal.value.message


def fault_of(url, query="select 1"):
    with pytest.raises(DatabaseFault) as fault, connected(without_password(url, "source_url"), "Try again.") as db:
        db.cursor().execute(query)
    return fault.value.message


def test_faults_name_the_database_and_the_cause_but_no_password(database):
    safe = database.url(password=None)
    assert (
        fault_of(database.url(), "select * from nothing") == f'{safe}: relation "nothing" does not exist.\nTry again.'
    )
    for url in (database.url(password="s3cr3t"), database.url() + "?colour=red", database.url() + "%zz"):
        assert "s3cr3t" not in fault_of(url)
    assert "PGPASSWORD" in fault_of(database.url(password="s3cr3t"))


def test_the_usual_variable_gives_the_password(database, monkeypatch):
    monkeypatch.setenv("PGPASSWORD", PASSWORD)
    with connected(database.url(password=None), "") as db, db.cursor() as cursor:
        assert cursor.execute("select current_user::text").fetchall() == [("owner",)]
