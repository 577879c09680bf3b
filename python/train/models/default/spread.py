"""The mean and the quantiles around a robust forecast, from its errors on blocks of time that it had not seen.

A small model learns how large each row's error is likely to be. Errors in units of that spread have one shape for rows
whose forecast is equally many spreads above zero, so slow sellers get a lower quantile of zero and a long upper tail.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from train.models.default.departures import Examples, joined_trees, steadiness
from train.models.link import ROBUST, Link
from train.models.marts import Feature
from train.models.plain.booster import binned, lgb
from train.models.rows import Array, Rows
from train.models.scales import SCALES
from train.settings import Settings

ROUNDS = 40
MOST_ROWS = 60_000
MOST_BINS = 10
LABELS_PER_BIN = 400
SLOW_SELLER = 1.5
"""A forecast of no more spreads than this."""
LEVELS = np.linspace(0.005, 0.995, 199).round(3).tolist()
SHARED_PARAMETERS = (
    *("max_bin", "bin_construct_sample_cnt", "enable_bundle", "is_enable_sparse", "cat_smooth"),
    *("seed", "deterministic", "verbosity", "num_threads", "feature_pre_filter"),
)
OWN_PARAMETERS = {
    "objective": "poisson",
    "poisson_max_delta_step": 0.1,
    # On a log link, a step towards a rare, huge error would overshoot many times over.
    "max_delta_step": 2.0,
    "learning_rate": 0.15,
    "feature_fraction": 0.4,
    "extra_trees": True,
    "force_col_wise": True,
}
OWN_INPUTS = [Feature(name, "spread", "number", "each", name, False) for name in ("spread_centre", "spread_departure")]


@dataclass(frozen=True)
class Spread:
    booster: lgb.Booster
    transform: str
    noise_floor: float
    edges: list[float]
    """They part the bins, by the forecast over its spread."""
    mean_errors: list[float]
    """For each bin, in spreads. Empty where the metric wants the centre itself."""
    grid: list[float]
    errors: list[list[float]]
    """For each bin, the error in spreads at each level of the grid."""
    levels: list[float]
    are_whole: bool
    tree_share: float = 1.0
    """What the trees' sum counts for: a third, where the booster holds the trees of three folds."""

    def with_spread(self, rows: Rows, features: list[Feature], centre: Array) -> Rows:
        """The rows with the likely size of their error, on the target scale, in place of their noise."""
        names = [feature.name for feature in features]
        own = rows.features[:, [names.index(name) for name in self.booster.feature_name()[: -len(OWN_INPUTS)]]]
        inputs, unit = spread_inputs(rows, own, centre, self.transform, self.noise_floor)
        trees = np.asarray(self.booster.predict(inputs, raw_score=True))
        return replace(rows, noise=np.exp(self.tree_share * trees) * unit)

    def mean(self, rows: Rows, centre: Array) -> Array:
        if not self.mean_errors:
            return centre
        if self.transform != "none":
            return np.mean([self.at(rows, centre, level) for level in LEVELS[3::8]], axis=0)
        return (centre + rows.noise * np.asarray(self.mean_errors)[self.bins(rows, centre)]).clip(0)

    def distribution(self, rows: Rows, centre: Array, multiplier: float) -> tuple[Array, dict[float, Array]]:
        """The forecast in units, and its quantiles."""
        factor, rounded = multiplier * rows.open_part, np.round if self.are_whole else np.asarray
        quantiles = {level: rounded(self.at(rows, centre, level) * factor) for level in self.levels}
        return self.mean(rows, centre) * factor, quantiles

    def at(self, rows: Rows, centre: Array, level: float | Array) -> Array:
        """A quantile of demand in a period that is fully open. Each row may have a level of its own."""
        scale, errors = SCALES[self.transform], np.asarray(self.errors)
        position = np.interp(level, self.grid, np.arange(len(self.grid)))
        below, bins = np.minimum(position, len(self.grid) - 2).astype(int), self.bins(rows, centre)
        error = errors[bins, below] + (position - below) * (errors[bins, below + 1] - errors[bins, below])
        return scale.to_units((scale.from_units(centre) + rows.noise * error).clip(0))

    def bins(self, rows: Rows, centre: Array) -> Array:
        return np.searchsorted(self.edges, SCALES[self.transform].from_units(centre) / rows.noise)


def spread_inputs(
    rows: Rows, features: Array, centre: Array, transform: str, noise_floor: float
) -> tuple[Array, Array]:
    """The spread model's columns, and the unit of what it learns."""
    link, scale = Link(ROBUST, transform, anchor=True), SCALES[transform]
    step, scaled = link.step(rows), scale.from_units(centre)
    inputs = np.column_stack([features, scaled / step, (scaled - link.offset(rows)) / step]).astype(np.float32)
    return inputs, step if transform == "log1p" else step * (rows.noise + noise_floor)


def fit_spread(rows: Rows, examples: Examples, unseen: Array, settings: Settings) -> Spread:
    """`unseen` is each row's forecast by the model that left its block out."""
    transform, scale = settings.target_transform, SCALES[settings.target_transform]
    noise_floor = float(np.median(rows.noise)) / 10 + 1e-3
    inputs, unit = spread_inputs(rows, examples.inputs, unseen, transform, noise_floor)
    error = scale.from_units(rows.actual) - scale.from_units(unseen)
    models, sizes = fit_sizes(inputs, np.abs(error) / unit, steadiness(rows), examples)
    spread = sizes * unit

    count = int(np.clip(examples.label_count // LABELS_PER_BIN, 1, MOST_BINS))
    sharpness = scale.from_units(unseen) / spread
    edges = np.unique(np.quantile(sharpness, np.arange(1, count) / count, method="lower"))
    if edges.min(initial=np.inf) > 2 * SLOW_SELLER and np.sum(sharpness <= SLOW_SELLER) >= LABELS_PER_BIN / 4:
        # A few slow sellers among fast ones have errors of another shape, and get a bin of their own.
        edges = np.append(SLOW_SELLER, edges)
    edges = edges[edges < sharpness.max()]
    bins, grid = np.searchsorted(edges, sharpness), sorted({*LEVELS, *settings.quantiles})
    members = [bins == number for number in range(len(edges) + 1)]
    step = Link(ROBUST, transform, anchor=True).step(rows)
    month = (rows.period - rows.period.min()) // (4 * settings.cycle)
    overall, _ = mean_error(error, spread, step, month)
    found, doubt = np.transpose([mean_error(error[each], spread[each], step[each], month[each]) for each in members])
    # A bin's mean counts as far as it differs from the others by more than chance.
    means = overall + (found - overall) * (1 - (2 * doubt) ** 2 / ((found - overall) ** 2 + 1e-12)).clip(0)
    standard = error / spread + (means - found)[bins]
    period_count = len(np.unique(rows.period))
    return Spread(
        joined_trees(models),
        transform,
        noise_floor,
        edges.tolist(),
        [] if settings.metric.endswith("rmsle") and transform == "log1p" else means.tolist(),
        grid,
        [widened(standard[chosen], grid, period_count) for chosen in members],
        sorted(settings.quantiles),
        bool(np.mean(rows.actual % 1 == 0) > 0.999),
        1 / len(models),
    )


def fit_sizes(inputs: Array, size: Array, weight: Array, examples: Examples) -> tuple[list[str], Array]:
    """Each fold's trees, and each row's size by the fold that left it out.

    A model that had seen a row would call it uncertain because its error was large. Large errors are mostly upwards,
    so the mean of all uncertain rows would come out too high.
    """
    sample = np.sort(np.random.default_rng(0).permutation(len(size))[:MOST_ROWS])
    size = size.clip(1e-3, max(1e-3, np.quantile(size, 0.995)))
    centre = examples.parameters
    parameters = {name: centre[name] for name in SHARED_PARAMETERS} | OWN_PARAMETERS
    parameters |= {"num_leaves": min(16, centre["num_leaves"]), "min_data_in_leaf": 2 * centre["min_data_in_leaf"]}
    data = binned(inputs[sample], [*examples.features, *OWN_INPUTS], size[sample], parameters, weight[sample])
    folds, unseen = np.unique(examples.fold), np.empty(len(size))
    kept = [data.subset(np.flatnonzero(examples.fold[sample] != fold).tolist()).construct() for fold in folds]

    def fit(fold: int, training: lgb.Dataset) -> str:
        booster, left_out = lgb.train(parameters, training, ROUNDS), examples.fold == fold
        unseen[left_out] = booster.predict(inputs[left_out], num_threads=parameters["num_threads"])
        return booster.model_to_string()

    with ThreadPoolExecutor(len(folds)) as pool:
        return list(pool.map(fit, folds, kept)), unseen


def mean_error(error: Array, spread: Array, size: Array, month: Array) -> tuple[float, float]:
    """In spreads, with its standard error, for which the rows of a month count as one.

    Large series count for more, as they do in a total, but none for more than ten typical ones.
    """
    weight = np.minimum(1, 10 * np.median(size) / size)
    weight = weight / (weight @ spread)
    mean = float(weight @ error)
    return mean, float(np.linalg.norm(np.bincount(month, weight * (error - mean * spread))))


def widened(errors: Array, grid: list[float], period_count: int) -> list[float]:
    """The errors' quantiles. Those of a few periods miss some of what can happen, so they are stretched."""
    median = np.median(errors)
    return (median + (np.quantile(errors, grid) - median) * (1 + min(0.3, (12 / period_count) ** 2))).tolist()
