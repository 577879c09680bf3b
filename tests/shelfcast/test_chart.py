"""Which series a plot sums, and where its range comes from."""

import pyarrow as pa
import pytest

from shelfcast.chart import forecast_figure
from shelfcast.errors import ShelfcastError

SERIES = [("1", "<b>a", 3.0), ("1", "b", 3.0), ("1", "c", None), ("2", "b", 3.0), ("2", "c", None)]
HISTORY = pa.Table.from_pylist(
    [
        {"series_key": f"{store} | {item}", "store": store, "item": item, "aisle": aisle, "period": period} | figures
        for store, item, aisle in SERIES
        for period, figures in [
            (1, {"is_forecast": False, "actual": 9, "forecast": None, "p97_5": None, "p2_5": None}),
            (2, {"is_forecast": True, "actual": None, "forecast": 10, "p97_5": 15, "p2_5": 5}),
        ]
    ]
)
GROUPS = [("total", "all", 40, 60), ("store", "1", 22, 38), ("aisle", "3.0", 23, 37), ("aisle", "(none)", 13, 27)]
TOTALS = pa.Table.from_pylist(
    [
        {"attribute": attribute, "value": value, "span": span, "first_period": 2, "p97_5": high, "p2_5": low}
        for attribute, value, low, high in GROUPS
        for span in ("period", "horizon")
    ]
)


@pytest.mark.parametrize(
    ("picks", "sales_low_high_and_forecast"),
    [
        ({}, [45, 40, 60, 50]),
        ({"store": 1}, [27, 22, 38, 30]),
        ({"Aisle": 3}, [27, 23, 37, 30]),
        ({"aisle": None}, [18, 13, 27, 20]),
        ({"item": "c", "aisle": None}, [18, 13, 27, 20]),
        ({"store": 2, "item": "b"}, [9, 5, 15, 10]),
        ({"store": 1, "aisle": 3}, [18, 20]),
    ],
)
def test_a_sum_has_a_range_only_if_totals_has_one(picks, sales_low_high_and_forecast):
    figure = forecast_figure(HISTORY, TOTALS, picks)
    assert [units for line in figure.data for units in line.y] == sales_low_high_and_forecast
    assert ("no range" in (figure.layout.title.subtitle.text or "")) == (len(figure.data) == 2)


def test_a_name_stays_text():
    assert forecast_figure(HISTORY, TOTALS, {"item": "<b>a"}).layout.title.text == "item &lt;b&gt;a"


@pytest.mark.parametrize(
    ("picks", "message"),
    [
        ({"shop": 1}, "Choose from: series_key, store, item, aisle"),
        ({"store": 3}, "such as: 1, 2"),
        ({"store": 2, "item": "<b>a"}, "no forecast series has store 2"),
    ],
)
def test_a_wrong_pick_is_named(picks, message):
    with pytest.raises(ShelfcastError, match=message):
        forecast_figure(HISTORY, TOTALS, picks)
