"""The marts against the oracle."""

from builds.comparison import BASELINE_FAMILIES, check_against_oracle, varying_families
from builds.layouts import EVERYTHING
from oracle.rows import AT_ORIGIN, AT_TARGET


def test_every_feature_label_and_naive_forecast_equals_the_oracles(build):
    check_against_oracle(build)


def test_every_family_has_a_twin_unless_it_is_the_baselines():
    twins = {family.__name__ for family in AT_ORIGIN + AT_TARGET}
    assert set(EVERYTHING["features"]) - twins == BASELINE_FAMILIES
    assert twins <= set(EVERYTHING["features"])


def test_every_other_family_varies_in_some_layout(favorita_build, m5_build, bimbo_build, dmc2020_build):
    varying = set().union(*map(varying_families, (favorita_build, m5_build, bimbo_build, dmc2020_build)))
    assert varying - {"level"} == set(EVERYTHING["features"]) - BASELINE_FAMILIES - {"known"}
