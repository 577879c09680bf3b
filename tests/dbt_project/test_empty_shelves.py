"""A stock column that shows an empty shelf, and runs of zeros that nothing explains."""

from datetime import date

import pytest

from importing import Shop, days, table
from running import dbt_build

pytestmark = pytest.mark.slow

DAYS = days(420, date(2023, 1, 2))


def rows():
    for n, day in enumerate(DAYS):
        yield day, "steady", 9, 50
        for item, empty in (("sold out", range(399, 420)), ("delisted", range(200, 420)), ("one day", [100])):
            yield day, item, *((0, 0) if n in empty else (9, 50))
        yield day, "half a week", *((0, 0) if 143 <= n <= 146 else (9, 50))
        yield day, "made to order", n % 2, 0
        yield day, "snapshot", n % 2, 12
        if not 300 < n < 315:
            yield day, "only sales", 9, 0 if n == 300 else 50
        yield day, "stopped", 20 * (n < 392), ""
        yield day, "stopped long ago", 20 * (n < 200), ""


@pytest.fixture(scope="module", params=["day", "week"])
def build(request, tmp_path_factory):
    shop = Shop(tmp_path_factory.mktemp("shelves"))
    settings = {"sales": shop.file("sales.csv", table("date,item,units,on_hand", rows())), "series": ["item"]}
    settings |= {"stock": "on_hand", "grain": request.param, "horizon": 2}
    return request.param, dbt_build(shop.folder / "out", "--select", "+input_notes", **settings)


UNKNOWN = {
    "day": {
        "sold out": list(range(399, 420)),
        "one day": [100],
        "half a week": [143, 144, 145, 146],
        "only sales": list(range(301, 315)),
    },
    "week": {"sold out": [57, 58, 59], "half a week": [20], "only sales": [43, 44]},
}


def test_only_the_periods_that_an_empty_shelf_cost_are_unknown(build):
    grain, finished = build
    unknown = finished.query("""
        select series_key, period - first_period as n from demand join series using (series_id), timeline
        where units is null order by n
    """)
    assert unknown.groupby("series_key")["n"].agg(list).to_dict() == UNKNOWN[grain]


def test_the_notes_count_them_and_name_what_stopped_lately(build):
    grain, finished = build
    counted, warning = finished.query("select message from input_notes order by is_warning")["message"]
    assert counted.startswith(f"Sold out: {sum(map(len, UNKNOWN[grain].values()))} period(s) of {len(UNKNOWN[grain])} ")
    assert warning.startswith("1 steady series")
    assert all(part in warning for part in (f'"stopped" (since {DAYS[392]})', "--stockout", "--end"))
