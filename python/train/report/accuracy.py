"""Where the forecast was right and wrong: by horizon, by group and by series."""

from train.models.blend import BASELINES
from train.report import charts
from train.report.layout import Figure, Panel, Section, Table
from train.report.published import Published
from train.report.wording import MINUS, MISSING, change, number, percent, plain
from train.scoring.printout import format_metric

GROUPS = 10
WORST = 10
RUNS = 8
HOLDOUT = "The holdout is the last stretch of history, forecast by models that were not trained on it."
STRICTER = "so it flatters a little. `backtest` gives a stricter test."


def accuracy(published: Published) -> Section:
    panels = [by_model(published), *by_horizon(published), by_group(published), worst_series(published)]
    panels += earlier_runs(published)
    return Section("accuracy", "How far to trust it", about_the_test(published), panels=panels)


def about_the_test(published: Published) -> str:
    if published.test == "backtest":
        return "The backtest repeats the whole method at earlier cutoffs, and scores it on what came after each."
    if published.method == "default":
        return f"{HOLDOUT} Its errors also help to set the ranges, and how far the models are trusted, {STRICTER}"
    return f"{HOLDOUT} It also sets their size, their blend and their ranges, {STRICTER}"


def by_model(published: Published) -> Panel:
    headings = {"wape": "Error (WAPE)", "bias": "Bias"}
    headings.setdefault(metric := published.settings["metric"], "Profit" if metric == "profit" else metric.upper())
    if published.score("coverage") is not None:
        headings["coverage"] = "Inside range"
    tests = {published.test.capitalize(): published.test}
    if published.has("backtest_scores"):
        tests |= {"Holdout": "holdout"} if published.test == "backtest" else {"Backtest, other settings": "backtest"}
    views: dict[str, Figure | Table] = {}
    for name, test in tests.items():
        found = published.rows(
            f"""
            select model, {", ".join(f"avg({metric})" for metric in headings)} from {test}_scores
            where slice = 'all' group by model order by model <> 'shelfcast', model not in ?, model
            """,
            [*BASELINES, "baseline"],
        )
        rows = [
            [
                published.calendar.model(model),
                *(format_metric(*pair).replace("-", MINUS) or MISSING for pair in zip(headings, scores, strict=True)),
            ]
            for model, *scores in found
        ]
        views[name] = Table(["Method", *headings.values()], rows)
    note = (
        "Error is the units missed, either way, as a share of units sold. Bias is positive where too much was forecast."
    )
    if published.score("wape", "baseline") is not None:
        note += " The baseline is where the models start: a level, times the season, the weekday and special days."
    return Panel("Against simple rules", note, views, wide=True)


def by_horizon(published: Published) -> list[Panel]:
    def scores(metric: str, model: str) -> tuple[list, list]:
        horizons, values = published.lists(
            f"""
            select horizon, avg({metric}) from {published.test}_scores
            where slice = 'horizon' and model = ? group by horizon order by horizon
            """,
            model,
        )
        return horizons, values

    horizons, bias = scores("bias", "shelfcast")
    if len(horizons) < 2 or not any(bias):
        return []
    calendar = published.calendar
    ahead = f"{calendar.unit.capitalize()}s ahead"
    errors = {calendar.model(model): scores("wape", model) for model in ("shelfcast", *BASELINES)}
    if (of_baseline := scores("wape", "baseline"))[0]:
        errors[calendar.model("baseline")] = of_baseline
    colors = (charts.ACCENT, charts.PALE, charts.INK, charts.WARM)
    error_chart = charts.lines(errors, ahead, "Error (WAPE)", charts.SHARE, colors)
    bias_chart = charts.columns(horizons, bias, ahead, "Forecast against units sold", charts.SIGNED_SHARE)
    return [
        Panel("Error by horizon", "Lower is better.", {"": error_chart}),
        Panel("Bias by horizon", "Above zero, too much was forecast.", {"": bias_chart}),
    ]


def by_group(published: Published) -> Panel:
    views: dict[str, Figure | Table] = {}
    for attribute in published.groupings:
        found = published.rows(
            f"""
            select value, sum(actual) as sold, sum(absolute_error) / sold,
                least(sum(seasonal_naive_error), sum(moving_average_error)) / sold, sum(forecast) / sold - 1
            from accuracy where test = ? and attribute = ? group by value having sold > 0
            order by sold desc, value limit {GROUPS}
            """,
            published.test,
            attribute,
        )
        rows = [
            [value, number(sold), percent(ours), percent(rule), percent(bias, "+")]
            for value, sold, ours, rule, bias in found
        ]
        if rows:
            views[plain(attribute)] = Table([plain(attribute), "Sold", "Error", "Best rule", "Bias"], rows)
    return Panel("Error by group", f"Up to {GROUPS} groups, the biggest first. The table accuracy has them all.", views)


def worst_series(published: Published) -> Panel:
    found = published.rows(
        f"""
        select series_key, sum(actual), sum(forecast), sum(abs(forecast - actual)) as missed
        from {published.test}_forecasts semi join series_summary using (series_key)
        group by series_key having missed > 0 order by missed desc, series_key limit {WORST}
        """
    )
    rows = [
        [key, number(sold), number(forecast), number(missed), percent(change(forecast, sold), "+")]
        for key, sold, forecast, missed in found
    ]
    table = Table([published.key_names, "Sold", "Forecast", "Missed", "Bias"], rows, of_series=True)
    note = f"By units missed, {published.calendar.unit} by {published.calendar.unit}, in the {published.test}."
    return Panel("Series forecast worst", note, {"": table} if rows else {})


def earlier_runs(published: Published) -> list[Panel]:
    if not published.has("forecast_accuracy"):
        return []
    found = published.rows(
        f"""
        select run_id, origin, count(*), sum(actual) as sold, sum(forecast), sum(mae * row_count) / nullif(sold, 0)
        from forecast_accuracy group by run_id, origin order by origin desc, run_id desc limit {RUNS}
        """
    )
    calendar = published.calendar
    rows = [
        [calendar.name(origin), str(periods), number(sold), percent(error), percent(change(forecast, sold), "+")]
        for _, origin, periods, sold, forecast, error in found
    ]
    table = Table(["Forecast from", f"{calendar.unit.capitalize()}s known", "Sold", "Error", "Bias"], rows)
    periods, sold, forecast = published.lists(
        """
        select distinct on (target_period) target_period, actual, forecast from forecast_accuracy
        order by target_period, origin desc, run_id desc
        """
    )
    named = {"Sold": (periods, sold), "Forecast": (periods, forecast)}
    chart = charts.lines(named, "", f"Units per {calendar.unit}", charts.UNITS, (charts.INK, charts.ACCENT))
    return [
        Panel("Forecast against actual", "The total, from the last forecast published for each period.", {"": chart}),
        Panel("Earlier forecasts", f"Up to {RUNS} runs, scored on the sales that have arrived since.", {"": table}),
    ]
