"""An Optuna study that outlives the process: every finished trial is on disk."""

import json
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from train.build.declared import bearing_on_errors
from train.extras import require
from train.store.provenance import digest
from train.store.runs import Run
from train.tuning.parameters import Parameters
from train.tuning.space import Space, distribution

RANDOM_TRIALS = 6


@dataclass(frozen=True)
class Trial:
    number: int
    state: str
    value: float | None
    parameters: Parameters
    seconds: float | None


class WorkspaceLock:
    """A run holds the whole workspace already. Optuna's own lock file would outlive a killed search."""

    def acquire(self) -> bool:
        return True

    def release(self) -> None:
        pass


class Study:
    """Trial 0 is the default settings. They depend on the size of the data, so they are no point of the space."""

    def __init__(self, file: Path, space: Space, grid: bool, maximise: bool, seed: int) -> None:
        self.optuna = optuna = require("optuna", "tune")
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        journal = require("optuna.storages.journal", "tune")
        file.parent.mkdir(exist_ok=True)
        if file.is_file():
            # A killed search can leave half a line.
            os.truncate(file, file.read_bytes().rfind(b"\n") + 1)
        self.space, self.grid, self.seed = space, grid, seed
        self.study = optuna.create_study(
            study_name="shelfcast",
            storage=optuna.storages.JournalStorage(journal.JournalFileBackend(str(file), WorkspaceLock())),
            direction="maximize" if maximise else "minimize",
            load_if_exists=True,
        )
        for interrupted in self.study.get_trials(states=[optuna.trial.TrialState.RUNNING]):
            self.study.tell(interrupted.number, state=optuna.trial.TrialState.FAIL)

    @property
    def trials(self) -> list[Trial]:
        if "default" not in self.study.user_attrs:
            return []
        value, seconds = self.study.user_attrs["default"]
        return [Trial(0, "complete", value, {}, seconds)] + [
            Trial(
                trial.number + 1,
                "interrupted" if trial.value is None else "complete",
                trial.value,
                rounded(trial.params),
                trial.user_attrs.get("seconds"),
            )
            for trial in self.study.trials
        ]

    @property
    def finished(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.value is not None]

    def untried_points(self) -> list[Parameters] | None:
        """What is left of a space made of lists. A space with a range never runs out."""
        lists = [values for values in self.space.values() if isinstance(values, list)]
        if len(lists) < len(self.space):
            return None
        tried = [trial.parameters for trial in self.finished]
        points = (dict(zip(self.space, values, strict=True)) for values in product(*lists))
        return [point for point in points if rounded(point) not in tried]

    def try_next(self, evaluate: Callable[[Parameters], float]) -> Trial:
        start = time.perf_counter()
        if not self.trials:
            self.study.set_user_attr("default", [evaluate({}), time.perf_counter() - start])
            return self.trials[0]
        # Seeded by the trial's number, so that a resumed search goes on as an unbroken one would.
        seed = (self.seed + len(self.trials)) % 2**32
        self.study.sampler = self.optuna.samplers.TPESampler(seed=seed, n_startup_trials=RANDOM_TRIALS)
        untried = self.untried_points()
        if self.grid and untried and not self.study.get_trials(states=[self.optuna.trial.TrialState.WAITING]):
            self.study.enqueue_trial(untried[0])
        trial = self.study.ask({name: distribution(self.optuna, name, v) for name, v in self.space.items()})
        parameters = rounded(trial.params)
        known = [other.value for other in self.finished if other.parameters == parameters]
        value = known[0] if known else evaluate(parameters)
        trial.set_user_attr("seconds", time.perf_counter() - start)
        self.study.tell(trial, value)
        return self.trials[trial.number + 1]


def rounded(parameters: Parameters) -> Parameters:
    """The values that are tried and saved: short enough to read."""
    return {name: float(f"{v:.4g}") if isinstance(v, float) else v for name, v in sorted(parameters.items())}


def study_key(run: Run, *search: object) -> str:
    """Changes with the data, the feature SQL, the settings or the search, so that only like trials are compared."""
    # The input's fingerprint stands for the cutoff, and a search may go on with more memory.
    settings = bearing_on_errors(run.settings) | {"cutoff": None, "memory_limit": None}
    content = [run.input["fingerprint"], run.feature_sql, run.versions, settings, repr(search)]
    return digest(json.dumps(content, sort_keys=True))
