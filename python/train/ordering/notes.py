"""What a run says about the terms of its orders."""

import re

from train.build.warehouse import Warehouse
from train.settings import Settings

# A week is the shortest lead time that is usually given in days, and few suppliers take seven weeks or months.
LIKELY_DAYS = 7


def term_notes(warehouse: Warehouse, settings: Settings) -> list[str]:
    if not settings.has_supply_terms:
        return []
    notes = []
    (unstocked,) = warehouse.rows("select count(*) from series where stock is null")[0]
    if unstocked:
        notes.append(f"{unstocked:,} series have no figure for stock (--stock), and count as sold out.")
    if settings.order_model:
        notes.append('Setting "order_model" has no effect on orders with lead times, packs or holding costs.')
    (longest,) = warehouse.rows("select max(lead_time) from order_terms")[0]
    if looks_like_days(longest, settings):
        unit = "period" if settings.grain == "fiscal" else settings.grain
        notes.append(
            f'Warning: "lead_time" is read in {unit}s, and reaches {longest}. If it is in days, set lead_time_unit '
            "to day. If not, set it to period, which ends this warning."
        )
    return notes


def looks_like_days(longest: int, settings: Settings) -> bool:
    resolved = settings.resolved
    can_be_days = "lead_time_unit" in resolved and settings.grain not in ("day", "number")
    if not longest or not can_be_days or "lead_time_unit" in settings.given:
        return False
    heading = resolved["order_columns"].get("lead_time", "").lower()
    if re.search("week|month|quarter|period", heading):
        return False
    return "day" in heading or longest >= LIKELY_DAYS
