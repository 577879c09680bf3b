"""Expected stock and lost sales, period by period, in figures that add up with the published forecast."""

import numpy as np

from train.models.rows import Array
from train.ordering.terms import Supply


def project(supply: Supply, forecast: Array, path_demand: Array, path_losses: Array) -> tuple[Array, Array]:
    """The stock at each period's end, and the sales lost in it. All is by series and period.

    The paths' mean demand differs a little from the forecast, and more where the forecast is no mean. The stock is the
    paths' own as far as that allows: no more is sold than is forecast, and no more is lost than the paths lose.
    """
    stock, lost = np.empty((2, *forecast.shape))
    shelf = on_paths = supply.stock
    for period, wanted in enumerate(forecast.T):
        available, losses = shelf + supply.incoming[:, period], path_losses[:, period]
        on_paths = on_paths + supply.incoming[:, period] - path_demand[:, period] + losses
        most_sold = np.minimum(wanted, available)
        least_sold = (wanted - losses).clip(0, most_sold)
        sold = (available - on_paths).clip(least_sold, most_sold)
        shelf = stock[:, period] = available - sold
        lost[:, period] = wanted - sold
    return stock, lost
