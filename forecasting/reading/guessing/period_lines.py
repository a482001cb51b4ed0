"""Which rows and columns hold the periods. A line of real periods is steady: most are followed by the next."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from forecasting.reading import vocabulary
from forecasting.reading.cells.number_text import BLANK, MISSING, NUMBER, TEXT
from forecasting.reading.cells.period_text import (
    DATES,
    DAY,
    FINANCIAL_MONTH,
    MONTH,
    MONTH_AND_NUMBER,
    NONE,
    QUARTER,
    SPAN,
    SPLIT_YEAR,
    THREE_NUMBERS,
    WEEK,
    YEAR,
    Periods,
)
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import Integers, count_in_rows
from forecasting.reading.guessing.areas import ROWS_UNDER_A_HEADER, Area
from forecasting.reading.table_layout import Band, bands_at
from forecasting.series import Flags

_WHOLE_YEARS = (YEAR, SPLIT_YEAR)
_MOST_COLUMNS = 200
_MOST_HEADERS = 20_000
_SAMPLE_ROWS = 200
_HIGHEST_TITLE, _LONGEST_TITLE = 8, 30
_NEARLY_ALL, _MOST, _SOME, _FEW = 0.8, 0.6, 0.3, 0.1
_ORDERLY_SHARE = 0.7
_STRAY_NUMBERS = 2
_THIRTY_YEARS = 360


def month_counts(periods: Periods) -> list[Integers]:
    """Periods as months since the year 0, under each way of reading them."""
    form, year, part, day = (periods[name].astype(int) for name in ("form", "year", "part", "day"))
    counts = np.where(np.isin(form, (DAY, WEEK)), day, year * 12 + np.where(form == QUARTER, 3 * part, part))
    if not (form == THREE_NUMBERS).any():
        return [counts]
    return [np.where(form == THREE_NUMBERS, other, counts) for other in (day * 12 + part, day * 12 + year, counts)]


@dataclass(frozen=True, eq=False)
class PeriodLine:
    """A row or column that may hold periods. `periods` are its distinct ones."""

    position: int
    title: str
    periods: Periods
    across: bool = False

    @classmethod
    def of(cls, cells: Cells, position: int, codes: Integers, title: str = "", *, across: bool = False) -> PeriodLine:
        periods = cells.periods[pd.unique(codes)]
        return cls(position, title, periods[periods["form"] != NONE], across)

    @cached_property
    def steadiness(self) -> int:
        counts = month_counts(self.periods[self.periods["form"] != SPAN])
        return max(len(np.intersect1d(months, months + step)) for months in counts for step in (1, 3, 12))

    @cached_property
    def parts(self) -> Periods:
        """The periods that are shorter than a year."""
        return self.periods[~np.isin(self.periods["form"], (*_WHOLE_YEARS, SPAN))]

    @property
    def divides_years(self) -> bool:
        return len(self.parts) > 0

    @cached_property
    def complete(self) -> bool:
        """Whether its cells give both a year and a part of it."""
        form, year, part = self.parts["form"], self.parts["year"], self.parts["part"]
        dated = ((year > 0) & (form != MONTH_AND_NUMBER)) | (form == THREE_NUMBERS)
        return bool(dated.sum() + ((form == MONTH_AND_NUMBER) & (year != part)).sum() > len(form) / 2)

    @property
    def short(self) -> bool:
        """Whether its cells are like "01 Jan", where the number need not be a year."""
        return bool((self.periods["form"] == MONTH_AND_NUMBER).any())

    @property
    def counts_days(self) -> bool:
        return bool((self.periods["form"] == DAY).any())

    @property
    def names_calendar_months(self) -> bool:
        return bool(((self.parts["form"] == MONTH) & (self.parts["style"] != FINANCIAL_MONTH)).all())

    @property
    def names_calendar_years(self) -> bool:
        return vocabulary.names_year(self.title) and not self.periods["year_kind"].any()

    @property
    def holds_dates(self) -> bool:
        return bool(np.isin(self.periods["form"], DATES).any())

    @property
    def scattered(self) -> bool:
        """Whether it has about one date a month, on any day, as those on which returns came in are."""
        dates = self.periods[np.isin(self.periods["form"], DATES)]
        fields = ("year", "part") if (dates["form"] == THREE_NUMBERS).any() else ("day",)
        return min(len(np.unique(dates[name])) for name in fields) > 4 and len(dates) < 2 * self.steadiness

    @property
    def about_release(self) -> bool:
        return (self.holds_dates or not self.across) and bool(vocabulary.RELEASE.search(vocabulary.folded(self.title)))

    @property
    def titled(self) -> bool:
        return bool(vocabulary.title_terms(self.title) & vocabulary.TIME_TITLES) and not self.about_release

    @property
    def rank(self) -> tuple[int, ...]:
        likely = (self.steadiness > 0 or self.titled) and not self.counts_days
        named_period = self.titled and self.steadiness > 0
        return (
            likely,
            self.divides_years and (self.steadiness > 0 or not self.holds_dates),
            named_period,
            self.complete,
            not self.scattered,
            self.steadiness,
            not self.holds_dates,
            -self.position,
        )


def choose(lines: list[PeriodLine]) -> list[PeriodLine]:
    """The best line, after any coarser and before any finer line that it needs to make whole periods."""
    # The last of some rows of metadata, such as "Last update", may stand over the only periods that there are.
    others = [line for line in lines if not line.about_release]
    lines = others or [line for line in lines if line.steadiness and not line.holds_dates]
    lines = sorted(lines, key=lambda line: line.rank, reverse=True)
    lines = [line for line in lines if line.title != "series"] or lines
    if not lines:
        return []
    best = lines[0]
    days = [line for line in lines[1:] if line.counts_days and best.divides_years][:1]
    if best.complete:
        return [best] if best.holds_dates else [best, *days]
    years = [line for line in lines if not line.divides_years]
    parts = [line for line in lines if line.divides_years and not line.complete and not line.counts_days][:1]
    if parts and parts[0].names_calendar_months:
        # A table may give the financial year as well as the calendar's, and only the second dates a month by itself.
        years = [line for line in years if line.names_calendar_years and years[0].periods["year_kind"].any()] or years
    return years[:1] + parts + days or [best]


def column_lines(cells: Cells, area: Area, within: range | None = None) -> list[PeriodLine]:
    """The columns of an area, or of a part of it, that may hold periods."""
    forms, kinds = cells.forms[area.index], cells.kinds[area.index]
    numeric = kinds == NUMBER
    numbers_in_row = count_in_rows(numeric)
    if not numbers_in_row.any():
        return []
    lines = []
    counts = np.count_nonzero(forms, axis=0)
    plausible = (2 * counts > numeric.sum(axis=0)) & (counts >= _NEARLY_ALL * numeric.sum(axis=0) - _STRAY_NUMBERS)
    plausible &= np.isin(area.columns, area.columns if within is None else within)
    for offset in np.flatnonzero(plausible)[:_MOST_COLUMNS]:
        beside_numbers = numbers_in_row > numeric[:, offset]
        dated = np.flatnonzero((forms[:, offset] != NONE) & _near(beside_numbers, kinds[:, offset], forms[:, offset]))
        if not dated.size:
            continue
        span = slice(dated[0], dated[-1] + 1)
        rivals = (kinds[span, offset] != BLANK) & (forms[span, offset] == NONE) & beside_numbers[span]
        column, rows = area.columns.start + int(offset), area.rows.start + dated
        line = PeriodLine.of(cells, column, cells.codes[rows, column], _title_above(cells, int(rows[0]), column))
        if len(dated) >= rivals.sum() and _credible(cells, line, rows, beside_numbers):
            lines.append(line)
    return lines


def _near(beside_numbers: np.ndarray, kinds: Integers, forms: Integers) -> np.ndarray:
    """Rows with values, and rows that give the period of unmarked or undated rows with values just below."""
    heads_values = np.r_[(beside_numbers & ((kinds == BLANK) | (forms > YEAR)))[1:], False]
    return beside_numbers | heads_values


def _title_above(cells: Cells, row: int, column: int) -> str:
    for above in range(row - 1, max(row - _HIGHEST_TITLE, -1), -1):
        if cells.kinds[above, column] in (TEXT, MISSING) and cells.forms[above, column] == NONE:
            # A lone cell at the left may be the table's title, or a line about its release.
            return cells.text(above, column) if np.count_nonzero(cells.kinds[above]) > 1 else ""
    return ""


def _credible(cells: Cells, line: PeriodLine, rows: Integers, beside_numbers: np.ndarray) -> bool:
    """Numbers that merely lie between 1800 and 2100 must not be taken for years, nor a stray date for a column."""
    if line.titled:
        return True
    if (cells.kinds[rows, line.position] != NUMBER).mean() <= 0.5:
        return _numbers_run_like_periods(cells, line, rows)
    share_of_rows = len(rows) / beside_numbers.sum()
    if line.periods["year"].any() and not line.short:
        return len(line.periods) > 1 or share_of_rows >= 0.5
    # May is also a name, and T1 a terminal.
    return len(line.periods) > 2 or (line.steadiness > 0 and share_of_rows >= _MOST) or not line.title


def _numbers_run_like_periods(cells: Cells, line: PeriodLine, rows: Integers) -> bool:
    steps = np.abs(np.diff(month_counts(cells.periods[cells.codes[rows, line.position]])[0]))
    values_follow = (cells.kinds[rows[:_SAMPLE_ROWS], line.position + 1 :] == NUMBER).any()
    if len(line.periods) == 1:
        return bool(values_follow and (len(rows) > 1 or cells.forms[rows[0], line.position + 1 :].any()))
    orderly = np.isin(steps, (0, 1, 3, 12)).mean() >= _ORDERLY_SHARE
    dense = line.steadiness >= len(line.periods) - 1
    return bool((orderly or dense) and (values_follow or (dense and len(line.periods) >= 3)))


def header_rows(cells: Cells, area: Area) -> list[int]:
    """The rows of an area that carry periods across the top of a table."""
    forms, kinds = cells.forms[area.index], cells.kinds[area.index]
    counts = np.maximum(count_in_rows(forms == YEAR), count_in_rows(forms > YEAR))
    # The last row heads nothing.
    rows = np.flatnonzero(counts[:-1] >= 2)
    dated = forms[rows] != NONE
    values = (np.logical_or.accumulate(dated, axis=1) & ~dated & (kinds[rows] == NUMBER)).sum(axis=1)
    rows = rows[(values <= _FEW * counts[rows]) & ~_within_a_list(forms, rows, counts[rows])]
    return [int(row) for row in area.rows.start + rows[:_MOST_HEADERS] if _heads_numbers(cells, area, int(row))]


def _within_a_list(forms: Integers, rows: Integers, counts: Integers) -> Flags:
    """Rows whose few periods only continue columns: of two dates, or of a date and a value that looks like one."""
    own, above, below = forms[rows], forms[rows - 1], forms[rows + 1]
    like_above = ((own == above) & (own > YEAR)).sum(axis=1) >= counts
    continues = (own == above) & (own == below)
    opens_alike = continues[np.arange(len(rows)), (own != NONE).argmax(axis=1)]
    few_among_dates = (continues & (own > YEAR)).any(axis=1) & (counts <= 3)
    return (rows > 0) & (like_above | (opens_alike & (counts == 2)) | few_among_dates)


def _heads_numbers(cells: Cells, area: Area, row: int) -> bool:
    columns = area.columns.start + np.flatnonzero(cells.forms[row, area.index[1]])
    below = slice(row + 1, min(row + ROWS_UNDER_A_HEADER, area.rows.stop))
    kinds, forms = cells.kinds[below][:, columns], cells.forms[below][:, columns]
    holds_values = ((kinds == NUMBER) | (kinds == MISSING)).sum(axis=0) > (forms > YEAR).sum(axis=0)
    if not (kinds == NUMBER).any() and not (kinds == MISSING).any():
        return False
    columns = columns[holds_values | ~kinds.any(axis=0)]
    title = cells.row_text(row, range(area.columns.start, columns[0] if columns.size else 0))
    line = PeriodLine.of(cells, row, cells.codes[row, columns], title, across=True)
    if len(line.periods) < 2 or line.about_release:
        return False
    if not line.periods["year"].any():
        # Among the codes of many countries, some spell a month in one language or another.
        return line.steadiness > 0 and len(columns) >= _SOME * int(np.count_nonzero(cells.kinds[row, area.index[1]]))
    return (cells.kinds[row, columns] == NUMBER).mean() <= 0.5 or _numbers_head_as_periods(cells, area, line, columns)


def _numbers_head_as_periods(cells: Cells, area: Area, line: PeriodLine, columns: Integers) -> bool:
    """Whether a row of numbers such as 2019 and 2020 is a header, and not values that happen to look like years."""
    row = line.position
    if (cells.forms[row, area.columns.start : columns[0]] != NONE).any():
        return False
    months = month_counts(line.periods[line.periods["form"] != SPAN])[0]
    if not months.size:
        return False
    rising = line.steadiness > 0 and bool((np.diff(months) > 0).all()) and np.ptp(months) <= _THIRTY_YEARS
    regular = line.steadiness >= _MOST * (len(np.unique(months)) - 1)
    numbers_above = (cells.kinds[max(row - 2, area.rows.start) : row][:, columns] == NUMBER).any()
    under_periods = row > area.rows.start and cells.forms[row - 1, columns].all()
    long_run_over_values = line.steadiness >= 3 and (cells.forms[row + 1 : row + 2][:, columns] != YEAR).all()
    return bool((regular or rising) and (long_run_over_values or not (numbers_above or under_periods)))


def header_lines(cells: Cells, header: list[int], columns: list[int]) -> list[PeriodLine]:
    """The header's rows that may hold periods, over some columns."""
    lines, forms = [], cells.forms[header][:, columns]
    for row, own in zip(header, forms, strict=True) if columns else ():
        dated, codes = np.count_nonzero(own), cells.codes[row, columns]
        title = cells.row_text(row, range(max(columns[0] - 3, 0), columns[0]))
        # A row of years for another row's months may go on with anything, even months, over the comparisons.
        if 2 * ((own == YEAR) & (forms > YEAR).any(axis=0)).sum() > dated:
            codes = codes * (own == YEAR)
        if dated and dated >= _SOME * np.count_nonzero(cells.kinds[row, columns]):
            lines.append(PeriodLine.of(cells, row, codes, title if len(title) < _LONGEST_TITLE else "", across=True))
    return lines


def time_bands(cells: Cells, lines: list[PeriodLine], columns: list[int]) -> list[Band]:
    """For rows of periods. One that was taken for its years alone is marked so."""
    bands = []
    for line in lines:
        only_years = not line.divides_years and np.isin(cells.forms[line.position, columns], (MONTH, QUARTER)).any()
        bands += bands_at([line.position], "years" if only_years else "periods")
    return bands
