"""The baseline finds the true mean of small shops that each have one thing going on.

A shop is described by day, and summed to each grain. One dbt build a grain serves them all.
"""

from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from builds import long_shop as long
from builds.in_process import Build, as_frame, forecast_of
from oracle.baseline.comparison import TABLES, Comparison
from oracle.shop import EPOCH

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("shops")]

DAYS = pd.date_range("2020-01-01", "2025-09-30")
USUAL = pd.Series(60.0, DAYS)
SEASONAL = USUAL * long.season(DAYS)
ALL_GRAINS = ["day", "week", "month"]
# The first day of the sales, the cutoff's first day, and the horizon.
SPANS = {
    "day": (long.FIRST_DAY, long.CUTOFF, long.HORIZON),
    "week": (date(2021, 1, 4), date(2025, 4, 7), 13),
    "month": (date(2020, 1, 1), date(2025, 3, 1), 6),
}
# Each kind of item comes this many times, and is judged by their sum.
COPIES = 4
MOON_MONTHS = [pd.Timestamp("2025-04-19") - pd.Timedelta(days=354 * years) for years in range(6)]
NEW_YEARS = pd.to_datetime(["2020-05-06", "2021-04-25", "2022-05-14", "2023-05-03", "2024-04-22", "2025-05-11"])


def between(first, last):
    return DAYS.isin(pd.date_range(first, last))


def days_from(starts, first, last):
    return DAYS.isin([start + pd.Timedelta(days=step) for start in starts for step in range(first, last + 1)])


def times(factor, days):
    return np.where(days, factor, 1)


def event(name, days, place=None):
    return pd.DataFrame({"date": DAYS[days], "name": name, "place": place})


FAR_BACK = event("Opening", DAYS.isin(DAYS[:1]))


@dataclass
class Shop:
    grain: str
    folder: Path
    build: Build = None

    def __post_init__(self):
        self.first, self.cutoff, self.horizon = SPANS[self.grain]
        self.cutoff, self.periods = pd.Timestamp(self.cutoff), DAYS.to_period(self.grain[0].upper()).start_time
        self.ahead = self.periods[self.periods > self.cutoff].unique()[: self.horizon]

    def sales(self, kinds, since=None, warmth=None):
        """The rows of each kind of item, which is its mean by day. Those named "north ..." sell in another town."""
        random, tables = np.random.default_rng(5), []
        warmth = pd.Series(random.normal(0, 1, len(DAYS)) if warmth is None else warmth, DAYS)
        for kind, means in kinds.items():
            rows = pd.DataFrame({"mean": means.groupby(self.periods).sum(min_count=1)})
            rows = rows.assign(warmth=warmth.groupby(self.periods).mean().round(2), kind=kind)
            rows = rows.loc[pd.Timestamp(since or self.first) : self.ahead[-1]].dropna().reset_index(names="date")
            for copy in range(COPIES):
                tables.append(rows.assign(item=f"{kind} {copy}", units=random.poisson(rows["mean"])))
        sales = pd.concat(tables, ignore_index=True)
        return sales.assign(
            town=np.where(sales.kind.str.startswith("north"), "north", "south"), promo=0, open=1.0, display="aisle"
        )

    def load(self, sales, *events):
        files = {"sales": str(self.folder / "sales.csv"), "events_file": str(self.folder / "events.csv")}
        sales.drop(columns=["mean", "kind"]).to_csv(files["sales"], index=False)
        events = pd.concat(events or [FAR_BACK])
        events.drop(columns="place" if self.grain == "day" else []).to_csv(files["events_file"], index=False)
        if self.build:
            self.build.reimported(**files)
            return
        settings = {
            "series": ["item"],
            "attributes": ["town"],
            "place": "town",
            "known": ["warmth"],
            "dataset": "sales",
        }
        settings |= {"grain": self.grain, "cutoff": str(self.cutoff.date()), "horizon": self.horizon}
        self.build = long.build_with_a_fold(self.folder / "out", files | settings)

    def query(self, sql):
        with self.build.marts() as marts:
            return marts.warehouse.table(sql).to_pandas()

    def assert_finds(self, sales, within=0.1):
        """In every period of the horizon, each kind's baseline is near its true mean."""
        found = self.query("""
            select series_key as item, label::timestamp as date, baseline
            from baseline join timeline on origin = cutoff join series using (series_id)
            join periods on period = origin + horizon
        """)
        assert len(found) == sales["item"].nunique() * self.horizon
        sums = found.merge(sales[sales.open > 0]).groupby(["kind", "date"])[["baseline", "mean"]].sum()
        errors = (sums.baseline / sums["mean"] - 1).abs()
        assert errors.max() < within, f"{errors.idxmax()}: {sums.loc[errors.idxmax()].round().to_dict()}"

    def check(self, kinds, *events, since=None, within=0.1):
        sales = self.sales(kinds, since)
        self.load(sales, *events)
        self.assert_finds(sales, within)


@pytest.fixture(scope="module")
def shop(request, tmp_path_factory, built):
    grain = request.param
    if grain not in built:
        shop = Shop(grain, tmp_path_factory.mktemp(grain))
        if grain == "day":
            shop.build = request.getfixturevalue("long_shop_with_a_fold").copy_to(shop.folder)
        else:
            sales, events = busy_shop(shop)
            shop.load(sales, *events)
        built[grain] = shop
    return built[grain]


@pytest.fixture(scope="module")
def built():
    return {}


def at(*grains):
    return pytest.mark.parametrize("shop", grains, indirect=True)


def busy_shop(shop):
    """Everything at once, with events that overlap, repeat, last for years or are yet to come."""
    moon_month, slump = days_from(MOON_MONTHS, 0, 29), between("2023-01-01", "2023-02-28")
    fair = days_from(pd.to_datetime(["2022-10-20", "2023-11-15", "2024-10-05"]), 0, 1)
    age = np.arange(len(DAYS))
    kinds = {
        "dates": SEASONAL * times(2, moon_month) * times(3, fair),
        "north lunch": USUAL * times(0.5, moon_month) * times(2, days_from(NEW_YEARS, -14, 0)),
        "growing": 20 + USUAL * age / 300,
        "stepped": USUAL * times(2, DAYS >= "2023-07-01") * times(0.6, DAYS >= "2024-12-01"),
        "sold out": SEASONAL * times(0, between("2024-07-01", "2024-09-30")),
        "slow": USUAL / 600,
        "dead": USUAL * (DAYS < "2022-06-01"),
        "new": USUAL.where(DAYS >= "2025-03-01"),
    }
    events = [event("Moon month", moon_month), event("Slump", slump), event("Fair", fair), event("Fair", fair, "south")]
    events += [
        event("New year", DAYS.isin(NEW_YEARS), "north"),
        event("Road works", between("2022-01-01", "2023-06-30")),
    ]
    events += [event("Games", between("2025-05-01", "2025-05-31")), event("May Day", DAYS.strftime("%m%d") == "0501")]
    if shop.grain != "day":
        events.append(event("Market", DAYS.isin(NEW_YEARS[:3]), "south"))
    return shop.sales({kind: means * times(0.5, slump) for kind, means in kinds.items()}), events


@at(*ALL_GRAINS)
def test_every_part_equals_the_oracles(shop):
    sales, events = busy_shop(shop)
    shop.load(sales, *events)
    tables = [table for table in TABLES if table != "special_days" or shop.grain == "day"]
    with shop.build.marts() as marts:
        comparison = Comparison(marts.warehouse, origin_step=3)
        assert {table: found[:3] for table in tables if (found := comparison.differences(table))} == {}
    assert np.isfinite(shop.query("select baseline from baseline").baseline).all()


@at(*ALL_GRAINS)
def test_demand_after_a_folds_origin_changes_nothing_at_that_origin(shop):
    sales, events = busy_shop(shop)
    # A series that starts after the origin would change the list of series, which the folds of one build share.
    sales, found = sales[sales.kind != "new"].copy(), []
    events.append(event("Fair", DAYS == "2025-02-25"))
    origin = shop.periods.unique()[shop.periods.unique().get_loc(shop.cutoff) - shop.horizon]
    later = sales.date > origin
    for units in (sales.units[later], np.random.default_rng(0).choice([0, 0, 1, 3], later.sum()) * sales.units[later]):
        sales.loc[later, "units"] = units
        shop.load(sales, *events)
        found.append(
            shop.query(f"from baseline where origin <= (select cutoff - {shop.horizon} from timeline) order by all")
        )
    assert found[0].growth.max() > 1
    pd.testing.assert_frame_equal(*found, rtol=1e-6)


@at(*ALL_GRAINS)
def test_a_month_that_moves_lifts_some_items_and_lowers_others(shop):
    month = days_from(MOON_MONTHS, 0, 29)
    kinds = {"dates": USUAL * times(2, month), "lunch": USUAL * times(0.4, month), "soap": USUAL}
    shop.check(kinds, event("Moon month", month))


@at("week", "month")
def test_a_holiday_that_moves_takes_its_run_up_along(shop):
    gifts = USUAL * times(2, days_from(NEW_YEARS, -14, -1))
    shop.check({"gifts": gifts, "sweets": gifts}, event("New year", DAYS.isin(NEW_YEARS)), within=0.15)


@at("week")
def test_an_event_in_the_first_weeks_is_not_held_against_the_time_before_them(shop):
    month = days_from(MOON_MONTHS[:3], 0, 29)
    shop.check(
        {"dates": USUAL * times(2, month), "figs": USUAL * times(2, month)},
        event("Moon month", month),
        since="2023-05-08",
    )


@at("week")
def test_an_event_that_fills_all_history_is_the_ordinary(shop):
    since = shop.cutoff - pd.Timedelta(weeks=40)
    shop.check({"soap": USUAL, "salt": USUAL}, event("Roadworks", between(since, shop.cutoff)), since=since)
    assert not shop.query("select bool_or(is_unteachable) as any_row from baseline").any_row[0]


@at("week")
def test_an_item_keeps_its_own_lift_where_another_town_has_the_event_later(shop):
    south, north = days_from(MOON_MONTHS, 0, 20), days_from(MOON_MONTHS, 28, 48)
    kinds = {"toys": USUAL * times(2, south), "lunch": USUAL * times(0.5, south), "north soap": USUAL}
    shop.check(kinds, event("School holidays", south, "south"), event("School holidays", north, "north"))


@at("day")
def test_a_peak_at_the_end_of_the_month_falls_on_a_leap_day(shop):
    sales = shop.sales({"bread": USUAL * times(2, DAYS.is_month_end), "milk": USUAL * times(2, DAYS.is_month_end)})
    shop.load(sales)
    shop.build.rebuilt(cutoff=(date(2024, 2, 18) - EPOCH).days)
    shop.assert_finds(sales)


@at(*ALL_GRAINS)
@pytest.mark.parametrize(
    ("first", "last", "left"),
    [("2024-04-01", "2024-06-30", 0.4), ("2025-02-01", "2025-09-30", 0.4), ("2025-01-01", "2025-02-28", 0)],
    ids=["last year", "still going on", "a closure that has just ended"],
)
def test_a_named_slump_lasts_as_long_as_its_name(shop, first, last, left):
    slump = between(first, last)
    kinds = {"ice": SEASONAL * times(left, slump), "soap": USUAL * times(left, slump)}
    shop.check(kinds, event("Lockdown", slump), within=0.12)


@at(*ALL_GRAINS)
def test_last_years_stock_out_is_no_season(shop):
    gap = between("2024-04-01", "2024-06-30" if shop.grain == "month" else "2024-05-19")
    shop.check(
        {"sold out": USUAL * times(0, gap), "soap": USUAL},
        since="2023-01-02" if shop.grain != "month" else "2023-01-01",
    )


@at("day")
def test_closed_sundays_do_not_hide_a_stock_out(shop):
    is_open = DAYS.day_of_week < 6
    kinds = {"sold out": USUAL * is_open * times(0, between("2024-04-01", "2024-05-19"))}
    sales = shop.sales(kinds | dict.fromkeys(["soap", "salt", "rice"], USUAL * is_open), since="2023-01-02")
    sales["open"] = (sales.date.dt.day_of_week < 6).astype(float)
    shop.load(sales)
    shop.assert_finds(sales)


@at("day", "week")
def test_a_step_of_eight_weeks_ago_is_the_new_level(shop):
    since_step = DAYS >= "2025-02-17"
    kinds = {"halved": USUAL * times(0.5, since_step), "doubled": USUAL * times(2, since_step), "soap": USUAL}
    shop.check(kinds)


@at(*ALL_GRAINS)
def test_last_years_step_does_not_come_again_on_its_anniversary(shop):
    doubled = USUAL * times(2, between("2024-04-22" if shop.grain == "day" else "2024-06-01", DAYS[-1]))
    shop.check({"bread": doubled, "milk": doubled}, since="2022-08-01")


@at(*ALL_GRAINS)
def test_straight_growth_goes_on_in_a_straight_line(shop):
    opening = pd.Timestamp("2023-05-01" if shop.grain == "month" else "2024-07-01")
    growing = USUAL * (1 + (DAYS - opening).days / 200).to_numpy().clip(0)
    shop.check({"bread": growing, "milk": growing}, since=opening)


@at("week")
def test_a_seasonal_known_column_does_not_count_the_season_twice(shop):
    spells = np.random.default_rng(2).normal(0, 2, len(DAYS)).repeat(7)[2 : len(DAYS) + 2]
    warmth = 10 + 30 * (long.season(DAYS) - 1) + spells
    ice = USUAL * (1 + 0.04 * (warmth - 10))
    sales = shop.sales(dict.fromkeys(["ice", "cones", "soda"], ice), warmth=warmth)
    shop.load(sales)
    with shop.build.marts() as marts:
        forecast = as_frame(marts, forecast_of(marts)).units.groupby(level=1).sum()
    truth = sales.groupby("date")["mean"].sum()[shop.ahead]
    assert list(forecast) == pytest.approx(list(truth), rel=0.08)
    seen = shop.query(
        "select plan_warmth as warmth, month(label) as month from feature_rows join periods using (period)"
    )
    assert seen.groupby("month").warmth.mean().std() < 1.5, "the column itself swings by 9 either way"


@at("day")
def test_one_more_day_of_sales_changes_few_seasons_and_lifts(shop):
    sales, events = busy_shop(shop)
    shop.load(sales, *events)
    cutoff, found = (long.CUTOFF - EPOCH).days, []
    for origin in range(cutoff - 7, cutoff + 1):
        shop.build.rebuilt(cutoff=origin)
        parts = "select series_id, origin + horizon as period, season, special_day_lift from baseline"
        found.append(shop.query(f"{parts} where origin = {origin}").set_index(["series_id", "period"]))
    changes = pd.concat([(after - before).dropna().abs() for before, after in pairwise(found)])
    assert len(changes) > 1000
    assert ((changes > 0.02).mean() < 0.05).all()
