"""Measuring holidays: a regression on their shares, with the airline model for the season and the level."""

import numpy as np

from forecasting.arima import Orders, Problem
from forecasting.events.adjustment import Adjustment
from forecasting.events.calendar import Calendar, holiday_calendar
from forecasting.events.choices import HOLIDAYS, Events
from forecasting.events.findings import HolidayEffect
from forecasting.series import Floats
from forecasting.transforms import typical_size

_CLEAR_SUPPORT = 0.002
_LEAST_EFFECT = 0.02


def measure_holidays(adjustment: Adjustment, events: Events) -> tuple[tuple[HolidayEffect, ...], tuple[str, ...]]:
    """The effects to use, and a note for each event that was asked for but cannot be measured."""
    series = adjustment.training.series
    groups = (
        {name: [holiday_calendar(part, *events.days(part)) for part in parts] for name, parts in HOLIDAYS.items()}
        if events.holidays != "none"
        else {}
    )
    wanted = [Calendar(event.name, event.spans) for event in events.custom]
    wanted += [
        calendar
        for name in groups
        if name in events.holidays and events.holidays != "auto"
        for calendar in groups[name]
    ]
    optional = list(groups.values()) if events.holidays == "auto" and series.frequency.per_year > 1 else []
    calendars = wanted + [calendar for group in optional for calendar in group]
    length = series.season_length
    seasonal = int(length > 1)
    orders = Orders(0, 1, 1, 0, seasonal, seasonal, length)
    count = int(series.observed.sum()) - orders.lost
    if not calendars or count < len(wanted) + 8:
        return (), tuple(f"{c.title} was not used: the series is too short to measure it." for c in wanted)
    relative = bool(np.nanmin(series.values) >= 0)
    size = typical_size(series.values)
    values = series.values / size
    if relative:
        values = np.log(values + (0.0 if np.nanmin(values) > 0.02 else 0.05))
    shares = np.array([adjustment.shares(calendar, len(series)) for calendar in calendars])
    problem = Problem(values, orders, shares)
    if not problem.can_estimate(orders):
        return (), ()
    white = problem.estimate(orders, tolerance=1e-3).white
    gaps = len(problem.missing)
    rows = white[gaps:]
    if gaps:
        rows = rows - np.linalg.lstsq(white[:gaps].T, rows.T, rcond=1e-9)[0].T @ white[:gaps]
    columns, target = dict(zip(calendars, rows[:-1], strict=True)), rows[-1]
    usable = [c for c in calendars if np.sum(columns[c] ** 2) > 0.02]
    notes = tuple(
        f"{c.title} was not used: it never moves between periods in the data." for c in wanted if c not in usable
    )
    used = [c for c in wanted if c in usable]

    def regress(chosen: list[Calendar]) -> tuple[Floats, Floats, float]:
        design = np.array([columns[c] for c in chosen]).reshape(len(chosen), len(target))
        inverse = np.linalg.pinv(design @ design.T)
        slopes = inverse @ design @ target
        squares = float(np.sum((target - slopes @ design) ** 2)) + 1e-20
        return slopes, np.sqrt(np.diag(inverse) * squares / (problem.observed - len(chosen))), squares

    from scipy.special import fdtrc

    optional = [kept for group in optional if (kept := [c for c in group if c in usable])]
    while optional:
        before = regress(used)[2]
        chances = []
        for group in optional:
            slopes, _, after = regress(used + group)
            spare = problem.observed - len(used) - len(group) - 2
            chance = fdtrc(len(group), spare, (before - after) / len(group) / (after / spare)) if spare > 3 else 1.0
            chances.append(chance if np.abs(slopes[len(used) :]).max() > _LEAST_EFFECT else 1.0)
        if not min(chances) < _CLEAR_SUPPORT:
            break
        used += optional.pop(int(np.argmin(chances)))
    slopes, errors, _ = regress(used)
    unit = 1.0 if relative else size
    return tuple(
        HolidayEffect(c, float(b * unit), float(e * unit), relative)
        for c, b, e in zip(used, slopes, errors, strict=True)
    ), notes
