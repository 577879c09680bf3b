"""A window that reaches past the history that its model reads stops the build."""

import math
import re
import shutil
from functools import cache
from itertools import product
from types import SimpleNamespace

import duckdb
import jinja2
import pytest

from benchmarks.generate import dmc2020
from builds.layouts import EVERYTHING
from builds.resolving import Refused, project_macros, refuse, resolved
from running import ROOT, as_flags, dbt_build, train
from train.build.macros import give_back, returning
from train.build.warehouse import open_warehouse

COMPETITIONS = ("bimbo", "dmc2020", "favorita", "m5")
TABLES = ("history", "group_history", "plans_by_period", "long_run")
IN_TIME = "partition by series_id order by period"
SETTINGS = resolved(memory=50, features=["lags"], objective="poisson", level_window=7, weekday_weeks=[4])
HELD = SETTINGS["lookback"]


@cache
def reach_macros():
    environment, macros = jinja2.Environment(extensions=["jinja2.ext.do", "jinja2.ext.loopcontrols"]), {}
    environment.globals |= {
        "shelfcast": macros,
        "return": give_back,
        "modules": SimpleNamespace(re=re),
        "exceptions": SimpleNamespace(raise_compiler_error=refuse),
        "run_query": lambda sql: duckdb.sql(sql).fetchall(),
    }
    folder = ROOT / "dbt_project" / "macros"
    for path in [*folder.glob("reach/*.sql"), folder / "refuse.sql"]:
        module = environment.from_string(path.read_text(encoding="utf-8")).module
        macros |= {name: returning(macro) for name, macro in vars(module).items() if callable(macro)}
    return SimpleNamespace(**macros)


def check(sql, settings=SETTINGS, tables=None, name="features_mine"):
    macros = reach_macros()
    steps = macros.sql_steps(sql, tables or {})
    macros.check_steps(name, steps, macros.history_limits(settings, name))


def model(column, source="history", rest=""):
    return f"with rows_read as (select * from {source}) select series_id, {column} as mine from rows_read {rest}"


# Each column with the number of periods that it reaches back.
REACHES = {
    f"lag(units) over ({IN_TIME})": 1,
    f"lag(units, 7) over ({IN_TIME})": 7,
    f'LAG( coalesce("units", 0) , 2 * (3 + 4), 0 )\n OVER ( {IN_TIME} ) -- lag(units, 999)\n': 14,
    f"lag(units, 5 ignore nulls) over ({IN_TIME})": 5,
    f"lead(units, -6) over ({IN_TIME})": 6,
    f"lead(units, 6) over ({IN_TIME} desc)": 6,
    f"avg(units) over ({IN_TIME} desc rows between current row and 9 following)": 9,
    f"avg(units) over ({IN_TIME} rows 27 preceding)": 27,
    f"units / avg(units) filter (where promo > 0) over ({IN_TIME} range between 20 preceding and 3 preceding)": 20,
    "avg(units) over (partition by series_id, period % 7 order by period rows 3 preceding)": 21,
    "avg(units) over (partition by series_id, period % 7 order by period range 20 preceding)": 20,
    "avg(units) over (partition by series_id, period % 7 order by period // 7 range 3 preceding)": 21,
    "lag(units, 2) over in_time": 2,
    "sum(units) over (in_time rows 11 preceding)": 11,
}


@pytest.mark.parametrize(("column", "reach"), REACHES.items())
def test_a_window_may_reach_the_first_row_that_its_filter_keeps_and_no_further(column, reach):
    named = f"window in_time as ({IN_TIME})"
    check(model(column, f"history where lead_in <= {reach}", named))
    with pytest.raises(Refused, match=f'features_mine, column "mine".* reaches {reach} .*lead_in <= {reach}`'):
        check(model(column, f"history where lead_in < {reach}", named))


@pytest.mark.parametrize(
    ("source", "held", "way_out"),
    [
        ("history", HELD, '"memory"'),
        ("history where lead_in < 1000", HELD, '"memory"'),
        ("(select * from history where lead_in < 4) as few", 3, "lead_in"),
        ("history left join plans_by_period using (series_id, period)", HELD, '"memory"'),
        ("history where is_origin", 0, "a step before"),
        ("group_history", HELD, '"memory"'),
        ("group_history where period > (select min(origins.origin) - 28 from origins)", 27, "first origin"),
        ("plans_by_period", 8, "over history"),
        ("long_run", 0, "over history"),
    ],
)
def test_each_table_and_filter_has_its_limit_and_its_way_out(source, held, way_out):
    check(model(f"lag(units, {held}) over ({IN_TIME})", source))
    with pytest.raises(Refused, match=f"reaches {held + 1} .* only {held} .*{way_out}"):
        check(model(f"lag(units, {held + 1}) over ({IN_TIME})", source))


def test_a_window_over_a_window_reaches_as_far_as_both():
    means = f"(select *, avg(units) over ({IN_TIME} rows 20 preceding) as mean from history where lead_in < 28)"
    doubled = f"(select *, 2 * mean as doubled from {means})"
    check(model(f"lag(doubled, 7) over ({IN_TIME})", doubled))
    check(model(f"lag(units, 27) over ({IN_TIME})", doubled))
    with pytest.raises(Refused, match="reaches 28 "):
        check(model(f"lag(doubled, 8) over ({IN_TIME})", doubled))


@pytest.mark.parametrize("window", [f"{IN_TIME} rows unbounded preceding", IN_TIME, "partition by series_id"])
def test_a_window_without_a_start_is_refused(window):
    with pytest.raises(Refused, match="no start"):
        check(model(f"max(units) over ({window})"))


@pytest.mark.parametrize(
    "sql",
    [
        model(
            f"so_far - lag(so_far, 7) over ({IN_TIME})",
            f"(select *, sum(units) over ({IN_TIME}) as so_far from history)",
        ),
        model("units / sum(units) over (partition by period)"),
        model(f"lag(units, 7) over ({IN_TIME})", rest="qualify units > 0 and is_origin"),
        model(f"lead(promo, 999) over ({IN_TIME})", "plans_by_period"),
        model("lag(label, 999) over (order by period)", "periods"),
    ],
)
def test_windows_that_are_right_pass(sql):
    check(sql)


@cache
def family_template(name):
    text = (ROOT / "dbt_project" / "models" / "features" / f"features_{name}.sql").read_text(encoding="utf-8")
    return jinja2.Environment(extensions=["jinja2.ext.do"]).from_string(text)


def family_sql(name, settings):
    """What dbt compiles, as far as windows go."""
    return family_template(name).render(
        settings=lambda: settings,
        family=lambda *_, **__: settings,
        ref=lambda package, model: model,
        whole_weeks=lambda periods: math.ceil(periods / settings["cycle"]) * settings["cycle"],
        pairs=lambda first, second: list(product(first, second)),
        texts_and_numbers=lambda *_: (["plan_text"], ["plan_number"]),
        joins_as_written=dict,
        **dict.fromkeys(
            ["config", "literal", "slug", "prefixed", "grouping_number", "attribute_columns_of"], lambda *_, **__: ""
        ),
    )


def check_families(**given):
    settings = resolved(**given)
    for name in settings["families"]:
        check(family_sql(name, settings), settings, name=f"features_{name}")


SOURCES = [{"dataset": name} for name in ("sample", *COMPETITIONS)]
SOURCES += [
    {"dataset": name, "recipe": recipe}
    for name in COMPETITIONS
    for recipe in project_macros(ROOT)[0][f"{name}_settings"]({}).get("recipes", {})
]
SOURCES += [{"dataset": "m5", "grain": grain} for grain in ("week", "month", "quarter", "number")]
SOURCES += [{"dataset": "m5", "metric": "rmsle", "forecast_rows": rows} for rows in ("all", "listed")]
SHORT = {"memory": 2, "level_window": 2, "weekday_weeks": [1], "objective": "poisson", "horizon": 2}


@pytest.mark.parametrize("source", SOURCES, ids=lambda source: "-".join(source.values()))
def test_none_of_our_families_is_refused(source):
    check_families(**source)
    check_families(**source, features=EVERYTHING["features"], target_lags=[3, 10])


@pytest.mark.parametrize("name", EVERYTHING["features"])
def test_each_family_asks_for_the_history_that_it_needs(name):
    check_families(dataset="m5", features=[name], target_lags=[3], **SHORT)


def test_a_window_that_is_read_a_year_back_has_only_the_history_before_that():
    settings = resolved(dataset="m5", features=["last_year"])
    longer = settings | {"level_window": 2 * settings["level_window"]}
    with pytest.raises(Refused, match='"memory" to 364 more than'):
        check(family_sql("last_year", longer), settings, name="features_last_year")


def test_the_models_of_a_real_build_are_read_to_the_period(build):
    with open_warehouse(build.workspace) as warehouse:
        settings, models = warehouse.settings.resolved, warehouse.models
    tables = {models[name].relation: name for name in TABLES if name in models}
    for name in ("features_lags", "features_rolling"):
        sql = models[name].compiled_sql
        check(sql, settings, tables)
        with pytest.raises(Refused, match="lead_in"):
            check(sql.replace("lead_in < ", "lead_in < 0 * "), settings, tables)


@pytest.mark.slow
def test_every_command_that_builds_refuses_and_the_way_out_works(tmp_path):
    shutil.copytree(ROOT / "dbt_project", tmp_path / "dbt_project")
    for name in ("profiles.yml", "dbt_project.yml"):
        shutil.copy(ROOT / name, tmp_path)
    dmc2020.write(tmp_path / "data", series=20, periods=120)
    lags = tmp_path / "dbt_project" / "models" / "features" / "features_lags.sql"
    column = f"        lag(units, 7) over ({IN_TIME}) as week_before,\n"
    too_far = lags.read_text().replace("        is_origin\n", f"{column}        is_origin\n")
    settings = {"dataset": "dmc2020", "data_dir": str(tmp_path / "data"), "features": ["lags"], "lags": [1, 2, 3]}
    flags = as_flags(**settings)
    here = {"out": tmp_path / "out", "cwd": tmp_path}
    message = 'features_lags, column "week_before": its window reaches 7 periods back'

    lags.write_text(re.sub("where lead_in < .*", "where lead_in <= 7", too_far))
    train("run", *flags, "--set", "rounds=5", **here)
    lags.write_text(too_far)
    assert message in train("run", *flags, **here, succeeds=False).stderr
    assert message in train("predict", **here, succeeds=False).stderr
    assert message in dbt_build(here["out"], project=tmp_path, bare=True, succeeds=False, **settings).stdout
    assert "did not finish" in train(**here, succeeds=False).stderr
