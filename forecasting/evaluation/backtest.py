"""Backtests from rolling origins, with everything, event detection included, refitted at each."""

import time
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from forecasting import progress
from forecasting.errors import InputError
from forecasting.evaluation.metrics import Outcomes, mase_scale
from forecasting.events import Events, disrupted_periods
from forecasting.models import Fit, Forecast, Model
from forecasting.models.fit import MAX_HORIZON
from forecasting.models.forecast import LEVELS
from forecasting.series import Flags, Floats, Series

MAX_ORIGINS = 24

# The three scores answer different questions, so wherever one is shown it carries its name from here.
TEST_LABELS = {
    "multi_step": "Multi-step test: forecasts made once, for held-out periods that the model never saw",
    "one_step": "One-step test: each held-out period forecast from all before it, with the parameters frozen",
    "training": "Training fit: one step ahead on the data that the model was fitted to, so it flatters",
}


@dataclass(frozen=True, eq=False)
class Backtest:
    """One fit and forecast an origin, earliest first. `disrupted` marks the periods of `series` that are not scored."""

    series: Series
    fits: tuple[Fit, ...]
    forecasts: tuple[Forecast, ...]
    disrupted: Flags
    seconds: float

    @property
    def model(self) -> Model:
        return self.fits[-1].model

    @property
    def holdout(self) -> int:
        return len(self.forecasts[-1])

    @property
    def test_periods(self) -> pd.PeriodIndex:
        """Every period that some origin forecasts."""
        return self.series.periods[len(self.fits[0].series) :]

    @cached_property
    def multi_step(self) -> Outcomes:
        bounds = {}
        for level in LEVELS:
            lower, upper = np.stack([forecast.interval(level) for forecast in self.forecasts], axis=1)
            bounds[level] = (lower, upper)
        return Outcomes(self._actual, np.array([forecast.point for forecast in self.forecasts]), self._scales, bounds)

    @cached_property
    def one_step(self) -> Outcomes:
        """Study B's test. Its columns are the held-out periods in order, each forecast one step ahead."""
        forecasts = [fit.one_step(self.series)[len(fit.series) :][: self.holdout] for fit in self.fits]
        return Outcomes(self._actual, np.array(forecasts), self._scales)

    @cached_property
    def training(self) -> Outcomes:
        """The latest origin's fit to its own training periods."""
        fit = self.fits[-1]
        return Outcomes(self._scored[None, : len(fit.series)], fit.fitted[None], self._scales[-1:])

    @property
    def notes(self) -> tuple[str, ...]:
        """What a table of these errors leaves out."""
        start, count = len(self.fits[0].series), self.series.frequency.count
        notes = []
        if held := int(self.disrupted[start:].sum()):
            notes.append(f"Left out of these errors as disrupted: {count(held)} of the held-out ones.")
        if earlier := int(self.disrupted[:start].sum()):
            notes.append(f"Left out of the training fit and the MASE scale as disrupted: {count(earlier)}.")
        if missing := int(np.sum(~self.series.observed[start:])):
            notes.append(f"Held out but missing from the data, and so not scored: {count(missing)}.")
        return tuple(notes)

    @cached_property
    def _scored(self) -> Floats:
        return np.where(self.disrupted, np.nan, self.series.values)

    @cached_property
    def _actual(self) -> Floats:
        return np.array([self._scored[len(fit.series) :][: self.holdout] for fit in self.fits])

    @cached_property
    def _scales(self) -> Floats:
        return np.array([mase_scale(self._scored[: len(fit.series)], self.series.season_length) for fit in self.fits])


def default_holdout(series: Series) -> int:
    """A year (two for quarters, three for years), or less if that would leave too little to learn from."""
    wanted = {12: 12, 4: 8, 1: 3}[series.frequency.per_year]
    spare = len(series) - 2 * series.season_length
    return max(1, min(wanted, len(series) // 4, spare if spare > 0 else wanted))


def origin_positions(series: Series, holdout: int, origins: int = 1, spacing: int = 1) -> list[int]:
    """How many periods each origin trains on. The last leaves exactly `holdout`, and they are `spacing` apart."""
    count = series.frequency.count
    if not 1 <= holdout <= MAX_HORIZON:
        raise InputError(f"The hold-out cannot be {holdout}. Choose 1 to {MAX_HORIZON} periods.")
    if not 1 <= origins <= MAX_ORIGINS or spacing < 1:
        raise InputError(f"Choose 1 to {MAX_ORIGINS} origins, at least one period apart.")
    positions = [len(series) - holdout - back * spacing for back in reversed(range(origins))]
    if positions[0] < 1 or not series.observed[: positions[0]].any():
        asked = f"A hold-out of {count(holdout)}" + (f" from {origins} origins" if origins > 1 else "")
        remedy = "Shorten the hold-out" + (", or use fewer origins." if origins > 1 else ".")
        raise InputError(f"{asked} leaves nothing to learn from: the series has {count(len(series))}. {remedy}")
    return positions


def backtest(
    model: Model,
    series: Series,
    holdout: int | None = None,
    origins: int = 1,
    events: Events | None = None,
    spacing: int = 1,
) -> Backtest:
    """Fit before each origin and forecast `holdout` periods. The whole series is used only to say what is scored."""
    holdout, events = default_holdout(series) if holdout is None else holdout, events or Events()
    fits, forecasts, started = [], [], time.perf_counter()
    for number, position in enumerate(origin_positions(series, holdout, origins, spacing)):
        with progress.stage(number, origins, f"Testing {model.title}"):
            try:
                fits.append(model.fit(series.section(0, position), events))
                forecasts.append(fits[-1].forecast(holdout))
            except InputError as error:
                held = series.frequency.count(len(series) - position)
                raise InputError(f"With {held} held out: {error} A shorter hold-out may also help.") from error
    seconds = time.perf_counter() - started
    return Backtest(series, tuple(fits), tuple(forecasts), disrupted_periods(series, events), seconds)
