"""What an event did: what happened, beside the forecast of a run that is cut before the event."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from forecasting.batch import Failure
from forecasting.errors import InputError
from forecasting.events import Driver
from forecasting.models.horizon import MAX_HORIZON
from forecasting.numerics.percentages import percent_change, usual_size
from forecasting.periods import as_period, period_code, periods_from
from forecasting.planning import ForecastOfRecord, Plan
from forecasting.planning.outlook import range_of
from forecasting.planning.years import combined, is_averaged, on
from forecasting.run.results import Results
from forecasting.series import Dataset, Floats, Series
from forecasting.text import message

# With less than a year, a loss cannot be told from the season.
_FEWEST_BEFORE = 4


@dataclass(frozen=True, eq=False)
class Impact:
    """One series over the event's periods. `history` runs to their end, and `lower` to `upper` is the 80% range.

    A total is a mean for a rate or a level. It covers the periods that have an actual value, and its `ranges`, by
    level, come from whole paths. `notes` say how the expectation was made.
    """

    history: Series
    periods: pd.PeriodIndex
    actual: Floats
    expected: Floats
    lower: Floats
    upper: Floats
    actual_total: float
    expected_total: float
    ranges: dict[int, tuple[float, float]]
    model: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.history.name

    @property
    def effect(self) -> float:
        return self.actual_total - self.expected_total

    @property
    def percent(self) -> float:
        usual = combined(self.history, np.full(np.isfinite(self.actual).sum(), usual_size(self.history)))
        return percent_change(self.actual_total, self.expected_total, usual)

    def lies_within(self, level: int) -> bool:
        low, high = self.ranges[level]
        return low <= self.actual_total <= high

    @property
    def rows(self) -> pd.DataFrame:
        """In the columns of `musim impact`: each period, and then all of them."""
        percents = map(partial(percent_change, usual=usual_size(self.history)), self.actual, self.expected)
        actual, expected = np.r_[self.actual, self.actual_total], np.r_[self.expected, self.expected_total]
        return pd.DataFrame(
            {
                "series": self.name,
                "period": [*map(period_code, self.periods), "all"],
                "actual": actual,
                "expected": expected,
                "lower_80": np.r_[self.lower, self.ranges[80][0]],
                "upper_80": np.r_[self.upper, self.ranges[80][1]],
                "effect": actual - expected,
                "effect_percent": [*percents, self.percent],
            }
        )


def event_periods(dataset: Dataset, first: pd.Period | str, last: pd.Period | str) -> pd.PeriodIndex:
    """Refuses a span that the data does not hold, or that leaves too little before it."""
    frequency, periods = dataset.frequency, dataset.periods
    first, last = as_period(first, frequency), as_period(last, frequency, end=True)
    values = {"first": first, "last": last, "start": periods[0], "end": periods[-1]}
    if first > last:
        template = "The event ends in {last}, before it starts in {first}. Put the start first."
        raise InputError(message("impact.backwards", template, **values))
    if first < periods[0] or last > periods[-1]:
        template = (
            "The event, {first} to {last}, does not lie within the data, {start} to {end}. Choose periods that do."
        )
        raise InputError(message("impact.outside", template, **values))
    _check_history((first - periods[0]).n, dataset)
    if (last - first).n >= MAX_HORIZON:
        template = "An event can last {most} at most, since nothing is forecast further. Choose an earlier end."
        raise InputError(message("impact.too_long", template, most=frequency.count(MAX_HORIZON)))
    return periods_from(first, (last - first).n + 1)


def _check_history(count: int, data: Dataset | Series) -> None:
    if count < (needed := max(data.frequency.per_year, _FEWEST_BEFORE)):
        template = (
            "Saying what was to be expected takes {needed} of data before the event, and there are {count}. "
            "Load more history, or choose a later event."
        )
        values = {"needed": data.frequency.count(needed), "count": data.frequency.count(count)}
        raise InputError(message("impact.too_little_history", template, **values))


def impacts(
    results: Results, names: Sequence[str], periods: pd.PeriodIndex, controls: Sequence[Driver] = ()
) -> Iterator[Impact | Failure]:
    """`controls` are series that the event did not touch. Nothing else from its start onward reaches a fit.

    So the run's own drivers are forecast, as the event may have moved them too, and the planner's figures and held
    settings, which may have been chosen with hindsight, play no part.
    """
    spec, dataset = results.spec, results.dataset
    named = {control.key for control in controls}
    drivers = [one.changed(future="forecast") for one in spec.events.drivers if one.key not in named]
    given = (control.changed(future="hindsight") for control in controls)
    before = replace(results, dataset=dataset.reported().between(last=periods[0] - 1)).changed(
        events=spec.events.with_drivers((*drivers, *given)),
        horizon=len(periods),
        assumptions=(),
        scenarios=(),
        series=tuple((name, replace(said, model=None, plan=Plan())) for name, said in spec.series),
    )
    # With the boundaries as they stood then, and no straight line that leans on a later value.
    through = replace(results, dataset=dataset.reported().between(last=periods[-1]))
    histories, failures = {}, {}
    for name in names:
        try:
            histories[name] = _history(through, name, periods)
        except InputError as error:
            failures[name] = Failure.of(results.title(name), error)
    found = before.each(partial(_impact, periods, histories), list(histories))
    for name in names:
        yield failures.get(name) or next(found)


def _history(results: Results, name: str, periods: pd.PeriodIndex) -> Series:
    own, redrawn = results.history(name).amounts(), results.redrawn.get(name)
    if redrawn and redrawn.periods[-1] >= periods[0]:
        template = (
            "Its boundaries changed in {period}, and that would pass for the event's effect. Choose periods that end "
            "before then or start after it, or a total that holds the whole area."
        )
        raise InputError(message("impact.redrawn", template, period=redrawn.periods[-1]))
    if redrawn or not results.is_reconciled(name):
        return own
    node = results.hierarchy.series(results.hierarchy.ids.index(name))
    return replace(node, name=own.name, measure=own.measure)


def _impact(periods: pd.PeriodIndex, histories: dict[str, Series], record: ForecastOfRecord) -> Impact:
    history = histories[record.data.id]
    actual = on(history, periods)
    if not record.node:
        _check_history(int(record.series.observed.sum()), history)
    if not (seen := ~np.isnan(actual)).any():
        template = "It has no value from {first} to {last}. Choose other periods."
        raise InputError(message("impact.no_values", template, first=periods[0], last=periods[-1]))
    forecast = replace(record, horizon=(periods[-1] - record.series.end).n).forecast
    if forecast.periods[-1] < periods[-1]:
        template = "Its data ends in {last}, too long before the event to say what was to be expected."
        raise InputError(message("impact.ended", template, last=record.series.end))
    during = slice(-len(periods), None)
    paths = forecast.paths()[:, during][:, seen]
    totals = paths.mean(axis=1) if is_averaged(history) else paths.sum(axis=1)
    lower, upper = (bound[during] for bound in forecast.interval(80))
    ranges = {level: range_of(totals, level) for level in (80, 95)}
    if seen.sum() == 1:
        ranges = {level: tuple(bound[during][seen][0] for bound in forecast.interval(level)) for level in ranges}
    # A control need only be known while the event lasts.
    warnings = [one for one in record.forecast_warnings if getattr(one, "code", "") != "driver.short_future"]
    if not seen.all():
        template = "The total leaves out {length} without a value."
        warnings.insert(0, message("impact.gaps", template, length=history.frequency.count(int((~seen).sum()))))
    notes = (*record.departures, *(effect.sentence(history) for effect in record.fit.events.drivers))
    expected = forecast.point[during]
    figures = actual, expected, lower, upper, combined(history, actual[seen]), combined(history, expected[seen])
    return Impact(history, periods, *figures, ranges, record.fit.label, notes, tuple(warnings))
