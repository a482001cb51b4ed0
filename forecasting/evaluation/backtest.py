"""Backtests from rolling origins, with everything, event detection included, refitted at each."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import TypeVar

import numpy as np
import pandas as pd

from forecasting import progress
from forecasting.errors import InputError
from forecasting.evaluation.leakage import holdout_caveat, known_drivers, notes_on_drivers
from forecasting.evaluation.metrics import Outcomes, mase_scale
from forecasting.events import Events, disrupted_periods
from forecasting.models import Fit, Forecast, Model
from forecasting.models.forecast import LEVELS
from forecasting.models.horizon import MAX_HORIZON
from forecasting.models.naive import SeasonalNaive
from forecasting.series import Flags, Floats, Series
from forecasting.text import Message, message, phrase, plural

Made = TypeVar("Made")

MAX_ORIGINS = 24
# By periods in a year: how far to look ahead, and how much to hold out, unless the user says otherwise.
USUAL_PERIODS = {12: 12, 4: 8, 1: 3}

# The three scores answer different questions, so wherever one is shown it carries its name from here.
TEST_TITLES = {
    "multi_step": phrase("Multi-step test"),
    "one_step": phrase("One-step test"),
    "training": phrase("Training fit"),
}
TEST_LABELS = {
    "multi_step": phrase("Multi-step test: forecasts made once, for held-out periods that the model never saw"),
    "one_step": phrase("One-step test: each held-out period forecast from all before it, with the parameters frozen"),
    "training": phrase("Training fit: one step ahead on the data that the model was fitted to, so it flatters"),
}


@dataclass(frozen=True, eq=False)
class Backtest:
    """One fit and forecast an origin, earliest first.

    `scored` has a row an origin, with the values of `series` that it is scored on, and NaN for the others. Those
    that are `disrupted` are among the others. `pasts` are as for `backtest`.
    """

    series: Series
    fits: tuple[Fit, ...]
    forecasts: tuple[Forecast, ...]
    disrupted: Flags
    scored: Floats
    seconds: float = np.nan
    pasts: tuple[Series, ...] = ()

    @property
    def model(self) -> Model:
        return self.fits[-1].model

    @property
    def holdout(self) -> int:
        return len(self.forecasts[-1])

    @cached_property
    def _cuts(self) -> list[int]:
        """How many periods of `series` lie before each origin."""
        return [fit.series.end.ordinal - self.series.start.ordinal + 1 for fit in self.fits]

    @property
    def spacing(self) -> int:
        return self._cuts[1] - self._cuts[0] if len(self.fits) > 1 else 1

    @cached_property
    def latest(self) -> Backtest:
        """The single hold-out: the test from the last origin alone."""
        last = slice(-1, None)
        return replace(
            self, fits=self.fits[last], forecasts=self.forecasts[last], scored=self.scored[last], pasts=self.pasts[last]
        )

    @property
    def test_periods(self) -> pd.PeriodIndex:
        """Every period that some origin forecasts."""
        return self.series.periods[self._cuts[0] :]

    @cached_property
    def multi_step(self) -> Outcomes:
        rows = list(zip(self.scored, self._cuts, strict=True))
        actual = np.array([row[cut:][: self.holdout] for row, cut in rows])
        scales = np.array([mase_scale(row[:cut], self.series.season_length) for row, cut in rows])
        bounds = {level: np.stack([one.interval(level) for one in self.forecasts], axis=1) for level in LEVELS}
        return Outcomes(actual, np.array([forecast.point for forecast in self.forecasts]), scales, bounds)

    @cached_property
    def one_step(self) -> Outcomes:
        """Its columns are the held-out periods in order, each forecast one step ahead."""
        forecasts = []
        for fit, cut, scored in zip(self.fits, self._cuts, self.scored, strict=True):
            # A past is restated as later values come in, so each fit goes on from the one that it saw.
            later = np.where(np.isnan(scored), self.series.values, scored)[cut:]
            continued = fit.series.with_values(np.append(fit.series.values, later))
            forecasts.append(fit.one_step(continued)[len(fit.series) :][: self.holdout])
        return replace(self.multi_step, forecast=np.array(forecasts), bounds={})

    @cached_property
    def training(self) -> Outcomes:
        """The latest origin's fit to its own training periods."""
        fitted, cut = self.fits[-1].fitted, self._cuts[-1]
        return Outcomes(self.scored[-1:, cut - len(fitted) : cut], fitted[None], self.multi_step.scale[-1:])

    @property
    def caveat(self) -> str:
        """Why these errors may flatter, or nothing if the model's settings were chosen without seeing the test."""
        return holdout_caveat(self.model, self.fits[0].series.end)

    def leaving_out(self, periods: Flags) -> Backtest:
        return replace(self, scored=np.where(periods, np.nan, self.scored))

    @cached_property
    def yardstick(self) -> Backtest:
        """Seasonal naive as a student would compute it, adjusted for nothing, and scored on the same periods."""
        started = time.perf_counter()
        fits = tuple(_plain_naive(fit.series) for fit in self.fits)
        forecasts = tuple(fit.forecast(self.holdout) for fit in fits)
        return replace(self, fits=fits, forecasts=forecasts, seconds=time.perf_counter() - started)

    @property
    def known_drivers(self) -> tuple[str, ...]:
        return known_drivers(self.fits)

    @property
    def driver_notes(self) -> tuple[Message, ...]:
        return tuple(notes_on_drivers(self.fits))

    @property
    def notes(self) -> tuple[Message, ...]:
        """What the test knew of any drivers, and what a table of these errors leaves out."""
        return (*self.driver_notes, *self.left_out)

    @property
    def left_out(self) -> Iterator[Message]:
        start, count = self._cuts[0], self.series.frequency.count
        if held := int(self.disrupted[start:].sum()):
            template = "Left out of these errors as disrupted: {periods} of the held-out ones."
            yield message("test.disrupted", template, periods=count(held))
        if earlier := int(self.disrupted[:start].sum()):
            template = "Left out of the training fit and the MASE scale as disrupted: {periods}."
            yield message("test.training_disrupted", template, periods=count(earlier))
        if missing := int(np.sum(~self.series.observed[start:])):
            template = "Held out but missing from the data, and so not scored: {periods}."
            yield message("test.missing", template, periods=count(missing))
        tested = [slice(cut, cut + self.holdout) for cut in self._cuts]
        if any((self.series.observed & ~past.observed)[at].any() for past, at in zip(self.pasts, tested, strict=False)):
            yield message("test.redrawn", "A forecast from before its boundaries changed is scored only up to then.")


@lru_cache(maxsize=256)
def _plain_naive(series: Series) -> Fit:
    """Every model's test of a series has the same yardstick."""
    return SeasonalNaive().fit(series, Events.off())


def training_outcomes(fit: Fit) -> Outcomes:
    """A fit's own one-step errors, for when nothing is held out."""
    scored = np.where(fit.events.excluded(fit.series), np.nan, fit.series.values)
    return Outcomes(scored[None], fit.fitted[None], np.array([mase_scale(scored, fit.series.season_length)]))


def default_holdout(series: Series) -> int:
    """A year (two for quarters, three for years), or less if that would leave too little to learn from."""
    wanted, length = USUAL_PERIODS[series.frequency.per_year], len(series.since_opening())
    spare = length - 2 * series.season_length
    return max(1, min(wanted, length // 4, spare if spare > 0 else wanted))


def check_holdout(holdout: int) -> None:
    if not 1 <= holdout <= MAX_HORIZON:
        raise InputError(
            message(
                "test.bad_holdout",
                "The hold-out cannot be {holdout}. Choose 1 to {most} periods.",
                holdout=holdout,
                most=MAX_HORIZON,
            )
        )


def origin_positions(series: Series, holdout: int, origins: int = 1, spacing: int = 1) -> list[int]:
    """How many periods each origin trains on. The last leaves exactly `holdout`, and they are `spacing` apart."""
    count = series.frequency.count
    check_holdout(holdout)
    if not 1 <= origins <= MAX_ORIGINS or spacing < 1:
        raise InputError(
            message("test.bad_origins", "Choose 1 to {most} origins, at least one period apart.", most=MAX_ORIGINS)
        )
    positions = [len(series) - holdout - back * spacing for back in reversed(range(origins))]
    if positions[0] < 1 or not series.observed[: positions[0]].any():
        raise InputError(
            plural(
                "test.nothing_to_learn_from",
                "A hold-out of {holdout} leaves nothing to learn from: the series has {length}. Shorten the hold-out.",
                "A hold-out of {holdout} from {count} origins leaves nothing to learn from: the series has {length}. "
                "Shorten the hold-out, or use fewer origins.",
                count=origins,
                holdout=count(holdout),
                length=count(len(series)),
            )
        )
    return positions


def at_each_origin(
    series: Series, positions: list[int], events: Events, activity: str, forecast: Callable[[int, Events], Made]
) -> Iterator[Made]:
    """`forecast` gets the number of periods to learn from, and the events as they were known then."""
    for number, position in enumerate(positions):
        with progress.stage(number, len(positions), activity):
            try:
                made = forecast(position, events.as_of(series.start + (position - 1), len(series) - position))
            except InputError as error:
                template = "With {held} held out: {reason} A shorter hold-out may also help."
                held = series.frequency.count(len(series) - position)
                raise InputError(message("test.model_refused", template, held=held, reason=error.message)) from error
        yield made


def backtest(
    model: Model,
    series: Series,
    holdout: int | None = None,
    origins: int = 1,
    events: Events | None = None,
    spacing: int = 1,
    pasts: tuple[Series, ...] = (),
) -> Backtest:
    """Fit before each origin and forecast `holdout` periods. The whole series is used only to say what is scored.

    If its past was restated, `pasts` has the series as each origin knew it, with the later values that compare.
    """
    series = series.amounts()
    holdout, events = default_holdout(series) if holdout is None else holdout, model.heeded(events or Events())
    positions, started = origin_positions(series, holdout, origins, spacing), time.perf_counter()
    known = dict(zip(positions, pasts or (series,) * origins, strict=True))

    def forecast(position: int, then: Events) -> tuple[Fit, Forecast]:
        past = known[position]
        fit = model.fit(past.section(int(past.observed.argmax()) if pasts else 0, position), then)
        return fit, fit.forecast(holdout)

    activity = phrase("Testing {model}", model=model.title)
    fits, forecasts = zip(*at_each_origin(series, positions, events, activity, forecast), strict=True)
    seconds, disrupted = time.perf_counter() - started, disrupted_periods(series, events)
    values = np.array([past.reported().values for past in known.values()])
    shown = series.with_values(np.where(np.isnan(values[-1]), series.values, values[-1])).reported()
    return Backtest(shown, fits, forecasts, disrupted, np.where(disrupted, np.nan, values), seconds, pasts)
