"""Scores one set of parameters on rolling folds."""

from dataclasses import dataclass, field, replace

from train.forecasting.forecaster import Forecast
from train.models.marts import Marts
from train.models.split import Split
from train.ordering.order_model import fit_order_model
from train.scoring.backtest import backtest
from train.scoring.comparison import mean_metric
from train.tuning.parameters import Parameters, with_parameters
from train.tuning.space import scores_order_model


@dataclass
class Folds:
    marts: Marts
    origins: list[int]
    forecasts: list[Forecast] = field(default_factory=list)

    def evaluate(self, parameters: Parameters) -> float:
        marts = replace(self.marts, settings=with_parameters(self.marts.settings, parameters))
        if self.forecasts and scores_order_model(marts.settings):
            # The order model stands alone, so the forecasts beside it need no new fit.
            return mean_metric(marts, (with_new_orders(marts, forecast) for forecast in self.forecasts))
        self.forecasts = list(backtest(marts, self.origins))
        return mean_metric(marts, self.forecasts)


def with_new_orders(marts: Marts, forecast: Forecast) -> Forecast:
    rows, units, origin = forecast.rows, forecast.units, int(forecast.rows.origin[0])
    _, model = fit_order_model(marts, Split.before(marts, origin))
    return replace(forecast, orders=model.orders(marts, rows, units))
