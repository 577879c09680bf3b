"""Features for learners that take neither categories nor missing values."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from train.extras import require
from train.models.marts import Feature
from train.models.rows import Array

COMPONENTS = 16
MOST_DEVIATIONS = 5


@dataclass(frozen=True)
class DenseEncoder:
    """Numbers are squashed, standardised and flagged where missing. Categories are one-hot, reduced by SVD."""

    numbers: Array
    mean: Array
    deviation: Array
    flagged: Array
    categories: Array
    sizes: Array
    components: Array

    @classmethod
    def fit(cls, columns: Array, features: list[Feature], seed: int) -> "DenseEncoder":
        is_category = np.array([feature.type == "category" for feature in features])
        numbers, categories = np.flatnonzero(~is_category), np.flatnonzero(is_category)
        values = np.ma.masked_invalid(squashed(columns[:, numbers]).astype(np.float64))
        deviation = values.std(axis=0).filled(0)
        missing = np.ma.getmaskarray(values).mean(axis=0)
        sizes = np.array([len(features[column].categories) for column in categories], int)
        components = np.eye(sizes.sum()) if sizes.sum() <= COMPONENTS else svd(columns[:, categories], sizes, seed)
        return cls(
            numbers,
            values.mean(axis=0).filled(0),
            # What never varied in training stays zero, whatever it does later.
            np.where(deviation > 1e-6, deviation, np.inf),
            numbers[(missing > 0) & (missing < 1)],
            categories,
            sizes,
            components,
        )

    def encode(self, columns: Array) -> Array:
        numbers = (squashed(columns[:, self.numbers]) - self.mean) / self.deviation
        blocks = [
            np.nan_to_num(numbers).clip(-MOST_DEVIATIONS, MOST_DEVIATIONS),
            np.isnan(columns[:, self.flagged]),
            one_hot(columns[:, self.categories], self.sizes) @ self.components,
        ]
        return np.ascontiguousarray(np.hstack(blocks, dtype=np.float32))


def squashed(values: Array) -> Array:
    """A signed logarithm, so that a few large sellers do not set the scale for all."""
    return np.sign(values) * np.log1p(np.abs(values))


def one_hot(codes: Array, sizes: Array) -> sparse.csr_array:
    """A category that is missing, or was not there in training, has no column."""
    row, column = np.nonzero(~np.isnan(codes))
    position = (np.cumsum(sizes) - sizes)[column] + codes[row, column].astype(int)
    return sparse.csr_array((np.ones(len(row)), (row, position)), shape=(len(codes), sizes.sum()))


def svd(codes: Array, sizes: Array, seed: int) -> Array:
    extmath = require("sklearn.utils.extmath", "stack")
    return extmath.randomized_svd(one_hot(codes, sizes), COMPONENTS, random_state=seed)[2].T
