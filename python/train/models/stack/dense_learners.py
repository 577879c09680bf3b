"""Learners that scikit-learn fits. They are kept as plain arrays, which load without a pickle."""

import warnings
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from train.extras import require
from train.models.rows import Array
from train.threads import thread_count

EPOCHS = 6
FEWEST_STEPS = 400


@dataclass(frozen=True)
class Trees:
    """The nodes of many trees, end to end. A leaf is its own child."""

    roots: Array
    weights: Array
    feature: Array
    threshold: Array
    children: Array
    value: Array

    @classmethod
    def of(cls, ensemble: Any) -> Self:
        trees = [estimator.tree_ for estimator in ensemble.estimators_]
        roots = np.cumsum([0, *(tree.node_count for tree in trees[:-1])])
        children = []
        for root, tree in zip(roots, trees, strict=True):
            below = np.column_stack([tree.children_left, tree.children_right])
            children.append(root + np.where(below < 0, np.arange(tree.node_count)[:, None], below))
        return cls(
            roots,
            getattr(ensemble, "estimator_weights_", np.ones(len(trees)))[: len(trees)],
            np.concatenate([tree.feature.clip(0) for tree in trees]),
            np.concatenate([tree.threshold for tree in trees]),
            np.concatenate(children),
            np.concatenate([tree.value.ravel() for tree in trees]),
        )

    def votes(self, inputs: Array) -> Array:
        """What each tree says, in a column each."""
        rows, votes = np.arange(len(inputs)), []
        for root in self.roots:
            node, before = np.full(len(inputs), root), None
            while before is None or (node != before).any():
                goes_right = inputs[rows, self.feature[node]] > self.threshold[node]
                before, node = node, self.children[node, goes_right.view(np.int8)]
            votes.append(self.value[node])
        return np.column_stack(votes)


class Forest(Trees):
    ROWS = 40_000

    @staticmethod
    def estimator(row_count: int, seed: int) -> Any:
        return require("sklearn.ensemble", "stack").RandomForestRegressor(
            n_estimators=30,
            max_depth=12,
            min_samples_leaf=leaf_rows(row_count),
            max_features=0.15,
            max_samples=0.5 if row_count > 20_000 else None,
            n_jobs=thread_count(),
            random_state=seed,
        )

    def predict(self, inputs: Array) -> Array:
        return self.votes(inputs).mean(axis=1)


class AdaBoost(Trees):
    ROWS = 20_000

    @staticmethod
    def estimator(row_count: int, seed: int) -> Any:
        tree = require("sklearn.tree", "stack").DecisionTreeRegressor(
            max_depth=6, min_samples_leaf=leaf_rows(row_count), max_features=0.2
        )
        # At a higher rate it soon attends to nothing but the spikes, which are noise.
        return require("sklearn.ensemble", "stack").AdaBoostRegressor(
            tree, n_estimators=20, learning_rate=0.02, loss="exponential", random_state=seed
        )

    def predict(self, inputs: Array) -> Array:
        """The weighted median of the trees."""
        votes = self.votes(inputs)
        order = votes.argsort(axis=1)
        mass = self.weights[order].cumsum(axis=1)
        rows, middle = np.arange(len(inputs)), (mass >= mass[:, -1:] / 2).argmax(axis=1)
        return votes[rows, order[rows, middle]]


@dataclass(frozen=True)
class Network:
    """Two hidden layers. The last row of each matrix is its bias."""

    first: Array
    second: Array
    output: Array
    ROWS = 100_000

    @staticmethod
    def estimator(row_count: int, seed: int) -> Any:
        batch = min(256, row_count)
        return require("sklearn.neural_network", "stack").MLPRegressor(
            hidden_layer_sizes=(32, 16),
            # scikit-learn divides the penalty by the batch size. Few rows need a stronger one.
            alpha=batch * 200 / (row_count + 1000),
            batch_size=batch,
            learning_rate_init=0.002,
            max_iter=max(EPOCHS, FEWEST_STEPS * batch // row_count),
            random_state=seed,
        )

    @classmethod
    def of(cls, network: Any) -> Self:
        return cls(*(np.vstack(layer) for layer in zip(network.coefs_, network.intercepts_, strict=True)))

    def predict(self, inputs: Array) -> Array:
        for layer in (self.first, self.second):
            inputs = (inputs @ layer[:-1] + layer[-1]).clip(0)
        return (inputs @ self.output[:-1] + self.output[-1]).ravel()


DenseLearner = Forest | AdaBoost | Network
DENSE_LEARNERS: dict[str, type[DenseLearner]] = {"random_forest": Forest, "adaboost": AdaBoost, "network": Network}


def fit_dense(kind: type[DenseLearner], inputs: Array, label: Array, seed: int) -> DenseLearner:
    """Rows come in random order, so the first are a fair sample."""
    inputs, label = inputs[: kind.ROWS], label[: kind.ROWS].astype(np.float32)
    with warnings.catch_warnings():
        # The network stops after a set number of passes, on purpose.
        warnings.simplefilter("ignore", require("sklearn.exceptions", "stack").ConvergenceWarning)
        # scikit-learn turns Ctrl-C during a network's fit into a warning, and would carry on.
        warnings.filterwarnings("error", "Training interrupted by user")
        try:
            return kind.of(kind.estimator(len(label), seed).fit(inputs, label))
        except UserWarning as warning:
            raise warning.__context__ or warning from None


def leaf_rows(row_count: int) -> int:
    return max(2, round(row_count**0.5 / 10))
