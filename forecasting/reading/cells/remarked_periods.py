"""Periods with a remark, such as "2024-05 (final where known)", or a slip, in a row or column of plain ones."""

import difflib
import re
from collections import Counter
from dataclasses import replace

import numpy as np

from forecasting.reading import vocabulary
from forecasting.reading.cells.number_text import NUMBER, TEXT
from forecasting.reading.cells.period_text import NONE, YEAR, WrittenPeriod, period_within, read_period, tokens_of
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.derived import kind_in_title
from forecasting.reading.files.grid import count_in_rows
from forecasting.reading.log import Log
from forecasting.reading.month_names import month_meanings, months_for
from forecasting.text import first_few, message

_MOST_TEXTS, _LEFT_COLUMNS, _ROWS_BELOW = 200, 10, 5
_MOST_MONTHS, _CLOSE = 9, 0.8


def read_remarked_periods(cells: Cells, log: Log) -> None:
    unread, numbers = (cells.kinds == TEXT) & (cells.forms == NONE), cells.kinds == NUMBER
    lines = [
        (cells.codes[row], unread[row] & numbers[row + 1 : row + _ROWS_BELOW].any(axis=0))
        for row in np.flatnonzero((count_in_rows(cells.forms) > 1) & ~cells.values_in(...).any(axis=1))[:_MOST_TEXTS]
    ]
    for column in np.flatnonzero(
        2 * np.count_nonzero(cells.forms[:, :_LEFT_COLUMNS], axis=0) > unread[:, :_LEFT_COLUMNS].sum(axis=0)
    ):
        rows = np.flatnonzero(unread[:, column])
        lines.append((cells.codes[:, column], rows[numbers[rows].any(axis=1)]))
    found: dict[int, WrittenPeriod] = {}
    for codes, places in lines:
        candidates = np.unique(codes[places])[:_MOST_TEXTS]
        for code, text in zip(candidates.tolist(), cells.texts(candidates), strict=True):
            period = _opening_period(text, cells) or _misspelt_month(text, cells)
            if period and _belongs(period, cells.periods[codes].tolist()):
                found[code] = period
    if found:
        remarked = np.array(list(found))
        cells.periods[remarked] = list(found.values())
        cells.forms = np.where(
            np.isin(cells.codes, remarked), cells.periods["form"].astype(np.int8)[cells.codes], cells.forms
        )
        template = "These were read as periods, in spite of a remark or a slip: {names:quoted}."
        log.note(message("cells.remarked_periods", template, names=first_few(cells.texts(remarked), 3)))


def _opening_period(text: str, cells: Cells) -> WrittenPeriod | None:
    """A remark must not make the figure something else, such as a change, a target or a part of the year."""
    period, rest = period_within(text, cells.calendar)
    remark = vocabulary.folded(rest).lstrip("(")
    derived = kind_in_title(" ".join(remark.split()[:2])) or vocabulary.RUNNING_TOTAL.search(remark)
    parts = vocabulary.HALF | vocabulary.QUARTER | vocabulary.MONTH | {"partial", *cells.calendar.months}
    part_of_year = period.form == YEAR and any(term.isdigit() or term in parts for term in tokens_of(remark))
    compared = "%" in remark or "vs" in vocabulary.title_terms(remark)
    opens = period.form and text.endswith(rest)
    return period if opens and not (derived or part_of_year or compared or vocabulary.FORECAST.search(remark)) else None


def _misspelt_month(text: str, cells: Cells) -> WrittenPeriod | None:
    """Such as "Desmber", on a sheet that has most of the other months."""
    found = re.fullmatch(r"([a-z]{4,10})\b(.{0,8})", vocabulary.folded(text))
    if not found or len(set(cells.calendar.months.values())) < _MOST_MONTHS or vocabulary.TOTAL.search(found[1]):
        return None
    ((language, _),) = Counter(own for name in cells.calendar.months for own in month_meanings()[name]).most_common(1)
    names = [name for name, own in month_meanings().items() if language in own and name[0] == found[1][0]]
    if not (closest := difflib.get_close_matches(found[1], names, 1, _CLOSE)):
        return None
    period = read_period(closest[0] + found[2], replace(cells.calendar, months=months_for(closest)))
    return period if period.form else None


def _belongs(period: WrittenPeriod, line: list[tuple[int, ...]]) -> bool:
    """Whether it is like a line's periods, and stands in for one that the line has too few of."""
    alike = [other for other in line if other[0] == period.form and bool(other[1]) == bool(period.year)]
    return len(alike) >= 2 and alike.count(period) < max(alike.count(alike[0]), alike.count(alike[-1]))
