"""`--supplier` and `--name`."""

from datetime import date, timedelta

import pytest

from importing import Shop, days, table
from running import as_flags, train


@pytest.mark.parametrize(
    ("named", "categories"),
    [
        ({}, ["title", "vendor"]),
        ({"supplier": "vendor", "name": "title"}, ["vendor", "kind"]),
        ({"supplier": "vendor", "attributes": ["kind"]}, ["kind"]),
    ],
)
def test_naming_them_adds_no_group_and_a_name_forms_none(tmp_path, named, categories):
    shop, items = Shop(tmp_path), range(12)
    described = table("item,title,vendor,kind", [(n, f"t{n % 4}", f"v{n % 3}", f"k{n % 2}") for n in items])
    sales = table("date,item,units", [(day, n, 1) for day in days(20) for n in items])
    shop.read(sales, attributes_file=shop.file("items.csv", described), **named)
    assert shop.summary.settings["categories"] == categories


@pytest.mark.slow
def test_predict_adds_them_without_changing_a_forecast_or_a_users_column(tmp_path):
    sales, items = tmp_path / "sales.csv", tmp_path / "items.csv"
    # Each item changes its vendor, which is a code, halfway.
    lines = [
        f"{date(2024, 1, 1) + timedelta(weeks=week)},00{item},{10 * item + week % 3},{item % 2 + week // 20 * 70}\n"
        for week in range(40)
        for item in range(1, 5)
    ]
    sales.write_text("date,name,units,vendor\n" + "".join(lines))
    items.write_text("name,Title,supplier\n" + "".join(f"00{item},Thing {item},own\n" for item in range(1, 5)))
    source = ["--sales", sales, "--series", "name", "--attributes-file", items, "--horizon", 2]
    first = train("run", *source, *as_flags(service_level=0.9, rounds=10), out=tmp_path / "out")
    before = first.published("forecasts").drop(columns="run_id")
    assert "attr_title" in set(first.published("feature_catalog").name)

    named = train("predict", "--supplier", "vendor", "--name", "title", out=first.out)
    assert named.published("forecasts").drop(columns="run_id").equals(before)
    assert "attr_title" not in set(named.published("feature_catalog").name)
    wanted = [[f"00{item}", str(70 + item % 2), f"Thing {item}"] for item in range(1, 5)]
    orders = named.published("orders")
    assert orders[["name", "supplier", "list_name"]].to_numpy().tolist() == wanted
    assert orders[["packs", "order_value", "sales_at_risk"]].isna().all(axis=None)
    assert sorted(named.published("series_labels").to_numpy().tolist()) == wanted
    summary = named.published("series_summary").sort_values("series_key")
    assert summary[["name", "supplier"]].to_numpy().tolist() == [[key, "own"] for key, *_ in wanted]
