"""What single days do to a whole place."""

import math
from calendar import monthrange
from collections import defaultdict

import numpy as np
from dateutil.easter import easter

from oracle.baseline.shop import first_known, known, mean, median, ratio, trailing, variance

WEEKS_AROUND, LEAST_USUAL = 4, 0.05
DAYS_READ, FEWEST_MONTHS, STANDARD_ERRORS = 4 * 366 + 40, 5, 2
BY_EASTER = {*range(-8, 3), -48, -47, 39, 50, 60}


class PlaceDays:
    """A place's demand on each day, against the same weekday of the weeks around it."""

    def __init__(self, shop, place, in_long_event):
        total, self.weight = np.zeros((2, len(shop.periods)))
        for series in shop.series:
            if series.place == place and series.size > 0:
                total += np.nan_to_num(series.units) / (1 + series.size)
                self.weight += ~np.isnan(series.units) * series.size / (1 + series.size)
        units = np.array([ratio(*pair) for pair in zip(total, self.weight, strict=True)])
        units[in_long_event] = np.nan
        self.usual, self.weekday_lift, self.departure, self.noise = np.full((4, len(shop.periods)), np.nan)
        for day in range(np.argmax(self.weight > 0), shop.cutoff + 1):
            year_mean = mean(trailing(units, day, 364))
            around = range(day - 7 * WEEKS_AROUND, day + 7 * WEEKS_AROUND + 1, 7)
            self.usual[day] = median([units[other] for other in around if 0 <= other <= shop.cutoff])
            self.weekday_lift[day] = ratio(mean(units[day::-7][:52]), year_mean)
            if self.usual[day] > LEAST_USUAL * year_mean:
                self.departure[day] = units[day] / self.usual[day] - 1
            self.noise[day] = 1.25 * mean(np.minimum(np.abs(trailing(self.departure, day, 364)), 0.5))


def day_names(shop, calendar, place):
    """Each day's names, as pairs of a kind and a name."""
    distances, undated = defaultdict(list), set()
    benefits = {(name, day) for where, name, day, *_, kind in shop.events if where == place and kind == "benefit"}
    for each in calendar.occurrences:
        if each.place != place or each.is_long:
            continue
        for day in range(shop.period_of(each.first_day), shop.period_of(each.last_day) + 1):
            for step in range(-14, 8) if each.moves else range(-7, 4):
                distances[day + step, each.name].append(step)
            if not each.keeps_its_date and (each.name, day) not in benefits:
                undated.update(range(day - 3, day + 2))
    names = defaultdict(list)
    for (day, name), steps in distances.items():
        names[day].append(("event", f"{name} {min(sorted(steps), key=abs)}"))
    for day in shop.periods:
        date = shop.date_of(day)
        from_easter, from_end = (date - easter(date.year)).days, date.day - monthrange(date.year, date.month)[1]
        in_month = from_end if from_end > -3 else date.day
        names[day].append(("month", in_month))
        if from_easter in BY_EASTER:
            names[day].append(("Easter", from_easter))
        elif day not in undated:
            names[day] += [
                ("date", (date.month, in_month)),
                ("weekday", (date.month, (date.day - 1) // 7, date.weekday())),
            ]
    return {day: names[day] for day in shop.periods}


def special_days(shop, calendar, place_days):
    """By place, each day's lift."""
    names = {place: day_names(shop, calendar, place) for place in shop.places}
    seen = defaultdict(lambda: defaultdict(list))
    for place, days in place_days.items():
        for day in shop.periods:
            for name in names[place][day]:
                seen[name][day].append((days.departure[day], days.weight[day], days.noise[day]))

    earlier, variances = {}, defaultdict(list)
    for name, by_day in seen.items():
        pooled = {}
        for day, places in by_day.items():
            if places := [each for each in places if not math.isnan(each[0])]:
                departures, weights, noise = np.array(places).T
                pooled[day] = departures @ weights / weights.sum(), noise.mean()
        for day in by_day:
            # A departure reads the four weeks after its day, and a day is compared with the week after it.
            usable = [pooled[other] for other in pooled if shop.horizon + 35 <= day - other <= DAYS_READ]
            earlier[name, day] = np.reshape(usable, (-1, 2)).T
            variances[name[0], day].append(variance(earlier[name, day][0]))

    def effect(name, day):
        (departures, noise), kind = earlier[name, day], name[0]
        count, departure = len(departures), mean(departures)
        if kind in ("date", "weekday"):
            of_dates, of_weekdays = (
                mean([value for other in range(day - 7, day + 8) for value in variances[rival, other]])
                for rival in ("date", "weekday")
            )
            if kind == "weekday" and not (count > 1 and of_weekdays < of_dates):
                return 0
            if kind == "date" and count < 2 and of_weekdays < of_dates:
                return 0
        if not abs(departure) > 1e-6 or (kind == "month" and count < FEWEST_MONTHS):
            return 0
        spread = max(first_known(variance(departures), 0), known(noise).mean() ** 2)
        return departure * max(0, 1 - STANDARD_ERRORS**2 * spread * (1 + 1 / count) / count / departure**2)

    return {
        place: np.array([1 + max((effect(name, day) for name in names[place][day]), key=abs) for day in shop.periods])
        for place in shop.places
    }
