"""The marts against the oracle."""

from engine.comparison import check_against_oracle
from engine.conftest import EVERYTHING
from oracle.rows import AT_ORIGIN, AT_TARGET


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
