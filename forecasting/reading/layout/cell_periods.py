"""Turn the rows or columns that hold time into a period for each position, and for each cell of a table."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from forecasting.errors import InputError
from forecasting.reading.cells.number_text import BLANK
from forecasting.reading.cells.period_text import (
    DATE,
    DAY,
    MONTH,
    NONE,
    QUARTER,
    SPAN,
    SPLIT_YEAR,
    WEEK,
    YEAR,
    Periods,
    WrittenPeriod,
    periods_of,
    week_start,
)
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import Integers, factorized, last_true
from forecasting.reading.layout.ambiguous_dates import day_numbers, month_numbers, settled
from forecasting.reading.layout.told_periods import as_told
from forecasting.reading.log import Log
from forecasting.reading.options import DayOrder
from forecasting.reading.table_layout import SIDES, Band, Side, TableLayout
from forecasting.series import Flags
from forecasting.text import message

ANY_START = "2000-01"
"""Stands in for the first period of a line that is counted, where only its shape matters."""
_CARRIED_SHARE = 0.3
"""Periods are written once for a group if the labelled rows without one are this share of those with one."""


@dataclass(frozen=True, eq=False)
class Axis:
    """What is known of the time at each position along one side of a table; 0 where nothing is."""

    form: Integers
    year: Integers
    part: Integers
    day: Integers
    style: Integers
    year_kind: Integers

    @classmethod
    def of(cls, periods: Periods, positions: Integers) -> Axis:
        return cls(**{name: periods[name][positions] for name in WrittenPeriod._fields})

    def take(self, positions: Integers | Flags) -> Axis:
        return Axis(**{name: getattr(self, name)[positions] for name in WrittenPeriod._fields})

    @cached_property
    def divides(self) -> Flags:
        return (self.form == MONTH) | (self.form == QUARTER) | (self.form == DATE) | (self.form == WEEK)

    @property
    def lacks_years(self) -> bool:
        return bool(self.divides.any() and not self.year[self.divides].any())

    @property
    def usable(self) -> Flags:
        return (self.divides & ((self.year > 0) | self.lacks_years)) | (self.form == YEAR) | (self.form == DAY)

    @property
    def identity(self) -> Integers:
        """Equal for equal periods."""
        return (((self.year.astype(np.int32) * 4 + self.year_kind) * 16 + self.form) * 16 + self.part) * 64 + self.day

    @property
    def per_year(self) -> Integers:
        return np.where(self.form == QUARTER, np.int8(4), np.int8(12))

    def divides_quarters_of(self, other: Axis) -> bool:
        """Whether its months are the first, second and third of another line's quarters."""
        months = np.unique(self.part[self.form == MONTH]).tolist()
        return months == [1, 2, 3] and not self.year.any() and set(other.form[other.divides].tolist()) == {QUARTER}

    def with_year_so_far(self) -> Axis:
        """Across from a table's months, "2024 (to June)" after 2023 is that year."""
        years = self.year[self.form == YEAR]
        latest = (self.year == years.max(initial=0) + 1) & (self.form != NONE)
        if latest.sum() != 1 or self.divides[~latest].any():
            return self
        return replace(self, form=np.where(latest, YEAR, self.form), part=self.part * ~latest)

    def turns(self, same_series: Flags | None = None) -> Integers:
        """At each position 1 where December gives way to January, -1 for the reverse, and otherwise 0."""
        turns = np.zeros(len(self.form), dtype=np.int32)
        finest = np.flatnonzero(self.form == self.form[self.divides].max(initial=QUARTER))
        part, last = self.part[finest], self.per_year[finest][1:]
        turns[finest[1:]] = ((part[:-1] == last) & (part[1:] == 1)).astype(np.int8) - (
            (part[:-1] == 1) & (part[1:] == last)
        )
        return turns if same_series is None else turns * same_series


@dataclass(frozen=True, eq=False)
class TimeLine:
    """A row or column of periods: its cells' `codes`, and each cell's position among the `distinct` ones."""

    place: int
    codes: Integers
    positions: Integers
    distinct: Integers
    periods: Periods

    @classmethod
    def of(cls, cells: Cells, codes: Integers, band: Band, log: Log, first: str | None = ANY_START) -> TimeLine:
        positions, distinct = factorized(codes)
        periods = cells.periods[distinct]
        if band.told or band.role == "years":
            periods = as_told(cells, distinct, band, first, log)
        return cls(band.first, codes, positions, distinct, periods)

    @classmethod
    def at(cls, cells: Cells, table: TableLayout, side: Side, position: int) -> TimeLine:
        """One of a table's rows or columns, as far as its values go."""
        rows, columns = (table.at(own, "values") for own in SIDES)
        codes = cells.codes[position, columns] if side == "rows" else cells.codes[rows, position]
        return cls.of(cells, codes, table.band_at(side, position), Log())

    @property
    def axis(self) -> Axis:
        return Axis.of(self.periods, self.positions)

    @property
    def fineness(self) -> tuple[bool, bool]:
        forms = self.periods["form"]
        return not np.isin(forms, (NONE, YEAR, SPLIT_YEAR, SPAN)).all(), bool((forms == DAY).any())


def read_axis(
    cells: Cells, lines: list[TimeLine], labelled: Flags, same_series: Flags, order: DayOrder | None, log: Log
) -> Axis:
    """`labelled` marks positions that have a label of their own, and so may take their period from the one before.

    `same_series` marks those at which no label changes.
    """
    lines = sorted(lines, key=lambda line: line.fineness)
    # Each month then heads several years.
    parts_outside = lines[-1].place < lines[0].place
    axis = None
    given = np.zeros(len(labelled), dtype=bool)
    for place, line in enumerate(lines):
        codes, positions, distinct = line.codes, line.positions, line.distinct
        periods = settled(line.periods, cells.texts(distinct), cells.calendar, order, log)
        filled = (cells.numbers.trait("kind", distinct) != BLANK)[positions]
        given |= filled & ((periods["year"] > 0)[positions] | (place == 0 and len(lines) > 1))
        source = None
        if place == len(lines) - 1 and not filled.all():
            if parts_outside and _written_once(codes, filled, given):
                source = np.where(given, last_true(filled), np.arange(len(codes)))
            elif _written_once(codes, filled, labelled):
                source = np.where(labelled & ~given & ~filled, last_true(filled | given), np.arange(len(codes)))
        if source is not None:
            source = np.where(source >= 0, source, np.arange(len(codes)))
            positions, filled = positions[source], filled[source]
        own = Axis.of(periods, positions)
        if axis is None and (own.form == DAY).any() and (own.form == MONTH).any():
            # Each month heads its days.
            axis, given = own, own.year > 0
        axis = _overlaid(axis, own, filled) if axis else own
    assert axis is not None
    axis = replace(axis, form=np.where(axis.form == SPLIT_YEAR, YEAR, axis.form))
    return _with_carried_years(axis, given, same_series, log)


def _written_once(codes: Integers, filled: Flags, labelled: Flags) -> bool:
    repeated = filled[1:] & (codes[1:] == codes[:-1])
    return bool(not repeated.any() and (labelled & ~filled).sum() >= _CARRIED_SHARE * filled.sum())


def _overlaid(coarse: Axis, fine: Axis, filled: Flags) -> Axis:
    """A finer line added to what the coarser ones gave. Any other text in it, such as "Total", cancels the period."""
    days = fine.form == DAY
    if days.any():
        heads = last_true((coarse.form != NONE) & (coarse.form != DAY))
        coarse = coarse.take(np.where(days & (heads >= 0), heads, np.arange(len(days))))
    if fine.divides_quarters_of(coarse):
        quarters = coarse.part[last_true(coarse.form == QUARTER).clip(min=0)]
        fine = replace(fine, part=fine.part + 3 * (quarters - 1).clip(min=0) * (fine.form == MONTH))
    parts = filled & ~days
    form = np.where(days, np.where(coarse.form == MONTH, DATE, NONE), np.where(parts, fine.form, coarse.form))
    return Axis(
        form,
        np.where(fine.year > 0, fine.year, coarse.year),
        np.where(parts, fine.part, coarse.part),
        np.where(filled, fine.day, coarse.day),
        np.where(parts, fine.style, coarse.style),
        np.maximum(fine.year_kind, coarse.year_kind),
    )


def _with_carried_years(axis: Axis, given: Flags, same_series: Flags, log: Log) -> Axis:
    """Give parts without a year the last year that was written, moving on by one after each December."""
    waiting = (axis.divides | (axis.form == SPAN)) & ~given & (axis.year == 0)
    if not (waiting & axis.divides).any() or not axis.year.any():
        return axis
    written, parts = np.flatnonzero(given), np.flatnonzero(axis.divides)
    years_close_their_parts = parts[0] < written[0] and written[-1] > parts[-1] and not axis.divides[written].any()
    if years_close_their_parts:
        log.note(
            message(
                "layout.years_after",
                "Each year is written after its months or quarters, and was applied to those before it.",
            )
        )
        source = written[np.searchsorted(written, np.arange(len(given))).clip(max=len(written) - 1)]
        return replace(axis, year=np.where(waiting, axis.year[source], axis.year), year_kind=axis.year_kind[source])
    # A year may be centred over its months, or stand beside the middle one.
    rounds = np.r_[0, np.cumsum(np.diff(axis.part[parts]) < 0)]
    one_each = len(written) == rounds[-1] + 1 < len(parts) / 2 and np.array_equal(
        rounds[given[parts]], np.unique(rounds)
    )
    if one_each and not given[parts[0]] and not axis.year_kind.any():
        year = axis.year.copy()
        year[parts] = axis.year[written][rounds]
        return replace(axis, year=year)
    source = np.where(last_true(given) < 0, written[0], last_true(given))
    turned = np.cumsum(axis.turns(same_series))
    # A quarter may stand between a year and its January, which is then no second turn of the year.
    finest = np.flatnonzero(axis.form == axis.form[parts].max())
    opening = finest[np.searchsorted(finest, source).clip(max=len(finest) - 1)]
    positions = np.arange(len(given))
    stays = (axis.year_kind[source] > 0) | (axis.year[source] == 0) | ((source <= positions) & (positions < opening))
    carried = axis.year[source] + np.where(stays, 0, turned - turned[opening])
    log.note(
        message(
            "layout.years_carried", "Years are written once, and were carried on to the months or quarters that follow."
        )
    )
    return replace(axis, year=np.where(waiting, carried, axis.year), year_kind=axis.year_kind[source])


def ordinals(form: Integers, year: Integers, part: Integers, day: Integers) -> tuple[Integers, Integers]:
    """Each period's form, and its count in years, quarters, months or days since 1970."""
    form, year, part, day = np.broadcast_arrays(form, year, part, day)
    per_year = np.select([form == MONTH, form == QUARTER], [np.int32(12), np.int32(4)], np.int32(1))
    counts = (year.astype(np.int32) - 1970) * per_year + np.where(per_year > 1, part - 1, 0)
    if (dated := form == DATE).any():
        days = day_numbers(year[dated], part[dated], day[dated])
        counts[dated] = days
        form = form.copy()
        form[dated] = np.where(month_numbers(days) % 12 + 1 == part[dated], DATE, NONE)
    if (weekly := form == WEEK).any():
        positions, distinct = pd.factorize(year[weekly].astype(int) * 100 + day[weekly])
        mondays = periods_of(week_start(*divmod(int(week), 100)) for week in distinct)
        if not mondays["form"].all():
            year_given, week = divmod(int(distinct[mondays["form"].argmin()]), 100)
            raise InputError(
                message(
                    "layout.no_such_week",
                    "{year:plain} has no ISO week {week}. Give each week's first day as a date instead.",
                    year=year_given,
                    week=week,
                )
            )
        counts[weekly] = day_numbers(mondays["year"], mondays["part"], mondays["day"])[positions]
        form = np.where(weekly, DATE, form)
    return form.astype(np.int8), counts.astype(np.int32)
