"""Fits a `Spread` to the errors that the models made on the blocks of time that they had not seen."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from train.models.default.departures import Examples, joined_trees
from train.models.default.slow_counts import fit_counts, sells_singly
from train.models.default.spread import GRID, OWN_INPUTS, Spread, spread_inputs
from train.models.lone_errors import are_lone
from train.models.robust_loss import LEAST_NOISE, steadiness
from train.models.rows import Array, Rows
from train.models.scales import SCALES
from train.models.trees import binned, lgb
from train.settings import Settings
from train.threads import pool_size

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
# A mean error may differ from zero, and a bin's from that of all bins, by this many standard errors by chance.
CHANCE_ERRORS = 2
# No error counts for more than this many spreads, beyond a usual sale.
HIGHEST_ERROR = 30
# Demand of over 20 times the forecast is a launch or a revival, which says nothing of other series.
NEW_STATE = 20
# Such a row, or a lone error, keeps only a trace of its weight, so that no bin and no fold is left with none.
SURPRISE_WEIGHT = 1e-4
# A series that sells in one period of n sells n times its mean when it does. Up to three such sales are no surprise.
USUAL_SALES = 3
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
    size, sale = np.abs(error) / unit, usual_sale(rows)
    is_surprise = are_lone(size - sale, rows.series_id) | is_new_state(rows, unseen, sale)
    weight = steadiness(rows) * np.where(is_surprise, SURPRISE_WEIGHT, 1)
    models, sizes = fit_sizes(inputs, np.minimum(size, sale + HIGHEST_ERROR), weight, examples)
    spread = sizes * unit

    sharpness = scale.from_units(unseen) / spread
    edges = bin_edges(sharpness, examples.label_count)
    bins = np.searchsorted(edges, sharpness)
    members = [bins == number for number in range(len(edges) + 1)]

    in_spreads = np.minimum(error / spread, sale + HIGHEST_ERROR)
    month = (rows.period - rows.period.min()) // (CYCLES_ALIKE * settings.cycle)
    measured_means, trusted_means = mean_errors(in_spreads, weight, month, members)
    # Each bin's errors move with its mean, so that the quantiles agree with the forecast.
    in_spreads += (trusted_means - measured_means)[bins]

    grid, period_count = sorted({*GRID, *settings.quantiles}), len(np.unique(rows.period))
    wants_centre = settings.metric.endswith("rmsle") and transform == "log1p"
    are_whole = bool(np.mean(rows.actual % 1 == 0) > WHOLE_SHARE)
    slow_counts = None
    if are_whole and transform == "none":
        is_slow = sells_singly(rows, unseen) & ~is_surprise
        slow_counts = fit_counts(rows.actual[is_slow], unseen[is_slow], examples.label_count / len(rows), grid)
    return Spread(
        booster=joined_trees(models),
        transform=transform,
        noise_floor=noise_floor,
        edges=edges.tolist(),
        mean_errors=[] if wants_centre else trusted_means.tolist(),
        grid=grid,
        errors=[widened(in_spreads[chosen], weight[chosen], grid, period_count) for chosen in members],
        levels=sorted(settings.quantiles),
        are_whole=are_whole,
        tree_share=1 / len(models),
        slow_counts=slow_counts,
    )


def usual_sale(rows: Rows) -> Array:
    """How many times its forecast, or its spread, a row may reach merely by selling. A dead series has no such sale."""
    selling_share = 1 - rows.zero_share.astype(np.float64)
    return np.divide(USUAL_SALES, selling_share, out=np.zeros(len(rows)), where=selling_share > 0)


def is_new_state(rows: Rows, forecast: Array, sale: Array) -> Array:
    return rows.actual > (NEW_STATE + sale) * np.maximum(forecast, rows.level)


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

    with ThreadPoolExecutor(pool_size(len(folds))) as pool:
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


def mean_errors(errors: Array, weight: Array, month: Array, members: list[Array]) -> tuple[Array, Array]:
    """Each bin's mean error: as measured, and as far as it is more than chance."""
    overall, overall_chance = mean_error(errors, weight, month)
    measured, chance = np.transpose([mean_error(errors[chosen], weight[chosen], month[chosen]) for chosen in members])
    return measured, beyond_chance(overall, overall_chance) + beyond_chance(measured - overall, chance)


def mean_error(errors: Array, weight: Array, month: Array) -> tuple[float, float]:
    """With its standard error, for which the rows of a month count as one."""
    share = weight / weight.sum()
    mean = float(share @ errors)
    left_by_month = np.bincount(month, share * (errors - mean))
    return mean, float(np.linalg.norm(left_by_month))


def beyond_chance(difference: Array | float, standard_error: Array | float) -> Array:
    # The tiny term is for a single bin, whose difference from all bins is zero.
    share_by_chance = np.square(CHANCE_ERRORS * standard_error) / (np.square(difference) + 1e-12)
    return difference * (1 - share_by_chance).clip(0)


def widened(errors: Array, weight: Array, grid: list[float], period_count: int) -> list[float]:
    """The errors' quantiles. Those of a few periods miss some of what can happen, so they are stretched."""
    order = np.argsort(errors)
    share = weight[order].astype(np.float64) / weight.sum()
    median, *quantiles = np.interp([0.5, *grid], np.cumsum(share) - share / 2, errors[order])
    widening = min(MOST_WIDENING, (FEW_PERIODS / period_count) ** 2)
    return (median + (np.array(quantiles) - median) * (1 + widening)).tolist()
