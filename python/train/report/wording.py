"""Numbers, periods and names as a planner would write them."""

from dataclasses import dataclass
from datetime import date

from train.plurals import counted

Period = date | int | str
MISSING = "\N{EN DASH}"
MINUS = "\N{MINUS SIGN}"


def number(value: float | None, sign: str = "") -> str:
    if value is None:
        return MISSING
    decimals = 0 if abs(value) >= 10 or round(value, 1) % 1 == 0 else 1
    return f"{value:{sign}z,.{decimals}f}".replace("-", MINUS)


def amount(value: float) -> str:
    """A quantity to order, which is not rounded as an estimate is."""
    return f"{value:,.6f}".rstrip("0").removesuffix(".")


def percent(share: float | None, sign: str = "") -> str:
    if share is None:
        return MISSING
    if sign and share >= 10:
        return f"{1 + share:,.0f}\N{MULTIPLICATION SIGN}"
    return f"{share:{sign}z,.{0 if abs(share) >= 0.0995 else 1}%}".replace("-", MINUS)


def change(new: float | None, old: float | None) -> float | None:
    return new / old - 1 if old and new is not None else None


def metric_name(metric: str) -> str:
    return {"profit": "profit", "pinball": "pinball loss"}.get(metric, metric.upper())


def plain(name: str) -> str:
    return name.replace("_", " ")


@dataclass(frozen=True)
class Calendar:
    grain: str

    @property
    def unit(self) -> str:
        return "period" if self.grain in ("number", "fiscal") else self.grain

    def count(self, periods: int) -> str:
        return self.unit if periods == 1 else f"{periods} {self.unit}s"

    def between(self, fewest: int, most: int) -> str:
        return f"{f'{fewest} to ' if fewest < most else ''}{counted(most, self.unit)}"

    def name(self, period: Period) -> str:
        if not isinstance(period, date):
            return f"period {period}"
        if self.grain == "month":
            return f"{period:%B %Y}"
        if self.grain == "quarter":
            return f"the quarter from {period:%B %Y}"
        return f"{'the week of ' if self.grain == 'week' else ''}{period.day} {period:%b %Y}"

    def short_name(self, period: Period) -> str:
        """For a table's cell. A week goes by its first day."""
        return self.name(period).removeprefix("the ").removeprefix("week of ")

    def span(self, first: Period, last: Period) -> str:
        if first == last:
            return self.name(last)
        if not isinstance(first, date):
            return f"periods {first} to {last}"
        return f"{self.name(first).removesuffix(f' {last:%Y}')} to {self.name(last)}"

    def model(self, name: str) -> str:
        """What a scored model does, in words."""
        season = {"day": "Same day last week", "number": "Same as last period"}
        return {
            "shelfcast": "This forecast",
            "seasonal_naive": season.get(self.grain, f"Same {self.unit} last year"),
            "moving_average": "Recent average",
            "baseline": "Baseline alone",
        }.get(name, f"{name.capitalize()} strategy alone")
