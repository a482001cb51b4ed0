"""Where one series stands in one period: the figures that need no model, and those that need its season."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from forecasting.events import Findings
from forecasting.hierarchy.redrawn import redrawn_note
from forecasting.numerics.percentages import percent_change, usual_size
from forecasting.planning import phrases, years
from forecasting.planning.archive import Expected
from forecasting.planning.seasonal import Seasonal
from forecasting.series import Floats, Series
from forecasting.text import Message, message, phrase, span_label

Record = Literal["", "high", "low", "high_for_season", "low_for_season"]
# Among fewer years, most values would be a record of some kind.
_YEARS_FOR_A_RECORD = 3


def _move(series: Series, value: float, base: float) -> float:
    """Of one period: in percent, or for a rate in percentage points."""
    if series.kind == "rate":
        return (value - base) * (100 if series.ceiling == 1 else 1)
    return percent_change(value, base, usual_size(series))


def value_at(series: Series, period: pd.Period, values: Floats | None = None) -> float:
    """Of the series, or of other `values` on its periods. NaN outside them."""
    position = period.ordinal - series.start.ordinal
    return float((series.values if values is None else values)[position]) if 0 <= position < len(series) else math.nan


@dataclass(frozen=True, kw_only=True)
class Span(years.Growth):
    """The actual values from `first` to `last`, on the same periods a year before."""

    first: pd.Period
    last: pd.Period

    @classmethod
    def of(cls, series: Series, first: pd.Period, last: pd.Period, findings: Findings | None = None) -> Span:
        positions = range(first.ordinal - series.start.ordinal, last.ordinal - series.start.ordinal + 1)
        found = years.growth(series, years.NO_FORECAST, positions, findings)
        return cls(**vars(found), first=first, last=last)

    @classmethod
    def to_date(cls, series: Series, last: pd.Period, first_month: int, findings: Findings | None = None) -> Span:
        return cls.of(series, years.year_of(last, first_month).asfreq(last.freq, "start"), last, findings)

    @property
    def move(self) -> float:
        """The `change`, but for a rate in percentage points."""
        return _move(self.series, self.value, self.before) if self.series.kind == "rate" else self.change

    @property
    def amount(self) -> Message:
        return phrases.amount(self.value, self.unit, is_actual=True)

    def compared(self, base: str) -> Message:
        """With the earlier amount itself where that is too small to give a percentage."""
        if math.isnan(self.before):
            return phrase("with no figure for {base}", base=base)
        if math.isnan(self.move):
            return phrase("against {amount} ({base})", amount=replace(self, value=self.before).amount, base=base)
        return phrases.moved(self.series, self.move, base)

    def said(self, name: str, base: str) -> Message:
        values = {"span": name, "amount": self.amount, "compared": self.compared(base)}
        if self.is_rate:
            return message("to_date.average", "{span} averaged {amount}, {compared}.", **values)
        return message("to_date.total", "{span} came to {amount}, {compared}.", **values)

    @property
    def span(self) -> Message:
        return span_label(self.first, self.last)

    @property
    def sentence(self) -> Message:
        return self.said(self.span, phrase("a year before"))


@dataclass(frozen=True, eq=False)
class Standing:
    """`share` is of the total, `rank` among the series of its level, and `contribution` in points of its change.

    The rest comes of the `seasonal` adjustment. `adjusted_change` is on the period before, and `on_normal` on the same
    period of the `normal_year`. `holiday` is the part of the change on a year before that the calendar accounts for,
    in its points. It is missing where no effect of the calendar was found, which is not to say that there is none.
    """

    series: Series
    now: Span
    to_date: Span
    last_year: Span
    record: Record
    expected: Expected | None
    redrawn: pd.Period | None
    share: float = math.nan
    rank: float = math.nan
    contribution: float = math.nan
    seasonal: Seasonal | None = None
    adjusted_change: float = math.nan
    normal_year: pd.Period | None = None
    on_normal: float = math.nan
    holiday: float = math.nan
    main_holiday: str = ""

    @classmethod
    def of(
        cls, series: Series, period: pd.Period, first_month: int, expected: Expected | None, redrawn: pd.Period | None
    ) -> Standing:
        """If its boundaries were `redrawn`, its earlier values are estimates, which cannot hold a record."""
        now, last_year = (Span.of(series, period - back, period) for back in (0, series.frequency.per_year - 1))
        record = _record(series, period.ordinal - series.start.ordinal) if redrawn is None else ""
        return cls(series, now, Span.to_date(series, period, first_month), last_year, record, expected, redrawn)

    @property
    def id(self) -> str:
        return self.series.id

    @property
    def warnings(self) -> tuple[Message, ...]:
        """While a comparison still reaches back to before its boundaries were redrawn."""
        if self.redrawn is None or self.redrawn <= self.last_year.first - self.series.frequency.per_year:
            return ()
        return (redrawn_note(self.redrawn),)

    @property
    def range_missed(self) -> int:
        """The widest of the expected ranges that the value fell outside, or 0."""
        return self.expected.missed_by(self.now.value) if self.expected else 0

    def adjusted(self, seasonal: Seasonal, parts: Iterable[Seasonal], normal_year: pd.Period | None) -> Standing:
        """A holiday that is plain in one of its `parts` may not show in a total, which it moves all the same."""
        series, period, own, per_year = self.series, self.now.first, seasonal.series, self.series.frequency.per_year
        holidays: dict[Message, Floats] = {}
        for part in parts:
            for title, added in part.holidays.items():
                holidays[title] = holidays.get(title, 0) + np.nan_to_num(years.on(part.series, own.periods, added))
        holidays |= seasonal.holidays

        def resized(values: Floats, at: pd.Period) -> float:
            """The adjustment is on today's boundaries, which may not be the period's, so only ratios are taken."""
            value, size = value_at(own, at, values), value_at(own, at)
            return value * value_at(series, at) / size if size else value

        def changed(values: Floats, back: int) -> float:
            return _move(series, resized(values, period), resized(values, period - back))

        moves = {title: self.now.move - changed(own.values - added, per_year) for title, added in holidays.items()}
        holiday, on_normal = self.now.move - changed(own.values - sum(holidays.values()), per_year), math.nan
        if normal_year is not None:
            back = period.asfreq(normal_year.freq).year - normal_year.year
            on_normal = _move(series, self.now.value, value_at(series, period - back * per_year))
        return replace(
            self,
            seasonal=seasonal,
            adjusted_change=math.nan if seasonal.is_too_short else changed(seasonal.adjusted, 1),
            normal_year=normal_year,
            on_normal=on_normal,
            holiday=round(holiday, 9) + 0.0 if moves else math.nan,
            main_holiday=max(moves, key=lambda title: moves[title] * np.sign(holiday), default=""),
        )


def _record(series: Series, position: int) -> Record:
    if not 0 <= position < len(series):
        return ""
    per_year, value, earlier = series.frequency.per_year, series.values[position], series.values[:position]
    same = earlier[position % per_year :: per_year]
    if np.isfinite(same).sum() < _YEARS_FOR_A_RECORD:
        return ""
    records: dict[Record, bool] = {
        "high": value > np.nanmax(earlier),
        "low": value < np.nanmin(earlier),
        "high_for_season": value > np.nanmax(same),
        "low_for_season": value < np.nanmin(same),
    }
    return next((record for record, holds in records.items() if holds), "")
