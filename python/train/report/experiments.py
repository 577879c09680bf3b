"""What `tune` and `ablate` found, where they have been run."""

from itertools import accumulate

from train.report import charts
from train.report.layout import Panel
from train.report.published import Published
from train.report.wording import metric_name, plain


def tuning(published: Published) -> Panel | None:
    if not published.has("tuning_trials"):
        return None
    trials, values, parameters = published.lists(
        "select trial, value, parameters from tuning_trials where value is not null order by trial"
    )
    metric, notes = published.row("select metric, notes from tuning_trials join runs using (run_id) limit 1")
    best = list(accumulate(values, max if metric == "profit" else min))
    named = {"Trial": (trials, values), "Best so far": (trials, best)}
    chart = charts.lines(named, "Trial", metric_name(metric), ",.4~r", (charts.MUTED, charts.ACCENT))
    each, so_far = chart["data"]
    each |= {"mode": "markers", "text": [charts.text(text.strip("{}")).replace(", ", "<br>") for text in parameters]}
    so_far |= {"mode": "lines", "line": so_far["line"] | {"shape": "hv"}}
    # A tuning run's last note is its verdict.
    return Panel("Tuning", notes.rpartition("\n")[2], {"": chart})


def ablation(published: Published) -> Panel | None:
    if not published.has("ablation"):
        return None
    metric, change = published.row("select metric, change from ablation where change <> 'none' limit 1")
    better = 1 if metric == "profit" else -1
    families, gains = published.lists(
        "select family, ? * difference as gain from ablation where change <> 'none' order by gain desc, family",
        better if change == "added" else -better,
    )
    note = f"How much better the backtest's {metric_name(metric)} is with a family than without. Below zero, it hurts."
    return Panel("Ablation", note, {"": charts.ranking([plain(family) for family in families], gains, "+,.2r")})
