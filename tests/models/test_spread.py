"""How large each row's error is likely to be."""

import numpy as np

from train.models.default.departures import Examples
from train.models.default.spread import OWN_INPUTS
from train.models.default.spread_fitting import fit_sizes
from train.models.marts import Feature

ROWS = 6000
PARAMETERS = {
    "num_leaves": 16,
    "min_data_in_leaf": 5,
    "max_bin": 63,
    "bin_construct_sample_cnt": ROWS,
    "cat_smooth": 50,
}
PARAMETERS |= {"enable_bundle": False, "is_enable_sparse": False, "feature_pre_filter": False}
PARAMETERS |= {"seed": 0, "deterministic": True, "verbosity": -1, "num_threads": 1}


def correlation_with_its_estimate(inputs, size):
    features = [
        Feature(f"x{n}", "noise", "number", "each", "", False) for n in range(inputs.shape[1] - len(OWN_INPUTS))
    ]
    examples = Examples(inputs, features, None, ROWS, np.arange(ROWS) % 3, PARAMETERS, 0, 0, None)
    return np.corrcoef(size, fit_sizes(inputs, size, np.ones(ROWS), examples)[1])[0, 1]


def test_a_row_is_uncertain_for_what_its_features_say_and_not_for_its_own_error():
    random = np.random.default_rng(0)
    inputs, luck = random.random((ROWS, 10)), random.exponential(size=ROWS)
    assert abs(correlation_with_its_estimate(inputs, luck)) < 0.05
    assert correlation_with_its_estimate(inputs, luck * np.exp(3 * inputs[:, 0])) > 0.4
