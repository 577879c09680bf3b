"""The scales on which a model may learn demand."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from train.models.rows import Array


class Scale(NamedTuple):
    from_units: Callable[[Array], Array]
    to_units: Callable[[Array], Array]


SCALES = {
    "none": Scale(np.asarray, np.asarray),
    "log1p": Scale(np.log1p, np.expm1),
    "sqrt": Scale(np.sqrt, np.square),
}
