"""Holds each table of a build's baseline against the twin."""

import math
from functools import cached_property

from oracle.baseline.levels import Baseline
from oracle.baseline.shop import Shop

TABLES = [
    "stockouts",
    "special_days",
    "event_lifts",
    "bucket_demand",
    "steps",
    "seasons",
    "growth",
    "levels",
    "baseline",
]
# The tables hold 32-bit numbers. The slope of a line magnifies their rounding.
TOLERANCE = {"rel_tol": 2e-5, "abs_tol": 1e-5}


class Comparison:
    """Each method returns a table as built and as expected, both as {key: values}."""

    def __init__(self, warehouse, origin_step=1):
        self.warehouse, self.shop = warehouse, Shop(warehouse)
        self.twin, self.series = Baseline(self.shop), {series.key: series for series in self.shop.series}
        origins = [origin for (origin,) in warehouse.rows("select origin from origins order by 1 desc")]
        self.at_origins = f"where origin in {tuple(origins[:2] + origins[2::origin_step])}"
        self.period, self.origin = f"period - {self.shop.first}", f"origin - {self.shop.first}"
        self.bucket = f"bucket - {self.shop.first_bucket}"

    def differences(self, table):
        found, expected = getattr(self, table)()
        assert found, f"this build has no {table} to compare"
        return [
            f"{key}: {found.get(key)} for {expected.get(key)}"
            for key in sorted(found | expected)
            if key not in found or key not in expected or not all(map(agree, found[key], expected[key]))
        ]

    def read(self, table, keys, columns, condition=""):
        rows = self.warehouse.rows(f"""
            select series_key, {", ".join(keys)}, {columns}
            from {table} join (select series_id, series_key from series) using (series_id) {condition}
        """)
        return {row[: len(keys) + 1]: row[len(keys) + 1 :] for row in rows}

    def by_bucket(self, columns):
        return {
            (key, bucket): [column[bucket] for column in columns(series)]
            for key, series in self.series.items()
            if series.start <= self.shop.cutoff
            for bucket in range(self.shop.bucket[series.start], len(self.shop.buckets))
        }

    def stockouts(self):
        found = self.read("stockouts", [f"first_{self.period}"], f"last_{self.period}, known_share")
        return found, {(each.key, first): rest for each, runs in self.twin.stockouts.items() for first, *rest in runs}

    def special_days(self):
        rows = self.warehouse.rows(f"select place, {self.period}, lift from special_days")
        expected = {
            (place, day): [lifts[day]] for place, lifts in self.twin.day_lifts.items() for day in self.shop.periods
        }
        return {row[:2]: row[2:] for row in rows if row[1] in self.shop.periods}, expected

    def event_lifts(self):
        found = self.read("event_lifts", [self.period], "lift, lift_in_hindsight")
        return found, {
            (series.key, period): lifts[:, period]
            for series, lifts in self.twin.event_lifts.items()
            for period in self.shop.periods
            if (series.key, period) in found or not all(agree(1, lift) for lift in lifts[:, period])
        }

    def bucket_demand(self):
        return self.read("bucket_demand", [self.bucket], "units"), self.by_bucket(lambda each: [self.twin.demand[each]])

    def steps(self):
        found = self.read("steps", [self.bucket], "known_after - bucket, sharpness, size")
        return found, {
            (series.key, step.bucket): [step.known_after - step.bucket, step.sharpness, step.size]
            for series, steps in self.twin.steps.items()
            for step in steps
        }

    def seasons(self):
        def columns(series):
            season = self.twin.seasons[series]
            return season.own, season.group, season.own_weight, season.group_weight, season.season

        found = self.read("seasons", [self.bucket], "own_season, group_season, own_weight, group_weight, season")
        return found, self.by_bucket(columns)

    def growth(self):
        """A level reads the last whole bucket at each of its series' origins."""
        origins = self.read("series_origins", [self.origin], "1")
        read = {(key, self.shop.bucket[origin + 1] - 1) for key, origin in origins}
        found, expected = (
            self.read("growth", [self.bucket], "slope"),
            self.by_bucket(lambda each: [self.twin.growth[each]]),
        )
        return (
            {key: slope for key, slope in found.items() if key in read and abs(slope[0]) > 0},
            {key: slope for key, slope in expected.items() if key in read and abs(slope[0]) > 0},
        )

    @cached_property
    def expected_levels(self):
        wanted = self.read("series_origins", [self.origin], "1", self.at_origins)
        return {(key, origin): self.twin.level(self.series[key], origin) for key, origin in wanted}

    def levels(self):
        columns = "plain_level, growth_per_period, level_age, short_level, middle_level, long_level"
        return self.read("levels", [self.origin], columns, self.at_origins), {
            key: [level.plain, level.growth_per_period, level.age, *level.windows]
            for key, level in self.expected_levels.items()
        }

    def baseline(self):
        keys, columns = [self.origin, "horizon"], "level, season, weekday_lift, day_lift, event_lift, baseline"
        return self.read("baseline", keys, columns, self.at_origins), {
            (key, origin, horizon): list(
                self.twin.forecast(self.series[key], origin, horizon, self.expected_levels[key, origin]).values()
            )
            for key, origin, horizon in self.read("targets", keys, "1", self.at_origins)
        }


def agree(found, expected):
    return math.isnan(expected) if found is None else math.isclose(found, expected, **TOLERANCE)
