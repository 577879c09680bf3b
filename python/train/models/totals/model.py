"""The totals' model: the default method's pooled one, fitted on the totals' rows.

Among the rows of their members, the totals would be too few to get a leaf of their own.
"""

from dataclasses import dataclass, replace

from train.models.default.method import FOLDS, fit_pooled
from train.models.marts import Feature, Marts
from train.models.rows import Array, Rows
from train.models.split import Split
from train.models.totals.errors import ShopErrors
from train.models.trees import Model

MART, WHOLE_SHOP = "feature_rows_of_totals", -1
# These mean for a total what they mean for a series. It has no attributes, groups or price.
FAMILIES = (
    *("level", "lags", "rolling", "steadiness", "seasons", "special_days", "same_weekday"),
    *("calendar", "events", "drivers"),
)


@dataclass(frozen=True)
class Totals:
    model: Model
    share: float
    """How much of the way to their total's forecast the noisiest members move."""
    shop_errors: ShopErrors | None
    """On blocks of time that the model had not seen."""

    def on_usual_plans(self, marts: Marts, origins: list[int]) -> tuple[Rows, Array]:
        """The totals' sorted rows, and their units if promotions and known columns stayed at their usual values."""
        marts = marts_of_totals(marts)
        rows = marts.sorted_rows(f"origin in ({', '.join(map(str, origins))})")
        rows.features[:, [is_plan_effect(feature) for feature in marts.features]] = 0
        return rows, self.model.predict(rows, marts.features) if len(rows) else rows.baseline


def is_plan_effect(feature: Feature) -> bool:
    return feature.is_effect and feature.family != "steadiness"


def has_totals(marts: Marts) -> bool:
    return MART in marts.warehouse.models


def marts_of_totals(marts: Marts) -> Marts:
    """A total knows its plans by their effects alone, which are 0 where the plans are as usual."""
    features = [feature for feature in marts.features if feature.family in FAMILIES or is_plan_effect(feature)]
    return replace(marts.here(), mart=MART, features=features)


def fit_totals(marts: Marts, split: Split) -> tuple[Totals, Totals] | tuple[None, None]:
    """As of the holdout's origin, and as of the cutoff. There are none for a small shop, or under plain boosting."""
    if marts.settings.method != "default" or not has_totals(marts):
        return None, None
    marts = marts_of_totals(marts)
    rows = marts.sorted_rows(marts.labelled_by(split.cutoff, marts.settings.trained_horizons) + " and is_open", True)
    if len(rows) < FOLDS or rows.period.min() > split.holdout_origin:
        return None, None
    pooled, share = fit_pooled(marts, rows, split), marts.settings.resolved["pull_to_totals"]
    of_shop = rows.series_id == WHOLE_SHOP
    errors = ShopErrors.of(rows[of_shop], pooled.unseen[of_shop]) if of_shop.any() else None
    return Totals(pooled.before_holdout.models[0], share, None), Totals(pooled.at_cutoff.models[0], share, errors)
