"""Leave out all the rows or columns that are named like one, or keep only those."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import count_in_rows
from forecasting.reading.guessing.marks import Mark
from forecasting.reading.layout.frame import Frame
from forecasting.reading.layout.keys import header_labels, spread
from forecasting.reading.log import Log
from forecasting.reading.table_layout import Side, TableLayout

_MOST_LABELS = 1000


def with_namesakes(tables: tuple[TableLayout, ...], marks: Sequence[Mark], cells: Cells) -> tuple[TableLayout, ...]:
    """Nothing, if the marks are on no name, or all have those names. The first mark gives the role and the side."""
    if not tables:
        return ()
    mark = marks[0]
    frame = Frame.of(cells, chosen := mark.nearest(tables))
    side: Side = "columns" if mark.row is None or (mark.column is not None and mark.row in frame.header) else "rows"
    if (labels := _labels_meant(frame, marks)) and mark.role == "nothing":
        edited = [replace(table, without=(*table.without, *labels)) for table in tables]
    elif labels:
        edited = [_with_only(Frame.of(cells, table), labels) for table in tables]
    else:
        own = _likenesses(frame, side, mark)
        meant = {own[line] for one in marks for line in one.lines(side) if line in own}
        if not meant or meant == set(own.values()):
            return ()
        edited = [_with_like_lines(Frame.of(cells, table), side, meant, mark) for table in tables]
    return tuple(new if old is chosen or mark.everywhere else old for old, new in zip(tables, edited, strict=True))


def _labels_meant(frame: Frame, marks: Sequence[Mark]) -> list[tuple[str, str]]:
    """A label under a title is kept or left out by what it says, so the column need not name the series."""
    column, rows = marks[0].column, np.intersect1d([row for mark in marks for row in mark.lines("rows")], frame.rows)
    others = (*frame.value_columns, *frame.time_columns, *frame.table.at("columns", "private"))
    if column is None or column in others or not rows.size or not (title := frame.title(column)):
        return []
    meant, used = frame.labels(column, rows.astype(int)).used, frame.labels(column, frame.rows[~frame.is_heading]).used
    chooses = marks[0].role == "nothing" or len(meant) < len(used)
    return [(title, text) for text in meant] if chooses and len(meant) <= _MOST_LABELS else []


def _with_only(frame: Frame, labels: list[tuple[str, str]]) -> TableLayout:
    """In place of any earlier choice under the same title, in a table that has it."""
    table, title = frame.table, labels[0][0]
    if title not in map(frame.title, frame.span):
        return table
    others = (pair for pair in table.only if pair[0] != title)
    return replace(table, only=(*others, *labels), without=tuple(pair for pair in table.without if pair not in labels))


def _with_like_lines(frame: Frame, side: Side, meant: set[tuple[object, ...]], mark: Mark) -> TableLayout:
    found = _likenesses(frame, side, mark)
    alike = [line for line, likeness in found.items() if likeness in meant]
    struck = alike if mark.role == "nothing" or not alike else set(found) - set(alike)
    return frame.table.with_role(side, struck, "nothing", told=True)


def _likenesses(frame: Frame, side: Side, mark: Mark) -> dict[int, tuple[object, ...]]:
    """For each line of values: whether it holds percentages, its name, and the words beside its period."""
    cells, rows, columns = frame.cells, frame.rows[~frame.is_heading], frame.value_columns
    percent = cells.numbers.trait("percent", cells.codes[np.ix_(rows, np.array(columns, dtype=int))])
    if side == "columns":
        names = spread(frame, header_labels(frame), Log()) if columns else []
        lines, names = columns, [line for line in names if line.place == mark.row] or names[-1:]
    else:
        # The name is the one that was pointed at, or else the last before the values.
        stubs = [one for one in frame.label_columns if one < min(columns, default=0)] or frame.label_columns
        named = stubs[-1:] if mark.column is None else {mark.column} - {*frame.time_columns}
        lines, names = rows.tolist(), [frame.labels(column, rows) for column in named]
        for line in (frame.labels(column, rows) for column in frame.time_columns[-1:]):
            names.append(replace(line, texts=tuple(_without_period(text, cells) for text in line.texts)))
    said = ([line.texts[label].casefold() for label in line.ids.tolist()] for line in names)
    return dict(
        zip(lines, zip(count_in_rows(percent if side == "rows" else percent.T) > 0, *said, strict=True), strict=True)
    )


def _without_period(text: str, cells: Cells) -> str:
    words = (word for word in re.findall(r"[^\W\d_]+", text.casefold()) if word not in cells.calendar.months)
    return " ".join(words) or "#" * bool(text)
