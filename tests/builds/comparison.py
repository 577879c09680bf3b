"""Compares a build's marts with the oracle, at its first, middle and last two origins."""

import math
from types import SimpleNamespace

from oracle.rows import expected_row
from oracle.sources import read_shop

BESIDE_FEATURES = ["actual", "weight", "seasonal_naive", "moving_average", "is_open"]
BASELINE_FAMILIES = {"steadiness", "seasons", "special_days"}


def plain_settings(marts):
    return SimpleNamespace(**marts.settings.resolved)


def agree(found, expected):
    if found is None or expected is None or isinstance(expected, str):
        return found == expected
    return math.isclose(found, expected, rel_tol=1e-4, abs_tol=2e-5)


def varying_families(build):
    with build.marts() as marts:
        counts = ", ".join(f"count(distinct {feature.name})" for feature in marts.features)
        (distinct,) = marts.warehouse.rows(f"select {counts} from feature_rows where horizon = 1")
        return {feature.family for feature, count in zip(marts.features, distinct, strict=True) if count > 1}


def check_against_oracle(build, except_for=(), families=None, without_series=()):
    """With `families`, it compares their features alone. The robust objective's level has no twin, and needs that."""
    with build.marts() as marts:
        warehouse, settings = marts.warehouse, plain_settings(marts)
        names = [f.name for f in marts.features if f.name not in except_for and (not families or f.family in families)]
        names += [] if families else BESIDE_FEATURES
        settings.families = families or settings.families
        shop = read_shop(build.data, settings, warehouse.cutoff)
        origins = [origin for (origin,) in warehouse.rows("select origin from origins order by 1")]
        origins = {origins[0], origins[len(origins) // 2], *origins[-2:]}
        rows = warehouse.rows(f"""
            select series_key, origin, horizon, {", ".join(f"feature_rows.{name}" for name in names)}
            from feature_rows join series using (series_id) where origin in {tuple(origins)}
        """)

    assert sorted(row[:3] for row in rows) == sorted(
        (" | ".join(key), origin, horizon)
        for key, series in shop.series.items()
        for origin in origins
        for horizon in range(1, shop.last_horizon + 1)
        if not series.listed or origin + horizon in series.listed
    )
    differences = {}
    for key, origin, horizon, *values in (row for row in rows if row[0] not in without_series):
        expected = expected_row(shop, shop.series[tuple(key.split(" | "))], origin, horizon)
        assert not set(names) - set(expected), "add these features to tests/oracle"
        for name, value in zip(names, values, strict=True):
            if not agree(value, expected[name]):
                differences[name] = f"{value} for {expected[name]} at {key}, origin {origin}, horizon {horizon}"
    assert not differences, "\n".join(f"{name}: {example}" for name, example in differences.items())
