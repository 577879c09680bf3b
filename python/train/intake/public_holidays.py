"""Import a country's public holidays, each under one name in all years."""

import re
from collections import Counter
from datetime import date

import holidays
import pyarrow as pa

from train.errors import ShelfcastError
from train.intake.job import Import
from train.intake.sales import Sales

YEARS_AHEAD = 3
# Where sales come from a dbt model, their span is not known here.
FIRST_YEAR_WITHOUT_SALES = 2000
# The library's templates for a holiday that is moved or whose date is not yet certain, such as "%s (observed)".
LABELS = ("observed_estimated_label", "observed_label", "observed_label_before", "estimated_label")
REMARK = re.compile(r" \([^()]*\b(observed|estimated|substituted?|in lieu)\b[^()]*\)", re.IGNORECASE)


def import_holidays(job: Import, code: str, sales: Sales | None) -> None:
    first, last = FIRST_YEAR_WITHOUT_SALES, date.today().year
    if sales and sales.calendar:
        first, last = sales.calendar.days[0].year, sales.calendar.days[-1].year
    country, _, region = code.upper().partition("-")
    regions = holidays.list_supported_countries().get(country)
    if regions is None:
        raise ShelfcastError(f'--holidays "{code}" is no known country. Use its two-letter code, such as GB or US-CA.')
    spellings = {name.upper(): name for name in regions}
    if region and region not in spellings:
        raise ShelfcastError(f'--holidays: {country} has no region "{region}". Choose from: {", ".join(regions)}.')
    rows = _holidays(country, spellings.get(region), range(first - 1, last + YEARS_AHEAD + 1))
    schema = pa.schema({"day": pa.date32(), "name": pa.string()})
    job.db.register("holidays", pa.Table.from_pylist([{"day": day, "name": name} for day, name in rows], schema))
    job.outputs["holidays"] = "select day, name from holidays"
    job.summary.lines.append(f"Holidays: those of {code.upper()}.{'' if region else _hint(country, regions, last)}")
    if bare := sorted(set(range(first, last + 2)) - {day.year for day, _ in rows}):
        job.summary.warnings.append(
            f"--holidays {code.upper()} has no holidays in {', '.join(map(str, bare))}. "
            "Give the days that matter to your sales in --events-file."
        )


def _holidays(country: str, region: str | None, years: range) -> list[tuple[date, str]]:
    # A fixed language, because the names would otherwise follow the machine's locale.
    found = holidays.country_holidays(country, region, years, language="en_US")
    templates = [found.tr(label) for name in LABELS if "%s" in (label := getattr(found, name, ""))]
    patterns = [re.compile(re.escape(template).replace("%s", "(.+)")) for template in templates]

    def plain(name: str) -> str:
        for pattern in patterns:
            name = match[1] if (match := pattern.fullmatch(name)) else name
        return REMARK.sub("", name)

    return sorted({(day, plain(name)) for day in found for name in found.get_list(day)})


def _hint(country: str, regions: list[str], year: int) -> str:
    national = {name for _, name in _holidays(country, None, range(year, year + 1))}
    regional = {region: {name for _, name in _holidays(country, region, range(year, year + 1))} for region in regions}
    for name, _ in Counter(name for names in regional.values() for name in sorted(names - national)).most_common(1):
        example = next(region for region in regions if name in regional[region])
        return f" Regional ones, such as {name}, need a region, as in --holidays {country}-{example}."
    return ""
