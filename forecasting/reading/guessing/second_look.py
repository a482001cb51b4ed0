"""Correct a poor reading as a user would.

One that lacks months or years may have them in a line among other words. One of scattered days may be of records,
one that leaves out every other row may be folded, and one of stretches may be of running totals.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from forecasting.reading.cells.period_text import (
    DATE,
    MONTH,
    NONE,
    QUARTER,
    SPAN,
    YEAR,
    from_january,
    may_be_time,
    period_within,
    tokens_of,
)
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import Integers, column_letter, factorized
from forecasting.reading.guessing.marks import Mark
from forecasting.reading.guessing.proposals import SOUND, Sheet, warn_of_rival
from forecasting.reading.guessing.records import as_records
from forecasting.reading.guessing.score import Trial
from forecasting.reading.guessing.telling import told
from forecasting.reading.layout.ambiguous_dates import days_as_months
from forecasting.reading.layout.frame import Frame
from forecasting.reading.layout.missing_years import NoYear
from forecasting.reading.layout.parts import folded_header
from forecasting.text import phrase

_LINES_TRIED, _SAMPLE, _MOST, _FEWEST_PERIODS = 4, 60, 0.7, 3
_LARGEST_SHEET, _QUARTER = 1_000_000, 3


def with_second_look(trial: Trial, sheet: Sheet) -> Trial:
    said = sheet.options.header or sheet.options.time_columns or sheet.options.first_period
    if said or not trial.tables or sheet.cells.codes.size > _LARGEST_SHEET:
        return trial
    if trial.fault >= SOUND and any(frame.time_rows and folded_header(frame) for frame in trial.frames):
        rival = sheet.tried([replace(table, second_lines=True) for table in trial.tables])
        return rival if rival.fault < trial.fault else trial
    if trial.refusal and (running := _as_running_totals(trial, sheet)):
        return running
    if trial.fineness >= MONTH:
        lists = (
            [as_records(draft) for draft in trial.drafts] if trial.fault >= SOUND and not sheet.options.records else []
        )
        return sheet.tried(list(filter(None, lists))) if lists and all(lists) else trial
    frame = max(trial.frames, key=lambda one: len(one.rows) * len(one.span))
    for mark in () if frame.table.records else _marks(frame, needs_years=isinstance(trial.refusal, NoYear)):
        rival = sheet.tried(told(trial.tables, mark, sheet))
        if rival.fineness > max(trial.fineness, YEAR) and rival.fault < SOUND and _is_dense(rival):
            if mark.column is None:
                change = phrase("Periods were taken from row {row}.", row=mark.lines("rows").stop)
            else:
                change = phrase("Periods were taken from column {column}.", column=column_letter(mark.column))
            warn_of_rival(change, rival.log)
            return rival
    return trial


def _as_running_totals(trial: Trial, sheet: Sheet) -> Trial | None:
    """For a table that has only "Jan-Mar", "Jan-Jun" and so on."""
    frame, cells = trial.frames[0], sheet.cells
    lines = [(Mark("periods", row=row), cells.codes[row, frame.value_columns]) for row in frame.time_rows]
    lines += [(Mark("periods", column=column), cells.codes[frame.rows, column]) for column in frame.time_columns]
    for mark in (mark for mark, codes in lines if from_january(cells.periods[codes])):
        rival = sheet.tried(told(trial.tables, mark, sheet))
        if rival.drafts and rival.fault < SOUND and _is_dense(rival):
            return rival
    return None


def _is_dense(trial: Trial) -> bool:
    """A remark such as "Peak in July" gives each year one month."""
    found = (days_as_months(one.forms, one.counts)[one.forms != NONE] for one in trial.drafts)
    counts = np.unique(np.concatenate(list(found)))
    return len(counts) > 1 and bool(np.median(np.diff(counts)) <= _QUARTER)


def _marks(frame: Frame, *, needs_years: bool) -> Iterator[Mark]:
    cells, rows = frame.cells, frame.rows[~frame.is_heading]
    wanted = (YEAR,) if needs_years else (MONTH, QUARTER, DATE, SPAN)
    for column in frame.span[:_LINES_TRIED]:
        if column not in frame.time_columns and _holds(cells, cells.codes[rows, column], wanted):
            yield Mark("years" if needs_years else "periods", column=column)
    for row in frame.header[-_LINES_TRIED:]:
        if row not in frame.time_rows and _holds(cells, cells.codes[row, frame.value_columns], wanted):
            yield Mark("years" if needs_years else "periods", row=row)


def _holds(cells: Cells, codes: Integers, forms: tuple[int, ...]) -> bool:
    codes = codes[codes > 0]
    codes = codes[np.isin(codes, factorized(codes)[1][:_SAMPLE])]
    if len(codes) < _FEWEST_PERIODS:
        return False
    positions, distinct = factorized(codes)
    texts = cells.texts(distinct)
    # Most labels have neither a number nor a month's name, and bare numbers are values.
    timely = [own for own in map(tokens_of, texts) if any(one.isdigit() or one in cells.calendar.months for one in own)]
    if len(timely) < _MOST * len(texts) or sum(len(own) > 1 or not own[0].isdigit() for own in timely) < len(texts) / 2:
        return False
    periods, rests = zip(*(period_within(text, cells.calendar) for text in texts), strict=True)
    found = np.array([period.form in forms for period in periods])
    distinct_periods = {period for period in periods if period.form}
    # The words beside periods come again with each, whereas "Wine Fair (August)" is a name. So is "Terminal T1".
    words = {" ".join(token for token in tokens_of(rest) if not may_be_time([token], {})) for rest in rests}
    recur = len(words) <= len(texts) / 2 and not any(re.search(r"\bT\d$", text) for text in texts)
    return bool(
        recur and found[positions].mean() >= _MOST and len(distinct_periods) >= _FEWEST_PERIODS - (YEAR in forms)
    )
