"""A plan's figures as tables for people, the same on the page, in the report and in the workbook.

A column of percentages has a title that ends in "(%)", which is how each of those knows to format it.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from forecasting.models import Forecast
from forecasting.models.forecast import LEVELS
from forecasting.periods import YEARLY, Frequency
from forecasting.planning import wording
from forecasting.planning.capacity import check_capacity
from forecasting.planning.choices import Plan, Scenario, Target
from forecasting.planning.outlook import Outlook, Total
from forecasting.planning.record import Score
from forecasting.planning.target import TargetCheck, check_target

BASE = "Base forecast"
RANGE_NOTE = "Ranges come from simulating whole futures, in which good and bad periods partly cancel out."
ASSUMPTION_NOTE = (
    "Scenarios are assumptions, not forecasts: each scales the forecast and its range by a percentage that was typed "
    "in, and none has been tested against data."
)


def forecast_table(forecast: Forecast) -> pd.DataFrame:
    columns = {"Forecast": forecast.point}
    for level in LEVELS:
        columns[f"{level}% low"], columns[f"{level}% high"] = forecast.interval(level)
    return pd.DataFrame(columns, index=forecast.periods.rename("Period"))


def assumed_table(forecast: Forecast, scenarios: Sequence[Scenario]) -> pd.DataFrame:
    """Each scenario by period, beside the base forecast."""
    columns = {BASE: forecast.point}
    columns |= {scenario.title: forecast.point * scenario.factors(forecast.periods) for scenario in scenarios}
    return pd.DataFrame(columns, index=forecast.periods.rename("Period"))


def totals_table(outlook: Outlook, unit: Frequency = YEARLY) -> pd.DataFrame:
    """From the start of last year to the last year or quarter that the forecast finishes."""
    first = pd.Period(year=max(outlook.this_year - 1, outlook.series.start.year), freq="Y").asfreq(unit.code, "start")
    periods = pd.period_range(first, outlook.ahead(unit)[-1], name=unit.unit.capitalize())
    return pd.DataFrame([_total_row(outlook, outlook.total(period)) for period in periods], periods)


def _total_row(outlook: Outlook, total: Total) -> dict[str, object]:
    row: dict[str, object] = {"Basis": _basis(outlook, total), outlook.measure.capitalize(): total.value}
    for level in LEVELS:
        row[f"{level}% low"], row[f"{level}% high"] = total.interval(level) if len(total.point) else (np.nan, np.nan)
    row["On a year before (%)"] = outlook.growth(total.period)
    if outlook.normal_year:
        row[f"On {outlook.normal_year} (%)"] = outlook.growth(total.period, outlook.normal_year)
    return row


def _basis(outlook: Outlook, total: Total) -> str:
    if np.isnan(total.value):
        return "Incomplete"
    if not len(total.point):
        return "Actual, disrupted" if outlook.is_disrupted(total.period) else "Actual"
    return f"{len(total.actual)} actual + {len(total.point)} forecast" if len(total.actual) else "Forecast"


def odds_table(total: Total) -> pd.DataFrame:
    """Targets from safe to bold, to four digits."""
    chances = np.array([95, 80, 50, 20, 5])
    targets = [float(f"{value:.4g}") for value in np.quantile(total.draws, 1 - chances / 100)]
    return pd.DataFrame({"Target": targets, "Chance (%)": chances.astype(float)})


def pace_table(outlook: Outlook, check: TargetCheck) -> pd.DataFrame:
    """What each remaining period needs to reach the target."""
    series = outlook.series
    before = series.to_pandas().reindex(check.remaining - series.frequency.per_year).to_numpy()
    columns = {"Needed": check.pace, "Forecast": check.total.point, "Actual a year before": before}
    return pd.DataFrame(columns, index=check.remaining.rename("Period")).dropna(axis="columns", how="all")


def capacity_table(outlook: Outlook, plan: Plan, horizon: int) -> pd.DataFrame:
    check, sure = check_capacity(outlook, plan, horizon), f"{plan.service_level:g}% sure"
    columns = {"Forecast": outlook.point[:horizon]}
    if plan.capacity is not None:
        columns["Chance of exceeding (%)"] = 100 * check.chances
    columns[f"Enough capacity, {sure}"] = check.enough
    if check.stock is not None:
        columns[f"Enough stock up to here, {sure}"] = check.stock
    return pd.DataFrame(columns, index=check.periods.rename("Period"))


def scenarios_table(outlook: Outlook, plan: Plan, horizon: int) -> pd.DataFrame:
    """The base forecast and each scenario: this year and next, and the chances of the target and the capacity."""
    cases = {BASE: outlook} | {scenario.title: outlook.assuming(scenario) for scenario in plan.scenarios}
    rows = []
    for case in cases.values():
        row = {f"{year} {case.measure}": case.total(year).value for year in (case.this_year, case.this_year + 1)}
        if plan.target and is_open(outlook, plan.target):
            row["Chance of the target (%)"] = 100 * check_target(case, plan.target).chance
        capacity = check_capacity(case, plan, horizon)
        if plan.capacity is not None:
            row["Chance of exceeding capacity (%)"] = 100 * capacity.chance_of_any
        rows.append(row | {f"Enough capacity, {plan.service_level:g}% sure": capacity.enough_throughout})
    return pd.DataFrame(rows, index=pd.Index(list(cases), name="Case"))


def is_open(outlook: Outlook, target: Target) -> bool:
    """Whether the target's year is still to be decided, and can be."""
    return target.year >= outlook.this_year and bool(np.isfinite(outlook.total(target.year).value))


def scenario_notes(outlook: Outlook, scenarios: Sequence[Scenario]) -> list[str]:
    """What each assumes, and whether its dates still make sense."""
    notes, periods = [], outlook.forecast.periods
    for scenario in scenarios:
        note = f"{scenario.name}: {scenario.describe(outlook.series.frequency)}"
        if scenario.change and (scenario.factors(periods) == 1).all():
            note += f" It touches none of the forecast periods, {wording.span(periods)}."
        elif (scenario.factors(outlook.series.periods) != 1).any():
            note += " It began before the data ends, so the forecast may already hold part of it."
        notes.append(note)
    return notes


def score_table(score: Score) -> pd.DataFrame:
    """The periods that have come in."""
    saved, actual = score.saved, score.actual
    within = {level: (lower <= actual) & (actual <= upper) for level, (lower, upper) in saved.bounds.items()}
    columns = {
        "Actual": actual,
        "Saved forecast": saved.forecast,
        "Actual on forecast (%)": list(map(wording.growth, actual, saved.forecast)),
        "80% low": saved.lower_80,
        "80% high": saved.upper_80,
        "Outcome": np.select([within[80], within[95]], ["In the 80% range", "In the 95% range"], "Outside both"),
    }
    return pd.DataFrame(columns, index=saved.periods.rename("Period"))[~np.isnan(actual)]
