"""What the models lean on, and how they learnt."""

from collections import Counter

from train.known_columns import known_name
from train.report import charts
from train.report.experiments import ablation, tuning
from train.report.layout import Figure, Panel, Section, Table
from train.report.published import Published
from train.report.wording import plain

FEATURES = 14
CURVES = 4
# Each strategy counts the same, however many models it has.
SHARES = """
    select feature, family, meaning, sum(gain_share / models) / sum(sum(gain_share / models)) over () as share
    from feature_importance
    join (
        select strategy, count(distinct coalesce(horizon, 0)) as models from feature_importance group by strategy
    ) using (strategy)
    where strategy not in ? and gain > 0 group by feature, family, meaning
    order by share desc, feature
"""


def model(published: Published) -> Section:
    panels = [*importance(published), by_horizon(published), correlation(published), curves(published)]
    panels += [tuning(published), ablation(published)]
    lead = "Importance is the share of the models' gain: it shows what they lean on, not what causes sales."
    if published.method == "default":
        lead = (
            "A forecast starts from the baseline, and straight lines add each series' own response to its plans. "
            "Trees learn what is left. Importance is the share of the trees' gain: it shows what they lean on, "
            "not what causes sales. `explain` splits a whole forecast into its parts."
        )
    return Section("model", "Inside the model", f"{published.trained.method_note} {lead}", panels=panels)


def importance(published: Published) -> list[Panel]:
    # The model of the orders makes no forecast, and after the baseline those of each horizon only touch it up.
    left_out = ["orders", "direct"] if published.method == "default" else ["orders"]
    features, families, meanings, shares = published.lists(SHARES, left_out)
    if not features:
        return []
    taken = set(map(plain, families))
    totals: Counter[str] = Counter()
    for feature, family, share in zip(features, families, shares, strict=True):
        totals[known_name(published.settings, family, feature, taken) or plain(family)] += share
    names, sums = zip(*totals.most_common(FEATURES), strict=True)
    by_family = charts.ranking(names, sums, ".1%")
    by_feature = charts.ranking(features[:FEATURES], shares[:FEATURES], ".1%", details=meanings[:FEATURES])
    note = "A family is one dbt model of features."
    if published.known_columns:
        note += " Each column that is known ahead is shown apart."
    return [
        Panel("Importance by family", note, {"": by_family}),
        Panel("Most important features", "Point at a bar for its meaning.", {"": by_feature}),
    ]


def by_horizon(published: Published) -> Panel | None:
    per_horizon = "from feature_importance where horizon is not null and gain > 0"
    (horizons,) = published.lists(f"select distinct horizon {per_horizon} order by 1")
    if len(horizons) < 2:
        return None
    views: dict[str, Figure | Table] = {}
    for level in ("family", "feature"):
        found = published.rows(
            f"""
            select {level}, horizon, sum(gain_share) / sum(sum(gain_share)) over (partition by horizon) as share
            {per_horizon} group by 1, 2 order by sum(sum(gain_share)) over (partition by {level}) desc, 1
            """
        )
        shares = {(name, horizon): share for name, horizon, share in found}
        names = list(dict.fromkeys(name for name, _ in shares))[:FEATURES]
        cells = [[shares.get((name, horizon), 0) for horizon in horizons] for name in names]
        labels = [plain(name) if level == "family" else name for name in names]
        views[level] = charts.heatmap(horizons, labels, cells, f"{published.calendar.unit.capitalize()}s ahead")
    note = "Each horizon has a model of its own."
    if published.method == "default":
        note = "Each horizon has a small model of its own, which corrects the one that serves them all."
    return Panel("Importance by horizon", note, views)


def correlation(published: Published) -> Panel | None:
    if not published.has("feature_correlation"):
        return None
    pairs = {
        (a, b): r for a, b, r in published.rows("select feature, other_feature, correlation from feature_correlation")
    }
    names = list(dict.fromkeys(feature for feature, _ in pairs))
    cells = [[pairs[a, b] for b in names] for a in names]
    numbers = list(range(1, len(names) + 1))
    labels = [f"{position}. {name}" for position, name in zip(numbers, names, strict=True)]
    note = "Rank correlation among units sold (actual) and the most important numeric features."
    return Panel("Feature correlation", note, {"": charts.heatmap(numbers, labels, cells, "Feature", signed=True)})


def curves(published: Published) -> Panel | None:
    if not published.has("learning_curves"):
        return None
    found = published.rows(
        """
        select strategy, horizon, list(round order by round), list(holdout_loss order by round)
        from learning_curves group by strategy, horizon order by strategy = 'orders', strategy, horizon
        """
    )
    views: dict[str, Figure | Table] = {}
    for strategy in dict.fromkeys(row[0] for row in found):
        models = [row for row in found if row[0] == strategy]
        spread = sorted({round(step * (len(models) - 1) / (CURVES - 1)) for step in range(CURVES)})
        named = {
            f"Horizon {horizon}" if horizon else "All horizons": (rounds, [loss - losses[0] for loss in losses])
            for _, horizon, rounds, losses in (models[position] for position in spread)
        }
        views[strategy] = charts.lines(named, "Boosting round", "Holdout loss, less its start", ".4g")
    note = "A curve that still falls at its end would gain from more rounds."
    if published.method == "default":
        note = f"The loss on the block of time that holds the holdout, for the model that left it out. {note}"
    return Panel("Learning curves", note, views)
