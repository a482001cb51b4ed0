"""Columns that only restate the period: a month's name or number, the year, true or false for a season, a counter.

As keys they would cut each series into twelve, and as values they would be series of nothing.
"""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from forecasting.reading import vocabulary
from forecasting.reading.cells.period_text import NONE, QUARTER, YEAR
from forecasting.reading.files.grid import Integers, firsts
from forecasting.reading.layout.ambiguous_dates import day_numbers
from forecasting.reading.layout.cell_periods import Axis
from forecasting.reading.layout.frame import Frame
from forecasting.reading.log import Log
from forecasting.reading.options import ReadOptions
from forecasting.series import Floats
from forecasting.text import first_few, message

_MOST_EXAMINED = 100
_SAMPLE_ROWS = 5000
_ENOUGH_PERIODS = 6
"""Over fewer, a series may match the calendar by chance, and the title must speak for it too."""
_LARGEST_CALENDAR_NUMBER = 31
_TOO_UNLIKELY = 0.001
_COUNTER_TITLE = re.compile(r"t|trend|time.?(?:index|step)?|period.?(?:no|id|index)?|column ?\d+")


def without_calendar_columns(
    frame: Frame, rows: Integers, axis: Axis, when: Integers, spare: Collection[int], options: ReadOptions, log: Log
) -> Frame:
    """For a table with periods down. `axis` gives the periods of `rows`, and `when` numbers them."""
    labels = [
        column
        for column in frame.label_columns[:_MOST_EXAMINED]
        if _is_calendar_label(frame, column, rows, axis, when, column in spare)
    ]
    if labels:
        log.note(
            message(
                "columns.calendar_labels",
                "These columns only describe the period, and were not used to name series: {columns}.",
                columns=first_few(map(frame.name, labels)),
            )
        )
    free = [
        column for column in frame.value_columns[:_MOST_EXAMINED] if column not in frame.having("columns", "values")
    ]
    sample, sampled = rows[:_SAMPLE_ROWS], axis.take(np.arange(min(len(rows), _SAMPLE_ROWS)))
    values = [
        column
        for column in free
        if len(frame.value_columns) > 1 and _is_calendar_number(frame, column, sample, sampled)
    ]
    if "calendar" in options.include or len(values) == len(frame.value_columns):
        values = []
    if values:
        log.note(
            message(
                "columns.calendar_numbers",
                "These columns only count the rows or follow from the period, and were set aside: {columns}.",
                columns=first_few(map(frame.name, values)),
            )
        )
        log.offer("include", "calendar")
    return replace(
        frame,
        label_columns=[column for column in frame.label_columns if column not in labels],
        value_columns=[column for column in frame.value_columns if column not in values],
    )


def _follows_from(values: np.ndarray, causes: Integers) -> bool:
    """Whether positions with the same cause always have the same value."""
    ids = pd.factorize(causes)[0]
    return bool((values == values[firsts(ids)][ids]).all())


def _is_calendar_label(frame: Frame, column: int, rows: Integers, axis: Axis, when: Integers, spare: bool) -> bool:
    cells = frame.cells
    codes = cells.codes[rows, column]
    insisted = column in frame.having("columns", "names") or frame.title(column) == "series"
    if insisted or not _follows_from(codes[:_SAMPLE_ROWS], when[:_SAMPLE_ROWS]) or not _follows_from(codes, when):
        return False
    texts = {vocabulary.folded(text).rstrip(".") for text in cells.texts(pd.unique(codes))} - {""}
    if texts <= vocabulary.TRUE_OR_FALSE or (cells.forms[rows, column] != NONE).all():
        return bool(texts) and (len(texts) > 1 or spare or texts <= {"true", "false"})
    # A blank may stand for the label above it, and a label that only changes once may name another series.
    if len(texts) < 2 or not codes.all():
        return False
    in_time_order = codes[np.argsort(axis.identity, kind="stable")]
    recurs = int(np.count_nonzero(np.diff(in_time_order))) >= len(texts)
    periods = int(when.max() - when.min()) + 1
    each_period_its_own = len(texts) >= max(_ENOUGH_PERIODS, periods / 3)
    several_series = len(rows) >= 2 * periods
    return (
        recurs
        or each_period_its_own
        or several_series
        or bool(vocabulary.title_terms(frame.title(column)) & vocabulary.TIME_TITLES)
    )


def _is_calendar_number(frame: Frame, column: int, rows: Integers, axis: Axis) -> bool:
    values = frame.cells.plain_values(frame.cells.codes[rows, column])
    if len(rows) < 2 or np.isnan(values).any():
        return False
    if (frame.cells.forms[rows, column] > YEAR).all() and _follows_from(values, axis.identity):
        return True
    title, periods = vocabulary.folded(frame.title(column)), axis.identity
    if len(np.unique(periods)) < _ENOUGH_PERIODS and not vocabulary.title_terms(title) & vocabulary.TIME_TITLES:
        return False
    likely = column < max(frame.time_columns, default=0) or bool(_COUNTER_TITLE.fullmatch(title))
    counts_rows = (np.diff(values) == 1).all() and (likely or values[0] in (0, 1))
    if counts_rows or not _follows_from(values, periods):
        return bool(counts_rows)
    return _is_part(values, axis) or _counts_periods(values, periods, likely) or _repeats_each_year(values, axis)


def _is_part(values: Floats, axis: Axis) -> bool:
    """The month, quarter or half-year, alone or joined to the year, or the length of the month."""
    if not axis.divides.all():
        return False
    year, month = axis.year.astype(int), np.where(axis.form == QUARTER, 3 * axis.part, axis.part).astype(int)
    lengths = day_numbers(year, month + 1, np.ones_like(month)) - day_numbers(year, month, np.ones_like(month))
    parts = (month, month - 1, (month + 2) // 3, (month + 5) // 6, year * 100 + month, lengths, axis.day)
    return any((values == part).all() for part in parts if part.any())


def _counts_periods(values: Floats, periods: Integers, from_any_start: bool) -> bool:
    starts = np.unique(values - np.unique(periods, return_inverse=True)[1])
    return len(starts) == 1 and (from_any_start or starts[0] in (0, 1))


def _repeats_each_year(values: Floats, axis: Axis) -> bool:
    """As a dummy for a season or the sine of the month does."""
    seen_twice = len(np.unique(axis.identity)) >= 1.5 * (4 if (axis.form == QUARTER).all() else 12)
    small = np.abs(values).max() <= _LARGEST_CALENDAR_NUMBER and np.ptp(values) > 0
    repeats = axis.divides.all() and seen_twice and small and _follows_from(values.round(6), axis.part)
    return bool(repeats and not _could_be_chance(values, axis))


def _could_be_chance(values: Floats, axis: Axis) -> bool:
    """Whether these are counts with so few different values that they might well match a year later."""
    if values.min() < 1 or (values % 1).any():
        return False
    shares = np.unique(values, return_counts=True)[1] / len(values)
    matches = len(np.unique(axis.identity)) - len(np.unique(axis.part))
    return bool((shares @ shares) ** matches > _TOO_UNLIKELY)
