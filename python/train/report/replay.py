"""What the orders would have cost in the past, beside a simple rule."""

import json

from train.report.layout import Panel, Table
from train.report.published import Published
from train.report.wording import MISSING, number, percent

REPLAYED_SETTINGS = (
    *("lead_time", "order_cover", "service_level", "underage_cost", "overage_cost", "holding_cost"),
    *("pack_size", "minimum_order"),
)


def replay(published: Published) -> Panel | None:
    """Shown only if the backtest ordered on the same terms."""
    if not published.has("backtest_replay"):
        return None
    (text,) = published.row("select settings from runs where run_id in (select run_id from backtest_replay)")
    if any(json.loads(text).get(name) != published.settings[name] for name in REPLAYED_SETTINGS):
        return None
    found = published.rows(
        "select cost, mean_stock, fill_rate, service_level from backtest_replay order by policy = 'rule'"
    )
    series, periods, margin = published.row(
        "select max(series_count), max(periods), max(rule_margin) from backtest_replay"
    )
    rows = [
        [name, number(cost), number(stock), *(MISSING if share is None else f"{share:.1%}" for share in shares)]
        for name, (cost, stock, *shares) in zip(("These orders", "The rule"), found, strict=True)
    ]
    calendar, ours, rules = published.calendar, found[0][0], found[1][0]
    note = (
        f"The backtest ordered for {series:,} series over the last {calendar.count(periods)}. The rule holds recent "
        f"average sales for the lead time, the cover and {margin:g} {calendar.unit}{'s' * (margin != 1)} more."
    )
    if rules:
        note += f" These orders cost {percent(abs(1 - ours / rules))} {'less' if ours <= rules else 'more'}."
    table = Table(["Orders", "Cost", "Mean stock", "Demand served", "Covers without a stock-out"], rows)
    return Panel("Replayed on past demand", note, {"": table}, wide=True)
