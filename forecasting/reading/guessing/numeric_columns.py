"""Tell columns of values from other numeric columns: counters, codes, and attributes of a series."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from forecasting.reading import limits, vocabulary
from forecasting.reading.cells.period_text import DATES
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import Integers, factorized, firsts
from forecasting.reading.guessing.names import with_spare_aside
from forecasting.reading.layout.cell_periods import TimeLine
from forecasting.reading.layout.frame import Frame
from forecasting.reading.layout.labels import Labels, repeats, series_of
from forecasting.reading.log import Log
from forecasting.text import first_few, message

_MOST_EXAMINED = 60
_SAMPLE_ROWS = 200
_TOLD_APART_SHARE = 0.2
_COUNTING_SHARE = 0.8
_RANKS_A_ROW = 3
"""Last year's ranks of this year's leaders run past their number."""


def sort_out_numbers(frame: Frame, rows: Integers, when: Integers, spare: Collection[int], log: Log) -> Frame:
    """For a table with periods down. `when` numbers the rows' periods."""
    keys = with_spare_aside([frame.labels(column, rows) for column in frame.label_columns], spare)
    keys = [line for line in keys if not line.aside or line.ids.all()]
    named = set(frame.having("columns", "values")) or {
        column for column in frame.value_columns if vocabulary.folded(frame.title(column)) in vocabulary.VALUE_TITLES
    }
    last_stub = max([*frame.time_columns, *(line.place for line in keys if not line.aside)], default=-1)
    # The hours of a day need nothing more to tell them apart.
    stamps = frame.cells.codes[rows, frame.time_columns[0]] if len(frame.time_columns) == 1 else np.zeros(1, dtype=int)
    when = factorized(stamps)[0] if stamps.all() and np.isin(frame.cells.periods["form"][stamps], DATES).all() else when
    values, labels, ignored = list(frame.value_columns), list(frame.label_columns), []
    doubled = repeats(keys, when) if len(values) > 1 else 0
    for column in frame.value_columns[:_MOST_EXAMINED]:
        if column in named or len(values) == 1:
            continue
        line = frame.labels(column, rows)
        suspect = bool(named) or column < last_stub or bool(frame.header and not line.name)
        codes, title = frame.cells.codes[rows, column], vocabulary.folded(line.name)
        coded = is_code(frame.cells, codes, title) and (suspect or bool(keys) or doubled > 0)
        if is_counter(frame.cells, codes, title, column < last_stub or column == frame.span.start):
            log.note(
                message(
                    "columns.counter",
                    "The numbers in {column} only count the rows, and were left out.",
                    column=frame.name(column),
                )
            )
        elif title == "series" or _is_key(line, keys, when, doubled, coded):
            labels.append(column)
            keys = [*keys, line]
            doubled = repeats(keys, when)
        elif coded or (suspect and (named or keys) and _fixed_in_each_series(line, keys)):
            ignored.append(frame.name(column))
        else:
            continue
        values.remove(column)
    if ignored:
        log.note(
            message(
                "columns.attributes",
                "These columns describe the series and were left out: {columns}.",
                columns=first_few(ignored),
            )
        )
    return replace(frame, label_columns=sorted(labels), value_columns=values)


def _is_key(line: Labels, keys: list[Labels], when: Integers, doubled: int, coded: bool) -> bool:
    """Numbers that recur are a key if they are titled as codes, or if periods would repeat without them."""
    recurs = len(line.texts) <= len(when) / 2 + 1
    return recurs and (
        coded or (doubled > 0 and doubled - repeats([*keys, line], when) > _TOLD_APART_SHARE * len(when))
    )


def sort_out_stub(frame: Frame, log: Log) -> Frame:
    """For a table with periods across, where numbers left of the first period are codes, counters or remarks."""
    cells, rows = frame.cells, frame.rows[~frame.is_heading]
    bands = [frame.table.band_at("rows", row) for row in frame.time_rows]
    lines = (TimeLine.of(cells, cells.codes[band.first - 1, frame.value_columns], band, Log()) for band in bands)
    dated = np.any([line.axis.form for line in lines], axis=0) | cells.forms[frame.time_rows][
        :, frame.value_columns
    ].any(axis=0)
    if not (timed := np.array(frame.value_columns)[dated].tolist()):
        return frame
    labels = [column for column in frame.label_columns if not timed[0] < column < timed[-1]]
    limits.check_keys(len(labels))
    names = [frame.labels(column, rows) for column in (*labels, *frame.time_columns) if column < timed[0]]
    nothing = np.zeros(len(rows), dtype=int)
    for column in (column for column in frame.value_columns if column < timed[0]):
        codes, line = cells.codes[rows, column], frame.labels(column, rows)
        title = vocabulary.folded(line.name)
        counter = is_counter(cells, codes, title, True) and not vocabulary.CODE.search(title)
        tells_apart = repeats([*names, line], nothing) < repeats(names, nothing) and not _adds_up(frame, column, timed)
        if not vocabulary.TOTAL.search(title) and (
            not names or ((is_code(cells, codes, title) or tells_apart) and not counter)
        ):
            labels.append(column)
            names.append(line)
        else:
            log.note(
                message(
                    "columns.no_period",
                    "The numbers in {column} are under no period, and were left out.",
                    column=frame.name(column),
                )
            )
            if not (counter or vocabulary.TOTAL.search(title) or _adds_up(frame, column, timed)):
                log.count_unused(int(np.count_nonzero(codes)), columns=[column])
    values = [column for column in frame.value_columns if column >= timed[0]]
    return replace(frame, label_columns=sorted(labels), value_columns=values)


def _adds_up(frame: Frame, column: int, timed: list[int]) -> bool:
    """Whether a column is of the size of its rows' values or their sum, as a year's figure is and a code is not."""
    values = frame.cells.plain_values(frame.cells.codes[frame.rows[:_SAMPLE_ROWS, None], [column, *timed[:12]]])
    own, sums = values[:, 0], np.nansum(values[:, 1:], axis=1)
    known = (own > 0) & (sums > 0)
    return bool(known.sum() > 2 and np.std(np.log(own[known] / sums[known])) < np.std(np.log(own[known])) / 2)


def without_leading_numbers(frame: Frame, log: Log) -> Frame:
    """For a table with no periods, where numbers left of the names may be their ranks or codes."""
    names = min((column for column in frame.label_columns if column < frame.value_columns[-1]), default=0)
    leading = [column for column in frame.value_columns if column < names and _is_place_or_code(frame, column)]
    if leading:
        log.note(
            message(
                "columns.leading",
                "The numbers before the names were left out: {columns}.",
                columns=first_few(map(frame.name, leading)),
            )
        )
    return replace(frame, value_columns=[column for column in frame.value_columns if column not in leading])


def _is_place_or_code(frame: Frame, column: int) -> bool:
    codes, title = frame.cells.codes[frame.rows, column], vocabulary.folded(frame.title(column))
    numbers = frame.cells.plain_values(codes)
    numbers = numbers[~np.isnan(numbers)]
    ranks = (numbers <= _RANKS_A_ROW * len(codes)).all() and not (numbers % 1).any()
    return bool(ranks or vocabulary.INDEX.fullmatch(title)) or is_code(frame.cells, codes, title)


def is_counter(cells: Cells, codes: Integers, title: str, leading: bool) -> bool:
    if not vocabulary.INDEX.fullmatch(title) and not (leading and vocabulary.CODE.search(title)):
        return False
    numbers = cells.plain_values(codes)
    numbers = numbers[~np.isnan(numbers)]
    if not numbers.size or (numbers % 1).any():
        return False
    counts = (
        len(numbers) > 1 and (np.abs(np.diff(numbers)) == 1).mean() >= _COUNTING_SHARE and len(set(numbers[:3])) > 1
    )
    shuffled = leading and not title and len(np.unique(numbers)) == len(numbers)
    repeats_often = len(np.unique(numbers)) <= len(numbers) / 2
    # Away from the left edge, an untitled column or one called t or x may as well be a series.
    placed_or_titled = leading or title not in ("", "t", "x")
    return bool((counts and not repeats_often and placed_or_titled) or shuffled)


def is_code(cells: Cells, codes: Integers, title: str) -> bool:
    padded = any(re.fullmatch(r"0\d+", text) for text in cells.texts(np.unique(codes[:_SAMPLE_ROWS])))
    spaced = re.sub(r"[\W_]+", " ", title)
    return padded or bool(
        vocabulary.METADATA.search(title) or (vocabulary.CODE.search(spaced) and len(spaced.split()) <= 3)
    )


def _fixed_in_each_series(line: Labels, keys: list[Labels]) -> bool:
    series = series_of(keys, len(line.ids))
    return len(line.ids) >= 2 * (series.max() + 1) and bool((line.ids == line.ids[firsts(series)][series]).all())
