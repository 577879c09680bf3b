"""The settings that dbt resolved, as far as the trainer needs them. Their defaults live in dbt alone."""

from dataclasses import dataclass, fields
from typing import Any

from train.errors import ShelfcastError

METHOD_NAMES = {"default": "default boosting from the baseline", "plain": "plain boosting"}


@dataclass(frozen=True)
class Settings:
    resolved: dict[str, Any]
    given: dict[str, Any]

    dataset: str
    series: list[str]
    key_columns: list[str]
    grain: str
    cycle: int
    holdout_length: int
    fold_step: int
    last_horizon: int
    horizons: list[int]
    infer_promos: bool

    strategies: list[str]
    blend: str
    lean_on_baselines: bool
    objective: str
    target_transform: str
    anchor: bool
    two_stage: bool
    tweedie_power: float
    quantile: float
    asymmetry: float
    value_weight: float
    multiplier: float
    rounds: int
    patience: int
    pooled_rows: int
    lightgbm: dict[str, Any]
    seed: int
    memory_limit: str | None

    metric: str
    level_columns: list[list[str]]
    quantiles: list[float]

    service_level: float | None
    underage_cost: float | None
    overage_cost: float | None
    cover: int | None
    """These four are None where a column gives each series its own."""
    order_model: dict[str, Any]

    @classmethod
    def of(cls, resolved: dict[str, Any]) -> "Settings":
        names = [field.name for field in fields(cls) if field.name != "resolved"]
        shared = resolved | dict.fromkeys(resolved.get("order_columns", {}))
        return cls(resolved=resolved, **{name: shared[name] for name in names})

    def changed(self, **changes: Any) -> "Settings":
        return Settings.of(self.resolved | changes)

    def column(self, name: str) -> str:
        """A column of the marts as SQL. Marts of an earlier release have a stand-in for those that they lack."""
        return self.resolved.get("column_stand_ins", {}).get(name, name)

    def __post_init__(self) -> None:
        if not self.strategies:
            raise ShelfcastError('setting "strategies" is empty. Name at least one, such as [direct].')
        if (self.underage_cost is None) != (self.overage_cost is None) and self.ordering != "planned":
            raise ShelfcastError('settings "underage_cost" and "overage_cost" go together. Set both.')
        if self.metric == "profit" and not (self.underage_cost and self.overage_cost):
            raise ShelfcastError('metric "profit" needs the settings "underage_cost" and "overage_cost", as numbers.')
        if self.order_level and not set(range(1, self.cover_periods + 1)) <= set(self.trained_horizons):
            raise ShelfcastError(
                f'orders cover {self.cover_periods} periods, and "horizons" leaves some of them out. '
                'Train them all, or lower "cover".'
            )

    @property
    def flags(self) -> dict[str, Any]:
        """What the user set on the command line, and not in dbt_project.yml."""
        return {name: self.given[name] for name in self.resolved["given_as_flags"]}

    @property
    def method(self) -> str:
        """The method that dbt chose, `default` or `plain`, unless `tune` has since changed a setting that it needs."""
        needs = self.resolved["method_needs"]
        is_possible = all(self.resolved[name] in allowed for name, allowed in needs.items())
        return self.resolved["method"] if is_possible else "plain"

    @property
    def method_note(self) -> str:
        presets = [name for name in self.resolved["presets"] if name != self.method]
        note = f"Method: {METHOD_NAMES[self.method]}"
        note += f", with the preset{'s' if presets[1:] else ''} {' and '.join(presets)}." if presets else "."
        if self.metric.endswith("rmsle") and "objective" in self.given and not self.resolved["recipe"]:
            note += ' Setting "objective", even to its default, turns off the preset for log metrics.'
        return note

    @property
    def ordering(self) -> str | None:
        """`planned` where there are orders. Only a run that an earlier release stored has them `at_once`."""
        if self.resolved.get("plans_orders"):
            return "planned"
        has_aim = self.service_level is not None or (self.underage_cost and self.overage_cost)
        return "at_once" if has_aim else None

    @property
    def has_supply_terms(self) -> bool:
        """Whether orders have lead times, deliveries, packs, holding costs or terms from a column."""
        return bool(self.resolved.get("has_supply_terms"))

    @property
    def trained_horizons(self) -> list[int]:
        return sorted(self.horizons) or list(range(1, self.last_horizon + 1))

    @property
    def cover_periods(self) -> int:
        return self.cover or self.last_horizon

    @property
    def order_level(self) -> float | None:
        """The quantile of total demand to order: the service level, or else the one that the costs favour."""
        if self.has_supply_terms and self.metric != "profit":
            return None
        if self.service_level is None and self.underage_cost and self.overage_cost:
            return self.underage_cost / (self.underage_cost + self.overage_cost)
        return self.service_level
