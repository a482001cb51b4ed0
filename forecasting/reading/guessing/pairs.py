"""Columns of names that stand among the values, each with values of its own, as in a ranking by month."""

import re

import numpy as np

from forecasting.reading.cells.number_text import NUMBER, TEXT
from forecasting.reading.cells.period_text import MONTH
from forecasting.reading.files.grid import Integers
from forecasting.reading.layout.frame import Frame

_SAMPLE_ROWS, _MOST_COLUMNS, _NEARLY_ALL = 500, 200, 0.9


def paired_names(frame: Frame) -> list[int]:
    """The columns that name each row's values in turn, each just before its own or just after them."""
    if not frame.time_columns or len(frame.label_columns) < 2 or len(frame.span) > _MOST_COLUMNS:
        return []
    rows, values = frame.rows[~frame.is_heading][:_SAMPLE_ROWS], set(frame.value_columns)
    words, numbers = (frame.cells.kinds[rows] == kind for kind in (TEXT, NUMBER))
    worded = [column for column in frame.label_columns if words[:, column].any()]
    for step in (1, -1):
        beside = [column for column in worded if column + step in values]
        columns = [column for column in beside if (words[:, column] >= numbers[:, column + step]).mean() > _NEARLY_ALL]
        if len(columns) > 1 and _take_turns(frame, rows, columns, step):
            return columns
    return []


def holds_periods(frame: Frame, columns: list[int]) -> bool:
    """Whether some columns hold the months of the quarters or years that run down the side."""
    forms = frame.cells.forms[frame.rows]
    months = (forms[:, columns] == MONTH).sum() > _NEARLY_ALL * np.count_nonzero(
        frame.cells.kinds[frame.rows][:, columns]
    )
    return bool(months and forms[:, frame.time_columns].max() < MONTH)


def _take_turns(frame: Frame, rows: Integers, columns: list[int], step: int) -> bool:
    """No title tells their values apart, and no two of a row say the same, as flags or units would."""
    codes = frame.cells.codes[rows[:, None], columns]
    ordered, titles = np.sort(codes), {re.sub(r"[\W\d]", "", frame.title(column + step)) for column in columns}
    if len(titles) > 1 or ((np.diff(ordered) == 0) & (ordered[:, 1:] > 0)).any(axis=1).mean() > 1 - _NEARLY_ALL:
        return False
    if holds_periods(frame, columns):
        return True
    # Each column has one name throughout, or the names move about. Otherwise they are different keys.
    own = [set(line) - {0} for line in codes.T.tolist()]
    return max(map(len, own)) == 1 or len(set().union(*own)) < sum(map(len, own))
