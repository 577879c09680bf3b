"""Bad input gets a message that names the place, the cause and the way out. What was published stays."""

import shutil

import pandas as pd
import pytest

from builds.in_process import Build, edit_file
from running import dbt_build, train


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("errors")


@pytest.fixture
def published(favorita_build, favorita_run, folder):
    """Always in the same folder, where dbt need not parse the project again."""
    shutil.rmtree(folder / "out" / "published", ignore_errors=True)
    favorita_run.copy_to(folder / "out")
    shutil.copytree(favorita_build.data, folder / "data", dirs_exist_ok=True)
    return Build(folder / "data", folder / "out")


def refusal(build, *arguments):
    def files():
        return {path.name: path.read_bytes() for path in build.workspace.published.glob("*.parquet")}

    before = files()
    message = train(*arguments, out=build.out, succeeds=False).stderr.partition("Error: ")[2]
    assert "forecasts.parquet" in before
    assert files() == before
    assert len(message.splitlines()) <= 3, message
    return message


def refused_run(build, *flags):
    return refusal(build, "run", "--dataset", "favorita", "--data", build.data, *flags)


def with_value(column, text):
    return lambda rows: rows.assign(**{column: rows[column].mask(rows.index == 40, text)})


def repeated(rows):
    return pd.concat([rows, rows[:1]])


BAD_FILES = {
    "missing column": ("train.csv", lambda rows: rows.drop(columns="unit_sales"), ['no column "unit_sales"']),
    "unreadable value": ("train.csv", with_value("unit_sales", "three"), ["line 42", "unit_sales", "three"]),
    "fraction in a key": ("train.csv", with_value("store_nbr", "1.5"), ['"store_nbr": "1.5" cannot be read as int']),
    "empty value": ("train.csv", with_value("store_nbr", ""), ['"store_nbr" has an empty value']),
    "repeated attribute key": ("stores.csv", repeated, ["store_nbr 1 is listed 2 times"]),
    "repeated sales row": ("train.csv", repeated, ["store_nbr", "2017-04-08", "2 times"]),
}


@pytest.mark.slow
@pytest.mark.parametrize(("name", "change", "words"), BAD_FILES.values(), ids=BAD_FILES)
def test_a_bad_file_is_named_with_its_fault(published, name, change, words):
    edit_file(published.data / name, change)
    message = refused_run(published)
    assert all(word in message for word in [name, *words]), message


@pytest.mark.slow
def test_a_missing_file_fails_the_build_and_its_marts_are_refused(published):
    (published.data / "items.csv").unlink()
    assert f"{published.data} has no items.csv" in refused_run(published)
    assert "the last build did not finish" in refusal(published)


@pytest.mark.slow
def test_too_little_history(published):
    published.edit("train.csv", lambda rows: rows[rows.date >= "2017-08-01"])
    assert "too little history: 15 periods up to 2017-08-15, and a horizon of 16 needs" in refused_run(published)


@pytest.mark.slow
def test_a_cutoff_that_is_no_date(published):
    message = refused_run(published, "--cutoff", "2017-02-30")
    assert 'cutoff "2017-02-30" is not a period of this data. Write it like 2017-08-15' in message


def test_an_unknown_setting_gets_a_suggestion(published):
    assert 'unknown setting "horizn". Did you mean "horizon"?' in refused_run(published, "--set", "horizn=7")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("cover=[7]", 'setting "cover" takes whole numbers'),
        ("order_model={target_transform: log}", 'unknown target_transform "log". Did you mean "log1p"?'),
    ],
)
def test_a_value_of_the_wrong_shape(published, setting, message):
    assert message in refused_run(published, "--set", setting)


def test_training_before_the_marts_are_built(published):
    published.workspace.own_database.unlink()
    message = refusal(published)
    assert "the marts are not built yet" in message
    assert "dbt build" in message


@pytest.mark.slow
def test_training_after_a_partial_build(published):
    with published.marts() as marts:
        same_settings = marts.settings.given
    dbt_build(published.out, "--select", "stg_favorita__demand", **same_settings)
    assert "is older than a model that it reads. Run `dbt build`" in refusal(published)


def test_a_question_mark_in_the_folder_is_refused(tmp_path):
    refused = train("run", out=tmp_path / "why?", succeeds=False)
    assert 'a path with a "?"' in refused.stderr
    assert not (tmp_path / "why?").exists()
