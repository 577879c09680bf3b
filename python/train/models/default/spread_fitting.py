"""Fits a `Spread` to the errors that the models made on the blocks of time that they had not seen."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from train.models.default.departures import Examples, joined_trees
from train.models.default.spread import GRID, OWN_INPUTS, Spread, spread_inputs
from train.models.link import ROBUST, Link
from train.models.robust_loss import LEAST_NOISE, steadiness
from train.models.rows import Array, Rows
from train.models.scales import SCALES
from train.models.trees import binned, lgb
from train.settings import Settings

# The size of an error is mostly luck, so its model is smaller than the forecast's, and sees fewer rows.
ROUNDS, MOST_LEAVES, MOST_ROWS = 40, 16, 60_000
# Its log link cannot learn a size of zero, and a few huge errors must not set the size of all others.
LEAST_SIZE, HIGHEST_SIZE_QUANTILE = 1e-3, 0.995
# An error is measured against its series' noise, plus the median noise over this, for a series that has none.
NOISE_FLOOR_DIVISOR = 10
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

# A bin needs this many distinct labels to show the tails of its errors.
LABELS_PER_BIN, MOST_BINS = 400, 10
# A slow seller's forecast is no more spreads above zero than this. So many of their rows get a bin of their own.
SLOW_SELLER, FEWEST_SLOW_ROWS = 1.5, 100
# Errors of neighbouring periods go together, so those of this many weeks, or longer periods, count as one.
CYCLES_ALIKE = 4
# A bin's mean error may differ from that of all bins by this many standard errors by chance.
CHANCE_ERRORS = 2
# In the mean error, no series counts for more than this many typical ones.
LARGEST_SERIES = 10
# Quantiles from few periods are stretched by (12 / periods) squared: by 30% up to 21 periods, and by 1% at 120.
FEW_PERIODS, MOST_WIDENING = 12, 0.3
# Demand comes in whole units if more than this share of the labels do. Cleaning makes fractions of a few.
WHOLE_SHARE = 0.999


def fit_spread(rows: Rows, examples: Examples, unseen: Array, settings: Settings) -> Spread:
    """`unseen` is each row's forecast by the model that left its block out."""
    transform, scale = settings.target_transform, SCALES[settings.target_transform]
    error = scale.from_units(rows.actual) - scale.from_units(unseen)

    noise_floor = float(np.median(rows.noise)) / NOISE_FLOOR_DIVISOR + LEAST_NOISE
    inputs, unit = spread_inputs(rows, examples.inputs, unseen, transform, noise_floor)
    models, sizes = fit_sizes(inputs, np.abs(error) / unit, steadiness(rows), examples)
    spread = sizes * unit

    sharpness = scale.from_units(unseen) / spread
    edges = bin_edges(sharpness, examples.label_count)
    bins = np.searchsorted(edges, sharpness)
    members = [bins == number for number in range(len(edges) + 1)]

    series_size = Link(ROBUST, transform, anchor=True).step(rows)
    month = (rows.period - rows.period.min()) // (CYCLES_ALIKE * settings.cycle)
    measured_means, trusted_means = mean_errors(error, spread, series_size, month, members)
    # Each bin's errors move with its mean, so that the quantiles agree with the forecast.
    in_spreads = error / spread + (trusted_means - measured_means)[bins]

    grid, period_count = sorted({*GRID, *settings.quantiles}), len(np.unique(rows.period))
    wants_centre = settings.metric.endswith("rmsle") and transform == "log1p"
    return Spread(
        booster=joined_trees(models),
        transform=transform,
        noise_floor=noise_floor,
        edges=edges.tolist(),
        mean_errors=[] if wants_centre else trusted_means.tolist(),
        grid=grid,
        errors=[widened(in_spreads[chosen], grid, period_count) for chosen in members],
        levels=sorted(settings.quantiles),
        are_whole=bool(np.mean(rows.actual % 1 == 0) > WHOLE_SHARE),
        tree_share=1 / len(models),
    )


def fit_sizes(inputs: Array, size: Array, weight: Array, examples: Examples) -> tuple[list[str], Array]:
    """Each fold's trees, and each row's size by the fold that left it out.

    A model that had seen a row would call it uncertain because its error was large. Large errors are mostly upwards,
    so the mean of all uncertain rows would come out too high.
    """
    sample = np.sort(np.random.default_rng(0).permutation(len(size))[:MOST_ROWS])
    size = size.clip(LEAST_SIZE, max(LEAST_SIZE, np.quantile(size, HIGHEST_SIZE_QUANTILE)))
    centre = examples.parameters
    parameters = {name: centre[name] for name in SHARED_PARAMETERS} | OWN_PARAMETERS
    parameters["num_leaves"] = min(MOST_LEAVES, centre["num_leaves"])
    parameters["min_data_in_leaf"] = 2 * centre["min_data_in_leaf"]
    data = binned(inputs[sample], [*examples.features, *OWN_INPUTS], size[sample], parameters, weight[sample])
    folds, unseen = np.unique(examples.fold), np.empty(len(size))
    kept = [data.subset(np.flatnonzero(examples.fold[sample] != fold).tolist()).construct() for fold in folds]

    def fit(fold: int, training: lgb.Dataset) -> str:
        booster, left_out = lgb.train(parameters, training, ROUNDS), examples.fold == fold
        unseen[left_out] = booster.predict(inputs[left_out], num_threads=parameters["num_threads"])
        return booster.model_to_string()

    with ThreadPoolExecutor(len(folds)) as pool:
        return list(pool.map(fit, folds, kept)), unseen


def bin_edges(sharpness: Array, label_count: int) -> Array:
    """Parts the rows into bins of equal size, by how many spreads their forecast lies above zero."""
    count = int(np.clip(label_count // LABELS_PER_BIN, 1, MOST_BINS))
    edges = np.unique(np.quantile(sharpness, np.arange(1, count) / count, method="lower"))
    # A few slow sellers among fast ones have errors of another shape, and get a bin of their own.
    lowest_bin_is_fast = edges.min(initial=np.inf) > 2 * SLOW_SELLER
    if lowest_bin_is_fast and np.sum(sharpness <= SLOW_SELLER) >= FEWEST_SLOW_ROWS:
        edges = np.append(SLOW_SELLER, edges)
    return edges[edges < sharpness.max()]


def mean_errors(error: Array, spread: Array, size: Array, month: Array, members: list[Array]) -> tuple[Array, Array]:
    """Each bin's mean error in spreads: as measured, and as far as it differs from the others by more than chance."""
    overall, _ = mean_error(error, spread, size, month)
    by_bin = [mean_error(error[chosen], spread[chosen], size[chosen], month[chosen]) for chosen in members]
    measured, standard_error = np.transpose(by_bin)
    difference = measured - overall
    # The tiny term is for a single bin, whose difference is zero.
    share_by_chance = (CHANCE_ERRORS * standard_error) ** 2 / (difference**2 + 1e-12)
    return measured, overall + difference * (1 - share_by_chance).clip(0)


def mean_error(error: Array, spread: Array, size: Array, month: Array) -> tuple[float, float]:
    """In spreads, with its standard error, for which the rows of a month count as one.

    Large series count for more, as they do in a total.
    """
    weight = np.minimum(1, LARGEST_SERIES * np.median(size) / size)
    weight = weight / (weight @ spread)
    mean = float(weight @ error)
    left_by_month = np.bincount(month, weight * (error - mean * spread))
    return mean, float(np.linalg.norm(left_by_month))


def widened(errors: Array, grid: list[float], period_count: int) -> list[float]:
    """The errors' quantiles. Those of a few periods miss some of what can happen, so they are stretched."""
    median = np.median(errors)
    widening = min(MOST_WIDENING, (FEW_PERIODS / period_count) ** 2)
    return (median + (np.quantile(errors, grid) - median) * (1 + widening)).tolist()
