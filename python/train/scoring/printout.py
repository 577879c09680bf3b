"""Scores as text for a terminal."""

from collections.abc import Sequence

from train.models.blend import BASELINES
from train.ordering.replay import Result
from train.scoring.scores import METRICS, Score, mean_score
from train.scoring.totals import Coverage

FORMATS = {"wape": ".1%", "bias": "+.1%", "coverage": ".1%", "profit_share": ".1%", "profit": ",.0f"}
REPLAY_FORMATS = dict.fromkeys(("cost", "lost_sales_cost", "stock_cost"), ",.1f")
REPLAY_FORMATS |= {"fill_rate": ".1%", "service_level": ".1%", "mean_stock": ",.1f"}


def format_metric(metric: str, value: float | None) -> str:
    if value is None:
        return ""
    return format(value, FORMATS.get(metric, ".4f" if value < 100 else ",.1f"))


def text_table(header: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int = 1) -> str:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]

    def line(cells: Sequence[str]) -> str:
        aligned = (c.ljust(widths[i]) if i < text_columns else c.rjust(widths[i]) for i, c in enumerate(cells))
        return "  ".join(aligned).rstrip()

    return "\n".join(map(line, [header, *rows]))


def by_model(scores: list[Score], slices: Sequence[str] = ("all",), first: str | None = None) -> str:
    """Every metric that has a value for each model, led by `first`. Several origins are averaged."""
    models = list(dict.fromkeys(score["model"] for score in scores))
    # Without weights the two log metrics are the same, so one of them will do.
    twin = "nwrmsle" if first == "rmsle" else "rmsle"
    shown = [metric for metric in METRICS if metric != twin and mean_score(scores, metric) is not None]
    shown.sort(key=lambda metric: metric != first)
    rows = [
        [
            name,
            model.replace("_", " "),
            *(format_metric(m, mean_score(scores, m, model, name)) for m in shown),
        ]
        for name in slices
        for model in models
        if name == "all" or model in ("shelfcast", "baseline", *BASELINES)
    ]
    header = [
        "rows",
        "model",
        *(m.upper() if m in METRICS[:8] and m != "bias" else m.replace("_", " ") for m in shown),
    ]
    return text_table(header, rows, text_columns=2)


def by_group(scores: list[Score], metric: str, column: str, groups: dict[int, str], slice: str) -> str:
    """One metric for each horizon or origin, beside the baselines and the forecast's bias and coverage."""
    columns = [
        (metric, "shelfcast"),
        *((metric, name) for name in BASELINES),
        ("bias", "shelfcast"),
        ("coverage", "shelfcast"),
    ]
    rows = []
    for value, label in groups.items():
        group = [score for score in scores if score[column] == value]
        rows.append([label, *(format_metric(m, mean_score(group, m, model, slice)) for m, model in columns)])
    return text_table(
        [column, metric.upper(), *(name.replace("_", " ") for name in BASELINES), "bias", "coverage"], rows
    )


def by_total(coverage: list[Coverage]) -> str:
    """The coverage of the table `totals`, with a row for each attribute and a column for each span."""
    shares = {(each.attribute, each.span): f"{each.coverage:.1%} of {each.row_count:,}" for each in coverage}
    attributes, spans = (list(dict.fromkeys(names)) for names in zip(*shares, strict=True))
    rows = [[attribute, *(shares.get((attribute, span), "") for span in spans)] for attribute in attributes]
    return f"Totals that fell within their range:\n{text_table(['summed by', *spans], rows)}"


def by_policy(results: list[Result]) -> str:
    """The orders' replay, beside the rule's."""
    ours, rule = results
    shown = {name: spec for name, spec in REPLAY_FORMATS.items() if ours[name] is not None}
    rows = [[result["policy"], *(format(result[name], spec) for name, spec in shown.items())] for result in results]
    lines = [
        f"Orders for {ours['series_count']:,} series, replayed over {ours['periods']} period(s):",
        text_table(["orders", *(name.replace("_", " ") for name in shown)], rows),
        f"The rule holds recent average sales for the lead time, the cover and {rule['rule_margin']:g} period(s) more.",
    ]
    if rule["cost"]:
        saving = 1 - ours["cost"] / rule["cost"]
        lines.append(f"Shelfcast's orders cost {abs(saving):.1%} {'less' if saving >= 0 else 'more'}.")
    return "\n".join(lines)
