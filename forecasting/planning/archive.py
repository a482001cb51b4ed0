"""The forecasts on record, as they were saved.

A saved forecast keeps its own numbers. Refitting on the old data would not do: a later release may forecast
differently, and the office may have revised the past. Project files hold these fields by name: never rename one.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache, partial
from typing import Annotated, NamedTuple, Self

import numpy as np
import pandas as pd
from pydantic import AfterValidator, Field, PlainSerializer, model_validator

from forecasting.errors import InputError
from forecasting.hierarchy.redrawn import Redrawn
from forecasting.models import Fit, Forecast
from forecasting.models.forecast import LEVELS
from forecasting.models.horizon import MAX_HORIZON
from forecasting.periods import parse_period, period_code, periods_from
from forecasting.planning import years
from forecasting.series import Floats, Series
from forecasting.settings import Settings
from forecasting.text import Message, message

# Four years of monthly updates for 1,000 series, which a project file can still hold beside their data.
MAX_SAVED = 48_000
# Bounds are most of the archive, and their other digits would double its size.
_BOUND_DIGITS = 7
_COLUMNS = ("forecast", "lower_80", "upper_80", "lower_95", "upper_95")

# An array takes a quarter of a tuple's memory.
_Numbers = Annotated[
    Sequence[float], Field(max_length=MAX_HORIZON), AfterValidator(partial(array, "d")), PlainSerializer(list)
]
_period = lru_cache(maxsize=1024)(parse_period)


@dataclass(frozen=True, slots=True)
class Revision:
    """What an update did to a whole year: its total, or for a rate or a level its average."""

    year: Annotated[int, Field(ge=1, le=9999)]
    first_month: Annotated[int, Field(ge=1, le=12)]
    previous: float
    current: float
    from_new_data: float
    from_revised_data: float

    @property
    def period(self) -> pd.Period:
        return years.numbered_year(self.year, self.first_month)

    @property
    def from_other(self) -> float:
        """Settings, adjustments and a new release. What is only the sums' rounding counts as nothing."""
        rest = self.current - self.previous - self.from_new_data - self.from_revised_data
        return rest if abs(rest) > 1e-13 * max(abs(self.current), abs(self.previous)) else 0.0


class SavedForecast(Settings):
    """`start` is the first forecast period, `model` the model's name and `label` its fitted form.

    `recent` is the year before `start` as it then stood, and `unadjusted` the model's own points if the planner's
    differ. `revisions` compare it with the forecast before it, if it came of an update. `basis` is a digest of all that
    it came from.
    """

    series: str
    model: str
    label: str
    saved: date
    start: str
    forecast: _Numbers
    lower_80: _Numbers
    upper_80: _Numbers
    lower_95: _Numbers
    upper_95: _Numbers
    recent: tuple[float | None, ...] = Field((), max_length=12)
    unadjusted: _Numbers = Field((), validate_default=True)
    revisions: tuple[Revision, ...] = Field((), max_length=MAX_HORIZON)
    basis: str = Field("", max_length=16)

    @model_validator(mode="after")
    def _check(self) -> Self:
        _period(self.start)
        lengths = {len(getattr(self, column)) for column in _COLUMNS} | {len(self.unadjusted or self.forecast)}
        if len(lengths) > 1 or not self.forecast:
            raise InputError(
                message("saved.uneven_bounds", "A saved forecast's bounds are not as long as the forecast.")
            )
        return self

    def __hash__(self) -> int:
        return hash((self.series, self.start))

    @classmethod
    def of(cls, series: Series, fit: Fit, forecast: Forecast, unadjusted: Floats | None = None) -> Self:
        point, bounds = forecast.point, {}
        for level in LEVELS:
            lower, upper = ([float(f"{one:.{_BOUND_DIGITS}g}") for one in side] for side in forecast.interval(level))
            bounds[f"lower_{level}"] = np.minimum(lower, point).tolist()
            bounds[f"upper_{level}"] = np.maximum(upper, point).tolist()
        recent = series.values[-series.frequency.per_year :].tolist()
        return cls(
            series=series.id,
            model=fit.model.name,
            label=fit.label,
            saved=date.today(),
            start=period_code(forecast.periods[0]),
            forecast=point.tolist(),
            recent=tuple(None if math.isnan(one) else one for one in recent),
            unadjusted=() if unadjusted is None else unadjusted[: len(point)].tolist(),
            **bounds,
        )

    @property
    def first(self) -> pd.Period:
        return _period(self.start)

    @property
    def periods(self) -> pd.PeriodIndex:
        return periods_from(self.first, len(self.forecast))

    def at(self, step: int) -> Expected:
        return Expected._make(getattr(self, name)[step] for name in _COLUMNS)

    def distance(self, other: SavedForecast) -> float:
        """The largest difference in a point or bound, as a share of the largest of them."""
        count = min(len(self.forecast), len(other.forecast))
        own, others = (np.array([getattr(saved, name)[:count] for name in _COLUMNS]) for saved in (self, other))
        return float(np.abs(own - others).max() / (np.abs(own).max() or 1.0))

    def year_figure(self, year: pd.Period, history: Series) -> float:
        """With the year's actual values as they then stood, or else from `history`. NaN unless the year is whole."""
        positions, own = years.positions_of(history, year), np.array([*self.recent, *self.forecast], dtype=float)
        places = np.array(positions) + history.start.ordinal - self.first.ordinal + len(self.recent)
        known = years.values_at(history, years.NO_FORECAST, positions)
        return years.combined(history, np.where(places < 0, known, np.append(own, np.nan)[places.clip(0, len(own))]))


class Expected(NamedTuple):
    """What was on record for one period."""

    forecast: float
    lower_80: float
    upper_80: float
    lower_95: float
    upper_95: float

    def missed_by(self, value: float) -> int:
        """The widest of its ranges that the value fell outside, or 0."""
        if not (value < self.lower_80 or value > self.upper_80):
            return 0
        return 80 if self.lower_95 <= value <= self.upper_95 else 95


class Archive(tuple[SavedForecast, ...]):
    """Every series' saved forecasts, the oldest first."""

    @cached_property
    def _by_series(self) -> dict[str, list[SavedForecast]]:
        found: dict[str, list[SavedForecast]] = {}
        for saved in self:
            found.setdefault(saved.series, []).append(saved)
        return found

    def last(self, series: str, start: pd.Period | None = None) -> SavedForecast | None:
        """The series' last saved forecast. Given a `start`, only if it runs from there."""
        own = self._by_series.get(series)
        return own[-1] if own and (start is None or own[-1].start == period_code(start)) else None

    def of(self, series: str, like: pd.Period) -> list[SavedForecast]:
        """One from each start, at the frequency of `like`. One made with hindsight, after a later one, is left out."""
        found: dict[int, SavedForecast] = {}
        for saved in self._by_series.get(series, ()):
            if saved.first.freq == like.freq and saved.first.ordinal >= next(reversed(found), -math.inf):
                found[saved.first.ordinal] = saved
        return list(found.values())

    def expected(self, series: str, period: pd.Period) -> Expected | None:
        """By the last forecast of the series, by its id, that was made before the period's value was in."""
        for saved in reversed(self.of(series, period)):
            if 0 <= (step := period.ordinal - saved.first.ordinal) < len(saved.forecast):
                return saved.at(step)
        return None

    def comparable(self, redrawn: Mapping[str, Redrawn]) -> Archive:
        """For scoring: each forecast ends where the area that it was made for does."""

        def cut(saved: SavedForecast) -> SavedForecast:
            changes = (one for one in redrawn[saved.series].periods if one.freq == saved.first.freq)
            count = min(((one - saved.first).n for one in changes if one >= saved.first), default=None)
            return saved.model_copy(update={name: getattr(saved, name)[:count] for name in (*_COLUMNS, "unadjusted")})

        every = (cut(saved) if saved.series in redrawn else saved for saved in self)
        return Archive(saved for saved in every if saved.forecast) if redrawn else self

    @property
    def warnings(self) -> tuple[Message, ...]:
        template = (
            "A project holds {most} forecasts at most, so the oldest now make way for new ones. Keep the earlier "
            "project file if you need them."
        )
        return (message("saved.full", template, most=MAX_SAVED),) * (len(self) >= MAX_SAVED)

    def adding(self, forecasts: Iterable[SavedForecast]) -> Archive:
        """Beyond MAX_SAVED the oldest are dropped."""
        return Archive((*self, *forecasts)[-MAX_SAVED:])

    def replacing(self, forecasts: Sequence[SavedForecast]) -> Archive:
        """Each takes the place of its series' last forecast, if that has the same start."""
        replaced = {id(self.last(saved.series, saved.first)) for saved in forecasts}
        return Archive(saved for saved in self if id(saved) not in replaced).adding(forecasts)
