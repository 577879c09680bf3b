"""From marts to a forecaster, and from that to forecasts with their quantiles and orders."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from train.models.blend import Blend
from train.models.default import method as default
from train.models.distribution import Distribution, Estimate
from train.models.marts import Feature, Marts
from train.models.method_fit import MethodFit
from train.models.plain import method as plain
from train.models.predicting import predict_estimate
from train.models.rows import Array, Rows
from train.models.split import Split
from train.models.strategies import Strategy
from train.models.totals.model import Totals, fit_totals
from train.models.totals.pull import pulled
from train.ordering.order_model import Orders
from train.ordering.planned import Planned, fit_ordering

METHODS: dict[str, Callable[[Marts, Split], MethodFit]] = {"default": default.fit, "plain": plain.fit}


@dataclass(frozen=True)
class Forecast:
    estimate: Estimate
    units: Array
    quantiles: dict[float, Array]
    orders: Orders | None
    """Those that arrive at once, which the metric `profit` scores."""

    @property
    def rows(self) -> Rows:
        """Sorted by series, origin and horizon, without features."""
        return self.estimate.rows

    @property
    def parts(self) -> dict[str, Array]:
        """What each strategy forecast."""
        return self.estimate.parts


@dataclass(frozen=True)
class Forecaster:
    method: str
    """A key of METHODS."""
    features: list[Feature]
    strategies: dict[str, Strategy]
    blend: Blend
    distribution: Distribution
    ordering: Planned | None
    totals: Totals | None = None

    def forecast(self, marts: Marts, origin: int, until: int | None = None) -> Forecast:
        """Forecasts from an origin: every series, or with `until` those that can be scored by that period."""
        marts = replace(marts, features=self.features)
        return finished(marts, self.estimate(marts, origin, until), self.distribution, self.ordering)

    def estimate(self, marts: Marts, origin: int, until: int | None = None) -> Estimate:
        marts = replace(marts, features=self.features)
        estimate = predict_estimate(marts, self.strategies, self.blend, self.distribution, [origin], until)
        return pulled(marts, self.totals, estimate, self.distribution)


def fit(marts: Marts, cutoff: int) -> tuple[Forecaster, Forecast]:
    """A forecaster that has seen no label after the cutoff, and its forecast of the holdout before it."""
    method, split = marts.settings.method, Split.before(marts, cutoff)
    fitted = METHODS[method](marts, split)
    holdout_totals, totals = fit_totals(marts, split)
    fitted = replace(fitted, holdout=pulled(marts, holdout_totals, fitted.holdout, fitted.distribution))
    holdout_ordering, ordering = fit_ordering(marts, split, fitted)
    forecaster = Forecaster(
        method, marts.features, fitted.strategies, fitted.blend, fitted.distribution, ordering, totals
    )
    return forecaster, finished(marts, fitted.holdout, fitted.distribution, holdout_ordering)


def finished(marts: Marts, estimate: Estimate, distribution: Distribution, ordering: Planned | None) -> Forecast:
    units, quantiles = distribution.published(estimate)
    orders = ordering.orders(marts, estimate, units) if ordering else None
    return Forecast(estimate, units, quantiles, orders)
