"""Periods that stand among other words, in one cell or beside a label, and what their neighbours show them to be."""

import re

import numpy as np
import pandas as pd

from forecasting.reading import vocabulary
from forecasting.reading.cells.number_text import NUMBER, TEXT
from forecasting.reading.cells.period_text import (
    MONTH,
    NONE,
    QUARTER,
    YEAR,
    WrittenPeriod,
    period_within,
    read_period,
)
from forecasting.reading.cells.sheet import Cells, Line
from forecasting.reading.derived import kind_in_title
from forecasting.reading.files.grid import column_letter, count_in_rows
from forecasting.reading.log import Log
from forecasting.text import message

_TOP_ROWS, _MOST_FIELDS, _MOST_TEXTS, _MOST_ROWS = 60, 40, 2000, 20_000
_INITIALS, _FEWEST_INITIALS, _MOST_INITIALS = "JFMAMJJASOND", 5, 1000
_STRAY_PERIODS, _LONGEST_MARKED_YEAR = 3, 30
_REGULAR_SHARE, _MOST_LABELS_A_PERIOD = 0.8, 0.6


def read_fields_as_text(cells: Cells) -> None:
    """A row such as "Month: | January" that comes again and again is a title of the rows under it, and no header."""
    rows = np.flatnonzero(count_in_rows(cells.kinds) == 2)[:_MOST_ROWS]
    names, values = np.nonzero(cells.kinds[rows])[1].reshape(-1, 2).T
    codes = cells.codes[rows, names] * (cells.kinds[rows, names] == TEXT) * (cells.forms[rows, names] == NONE)
    labels = cells.spellings(codes)
    dated = cells.forms[rows, values] != NONE
    for label in pd.unique(labels[dated & (labels > 0)])[:_MOST_FIELDS]:
        own = labels == label
        # A count may look like a year.
        timely = vocabulary.title_terms(cells.texts(codes[own][:1])[0]) & vocabulary.TIME_TITLES
        sure = dated & (bool(timely) | (cells.kinds[rows, values] == TEXT))
        if own.sum() > 1 and sure[own].all() and np.diff(rows[own]).min() > 1:
            cells.kinds[rows[own], values[own]], cells.forms[rows[own], values[own]] = TEXT, NONE


def read_worded_column(cells: Cells, column: int, log: Log) -> None:
    """On a sheet with no other periods, a column whose cells each name one, as "First half of May 2024" does."""
    if (
        np.count_nonzero(cells.forms[: 5 * _TOP_ROWS] > YEAR) > _STRAY_PERIODS
        or (count_in_rows(cells.forms[:_TOP_ROWS]) > 1).any()
    ):
        return
    codes = pd.unique(cells.codes[(cells.kinds[:, column] == TEXT) & cells.values_in(...).any(axis=1), column])
    texts = cells.texts(codes[:_MOST_TEXTS])
    if len(codes) > _MOST_TEXTS or sum(bool(re.search(r"\d{4}", text)) for text in texts) < _REGULAR_SHARE * len(texts):
        return
    observed = {
        code: text
        for code, text in zip(codes.tolist(), texts, strict=True)
        if not kind_in_title(text) and not vocabulary.FORECAST.search(vocabulary.folded(text))
    }
    found = {code: period_within(text, cells.calendar)[0] for code, text in observed.items()}
    meanings = {code: period for code, period in found.items() if period.form in (MONTH, QUARTER) and period.year}
    if len(set(meanings.values())) > _STRAY_PERIODS and len(meanings) >= _REGULAR_SHARE * len(codes):
        template = "The texts in column {column}, such as {example:quoted}, were read as the periods that they name."
        log.note(
            message("cells.worded_periods", template, column=column_letter(column), example=texts[len(texts) // 2])
        )
        cells.read_as_periods((slice(None), column), meanings)


def read_labelled_row(cells: Cells, row: int) -> None:
    """A header whose cells each hold a period and a label."""
    places = np.flatnonzero((cells.kinds[row] == TEXT) & (cells.forms[row] == NONE))
    if len(places) < 2 or cells.values_in(row).any():
        return
    codes, calendar = cells.codes[row, places], cells.calendar
    texts = cells.texts(codes)
    if sum(bool(period_within(text, calendar)[0].form) for text in texts[-12:]) < 2:
        return
    found = {code: period_within(text, calendar) for code, text in zip(codes.tolist(), texts, strict=True)}
    meanings = {code: period for code, (period, _) in found.items() if period.year or period.form in (MONTH, QUARTER)}
    labels, periods = {code: found[code][1] for code in meanings}, set(meanings.values())
    plain_labels = {label for label in labels.values() if kind_in_title(label) != "growth"}
    labels_recur = len(plain_labels) <= len(meanings) * _MOST_LABELS_A_PERIOD
    # "T1 arrivals" and "T2 arrivals" are more likely terminals than quarters.
    if labels_recur and len(periods) >= (2 if any(period.year for period in periods) else 4):
        cells.read_as_periods((row, slice(None)), meanings, labels)


def read_initials(cells: Cells) -> None:
    """Rows and columns that run J, F, M, from wherever they begin. One letter stands for several months."""
    letters = np.array([shape.upper() if len(shape) == 1 else "" for shape in cells.numbers.shape_texts])
    if not set("JAS") <= set(letters) and not set("JFM") <= set(letters):
        return
    written = np.isin(letters, list(_INITIALS))[cells.numbers.shape_codes][cells.codes]
    left = _MOST_INITIALS
    for across, marks in ((True, written), (False, written.T)):
        for line in np.flatnonzero(count_in_rows(marks) >= _FEWEST_INITIALS)[:_MOST_FIELDS].tolist():
            places = np.flatnonzero(marks[line]).tolist()
            run = "".join(cells.texts(cells.codes[(line, places) if across else (places, line)])).upper()
            if len(run) > left or (first := (_INITIALS * (len(run) // 12 + 2)).find(run)) < 0:
                continue
            left -= len(run)
            for turn, place in enumerate(places, first):
                cell: Line = (line, slice(place, place + 1)) if across else (slice(place, place + 1), line)
                cells.read_as_periods(cell, {int(cells.codes[cell][0]): WrittenPeriod(MONTH, part=turn % 12 + 1)})


def read_marked_years(cells: Cells, column: int) -> None:
    """Among months with no year, a short text with one, such as "Average 2010", stands for that year."""
    forms, codes = cells.forms[:, column], cells.codes[:, column]
    parts = np.flatnonzero((forms == MONTH) | (forms == QUARTER))
    if len(parts) < 3 or cells.periods["year"][codes[parts[-1]]]:
        return
    among = np.arange(max(parts[0] - 1, 0), min(parts[-1] + 2, len(forms)))
    rows = among[(cells.kinds[among, column] == TEXT) & (forms[among] == NONE)]
    # Above the first month stands the column's title, unless it has values or nothing beside it.
    rows = rows[(rows > parts[0]) | (cells.kinds[rows] == NUMBER).any(axis=1)]
    rows = rows[(rows < parts[-1]) | (cells.kinds[rows] == NUMBER).any(axis=1)]
    meanings, distinct = {}, pd.unique(codes[rows])[:_MOST_TEXTS]
    for code, text in zip(distinct.tolist(), cells.texts(distinct), strict=True):
        numbers = re.findall(r"\d+", cells.calendar.westernised(text.lower()))
        is_short = len(text) <= _LONGEST_MARKED_YEAR and not vocabulary.GROWTH.search(vocabulary.folded(text))
        if is_short and len(numbers) == 1 and (year := read_period(numbers[0], cells.calendar)).form == YEAR:
            meanings[code] = year
    if meanings:
        cells.read_as_periods((slice(None), column), meanings)
