"""What will sell, and how far to trust it."""

from typing import Any

from train.models.blend import BASELINES
from train.models.plain.blend import is_scaled_back
from train.report.known import known_ahead
from train.report.layout import Panel, Section, Table, Tile
from train.report.published import Published
from train.report.totals import total_panel
from train.report.wording import change, metric_name, number, percent


def overview(published: Published) -> Section:
    calendar, ahead = published.calendar, published.ahead
    periods, actual = published.lists(
        """
        select period, case when count(actual) > 0 then sum(actual) end
        from place_history group by period order by period
        """
    )
    (forecast,) = published.lists(
        "select forecast from rollups where attribute = 'total' and is_forecast order by period"
    )
    recent = [units for units in actual[-len(ahead) :] if units is not None]
    growth = change(sum(forecast) / len(forecast), sum(recent) / len(recent) if recent else None)
    last = f"the last {calendar.count(len(ahead))}"
    return Section(
        "outlook",
        f"Expect {number(sum(forecast))} units in the next {calendar.count(len(ahead))}",
        verdict(published),
        tiles=[
            Tile("Forecast", number(sum(forecast)), f"units, {calendar.span(ahead[0], ahead[-1])}"),
            Tile("Change", percent(growth, "+"), f"against {last}, which sold {number(sum(recent))}"),
            Tile("Typical error", percent(published.score("wape")), f"for one series and {calendar.unit} (WAPE)"),
            Tile(
                "Error of the total", percent(published.score("bias"), "+"), f"over the whole {published.test} (bias)"
            ),
        ],
        panels=[total_panel(published, periods, actual, forecast), known_ahead(published), scenarios(published)],
        warnings=cautions(published.settings),
    )


def scenarios(published: Published) -> Panel | None:
    if not published.has("scenarios"):
        return None
    found = published.rows(
        "select scenario, origin, sum(baseline), sum(forecast) from scenarios group by all order by 2 desc, 1"
    )
    rows = [
        [name, published.calendar.name(origin), number(old), number(new), percent(change(new, old), "+")]
        for name, origin, old, new in found
    ]
    table = Table(["Scenario", "From", "As planned", "Forecast", "Change"], rows, text_columns=2)
    return Panel("What if", "Total units on other plans. None of them is the live forecast.", {"": table}, wide=True)


def verdict(published: Published) -> str:
    calendar, error = published.calendar, published.score("wape")
    first, last = published.row(f"select min(target_period), max(target_period) from {published.test}_forecasts")
    if published.test == "holdout":
        # That table has the holdout's first origin only. The scores have the later ones too, up to the models' cutoff.
        (last,) = published.row(
            "select coalesce(cast_to_type(max(origin), $1), $1) from runs semi join holdout_scores using (run_id)", last
        )
    if error is None:
        return f"Nothing sold in the {published.test}, so there is no measure of how far to trust this forecast."
    rivals = {calendar.model(name).lower(): published.score("wape", name) or 0.0 for name in BASELINES}
    best = min(rivals.values())
    judgement = (
        "about as good as" if abs(error - best) <= 0.01 * best else "better than" if error < best else "worse than"
    )
    others = " and ".join(f"“{name}” by {percent(wape)}" for name, wape in rivals.items())
    return (
        f"In a test on {calendar.span(first, last)}, the forecast was {judgement} "
        f"{'both simple rules' if judgement == 'better than' else 'the best simple rule'}: it missed by "
        f"{percent(error)} of units sold, {others}.{on_own_metric(published, error < best)}"
    )


def on_own_metric(published: Published, wins_on_wape: bool) -> str:
    """Says so where the metric that the user chose ranks the forecast otherwise."""
    metric = published.settings["metric"]
    ours, *theirs = (published.score(metric, model) for model in ("shelfcast", *BASELINES))
    rivals = [score for score in theirs if score is not None]
    if ours is None or not rivals:
        return ""
    wins = ours > max(rivals) if metric == "profit" else ours < min(rivals)
    if wins == wins_on_wape:
        return ""
    return f" On this run's own measure, {metric_name(metric)}, it {'beat both' if wins else 'did not beat them'}."


def cautions(settings: dict[str, Any]) -> list[str]:
    found = []
    if settings["target_transform"] != "none" and not is_scaled_back(settings["objective"], settings["metric"]):
        found.append(
            f"These forecasts are learnt on a {settings['target_transform']} scale, which suits each series "
            "and runs low when summed. For expected units, set target_transform to none."
        )
    if settings["infer_promos"]:
        found.append("Past promotions are inferred from peaks in sales, so the test knew of its peaks and flatters.")
    return found
