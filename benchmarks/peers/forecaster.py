"""mlforecast as all the comparisons set it up: reasonably, but not tuned."""

from lightgbm import LGBMRegressor
from mlforecast import MLForecast
from mlforecast.lag_transforms import RollingMean, SeasonalRollingMean

MODEL = "forecast"
# Fewer trees learn faster, so that they get as far: 300 at a rate of 0.05, or 100 at 0.15.
SUM_OF_RATES = 15
FREQUENCIES = {"day": "D", "week": "W-MON", "month": "MS"}
LAGS = {"day": [*range(1, 8), 14, 21, 28], "week": [*range(1, 9), 13, 52], "month": [*range(1, 7), 12]}
WINDOWS = {"day": [3, 7, 14, 28, 56], "week": [2, 4, 8, 13, 26], "month": [3, 6, 12]}
DATE_FEATURES = {"day": ["dayofweek", "day"], "week": ["week", "month"], "month": ["month"]}


def make_forecaster(grain: str, direct: bool = False, objective: str = "regression", trees: int = 300) -> MLForecast:
    """A direct forecaster has no date features: the caller passes them as future regressors.

    In direct mode mlforecast 1.1 trains every model on the date features of the first day ahead, but
    predicts with those of the target day. Future regressors are lined up with the target day in both.
    """
    transforms = {1: [RollingMean(window, min_samples=1) for window in WINDOWS[grain]]}
    if grain == "day":
        transforms[7] = [SeasonalRollingMean(7, weeks, min_samples=1) for weeks in (4, 8)]
    model = LGBMRegressor(
        objective=objective,
        n_estimators=trees,
        learning_rate=SUM_OF_RATES / trees,
        num_leaves=63,
        min_child_samples=100,
        colsample_bytree=0.8,
        verbose=-1,
    )
    return MLForecast(
        {MODEL: model},
        freq=FREQUENCIES[grain],
        lags=LAGS[grain],
        lag_transforms=transforms,
        date_features=[] if direct else DATE_FEATURES[grain],
        num_threads=-1,
    )
