"""The marts against the oracle."""

import math
from types import SimpleNamespace

from engine.conftest import EVERYTHING
from oracle.rows import AT_ORIGIN, AT_TARGET, expected_row
from oracle.sources import read_shop

BESIDE_FEATURES = ["actual", "weight", "seasonal_naive", "moving_average", "is_open"]


def agree(found, expected):
    if found is None or expected is None or isinstance(expected, str):
        return found == expected
    return math.isclose(found, expected, rel_tol=1e-4, abs_tol=2e-5)


def check_against_oracle(build):
    with build.marts() as marts:
        warehouse, names = marts.warehouse, [feature.name for feature in marts.features] + BESIDE_FEATURES
        shop = read_shop(build.data, SimpleNamespace(**marts.settings.resolved), warehouse.cutoff)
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
    for key, origin, horizon, *values in rows:
        expected = expected_row(shop, shop.series[tuple(key.split(" | "))], origin, horizon)
        assert not set(names) - set(expected), "add these features to tests/oracle"
        for name, value in zip(names, values, strict=True):
            if not agree(value, expected[name]):
                differences[name] = f"{value} for {expected[name]} at {key}, origin {origin}, horizon {horizon}"
    assert not differences, "\n".join(f"{name}: {example}" for name, example in differences.items())


def test_every_feature_label_and_baseline_equals_the_oracles(build):
    check_against_oracle(build)


def test_every_family_is_in_the_oracle_and_varies_in_some_build(favorita_build, m5_build, bimbo_build, dmc2020_build):
    varying = set()
    for build in (favorita_build, m5_build, bimbo_build, dmc2020_build):
        with build.marts() as marts:
            counts = ", ".join(f"count(distinct {feature.name})" for feature in marts.features)
            (distinct,) = marts.warehouse.rows(f"select {counts} from feature_rows where horizon = 1")
            varying |= {feature.family for feature, count in zip(marts.features, distinct, strict=True) if count > 1}
    assert varying - {"level"} == set(EVERYTHING["features"]) == {family.__name__ for family in AT_ORIGIN + AT_TARGET}
