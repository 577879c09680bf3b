import pytest

from importing import days, table
from running import train


def sales(count, empty=(), gaps=(), **last_days):
    rows = [
        (day, item, "" if (n, item) in empty else 5)
        for n, day in enumerate(days(count))
        for item in "abcdef"
        if n not in gaps and n <= last_days.get(item, count)
    ]
    return table("date,item,units", reversed(rows))


def test_only_a_new_gap_stop_or_empty_cell_is_news(shop):
    old = {"empty": [(3, "a")], "gaps": [5], "c": 30}
    shop.read(sales(40, **old))
    said = shop.summary.lines + shop.summary.warnings
    told = {subject for message in said for subject in shop.summary.subjects_of(message)}
    assert len(told) == 3

    def news(content):
        shop.read(content)
        return "\n".join(shop.summary.news(shop.summary.lines + shop.summary.warnings, told))

    assert [line.partition(":")[0] for line in news(sales(41, **old)).splitlines()] == ["Sales", "Span"]
    assert '"d" (after' in news(sales(45, **old, d=39))
    assert "2024-02-11" in news(sales(45, **old | {"gaps": [5, 41]}))
    assert "is empty" in news(sales(41, **old | {"empty": [(3, "a"), (39, "b")]}))


def test_a_doubt_about_deliveries_is_raised_every_night(shop):
    incoming = shop.file("incoming.csv", "item,date,units,received\na,2024-02-12,5,2\n")
    shop.read(sales(40), incoming_file=incoming)
    [warning] = shop.summary.warnings
    assert shop.summary.news([warning], {warning, *shop.summary.subjects_of(warning)}) == [warning]


@pytest.mark.parametrize(
    ("setting", "error"),
    [("horizn=3", 'Did you mean "horizon"'), ("rounds=-1", '"rounds" takes whole numbers'), ("metric=x", "Choose")],
)
def test_a_bad_setting_is_refused_before_the_import(shop, setting, error):
    file, out = shop.file("sales.csv", sales(40)), shop.folder / "out"
    done = train("import", "--sales", file, "--series", "item", "--set", setting, out=out, succeeds=False)
    assert error in done.stderr and "Sales:" not in done.stderr
    assert not (out / "target" / "imported").exists()
