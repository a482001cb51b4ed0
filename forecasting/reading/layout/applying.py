"""Apply a sheet's layout: the one way from cells to drafts, whether the layout was guessed, kept or corrected."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from forecasting.errors import InputError
from forecasting.reading import limits
from forecasting.reading.cells.number_text import NUMBER
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import Integers, column_letter
from forecasting.reading.layout.draft import Draft, NoValues, draft_table
from forecasting.reading.layout.fitting import Misfit
from forecasting.reading.layout.frame import Frame
from forecasting.reading.layout.outside_periods import NoPeriods
from forecasting.reading.layout.parts import parts_of
from forecasting.reading.layout.surroundings import Surroundings
from forecasting.reading.log import Log, followed_by
from forecasting.reading.options import ReadOptions
from forecasting.reading.table_layout import TableLayout
from forecasting.text import message, phrase, plural

_MOST_TITLES, _NEAREST = 30, 8
_LONGEST_FIELD_NAME = 100


def apply_layout(tables: Sequence[TableLayout], cells: Cells, options: ReadOptions, log: Log) -> list[Draft]:
    """A table that cannot be drafted is left out with a warning, so long as another on the sheet can."""
    check_within(tables, cells)
    cells = _blanked(cells, tables)
    drafts: list[Draft] = []
    failures: list[tuple[Frame, InputError]] = []
    titles = np.unique(np.concatenate([np.zeros(0, int), *(table.at("rows", "title") for table in tables)]))
    for table in (part for whole in tables for part in parts_of(whole, cells)):
        frame = Frame.of(cells, table)
        corner = f"{column_letter(frame.span.start)}{min([*frame.header, *frame.rows[:1]], default=0) + 1}"
        own = Log(replace(log.place, corner=corner) if len(tables) > 1 else log.place)
        try:
            drafts.append(draft_table(frame, surroundings_of(frame, titles), options, own))
            log.absorb(own)
        except limits.OverLimit:
            raise
        except InputError as failure:
            failures.append((frame, failure))
    if not drafts:
        template = "No numbers were found. Give a table with periods and values, or set its separator."
        raise min(
            (failure for _, failure in failures),
            key=lambda failure: isinstance(failure, NoValues | NoPeriods),
            default=NoValues(message("layout.no_numbers", template)),
        )
    for frame, cause in failures:
        if frame.rows.size:
            report_unused(cells, range(frame.rows[0], frame.rows[-1] + 1), frame.span, cause, log)
    return drafts


def check_within(tables: Sequence[TableLayout], cells: Cells) -> None:
    if not all(table.lies_within(cells.codes.shape) for table in tables):
        raise Misfit(phrase("It reaches past the edge of the sheet."))


def _blanked(cells: Cells, tables: Sequence[TableLayout]) -> Cells:
    """Without the cells to ignore. Private ones go too, so that no later message can quote them."""
    indexes: list[Any] = [(row - 1, column - 1) for table in tables for row, column in table.blanks]
    for table in (table for table in tables if table.at("columns", "private").size):
        indexes.append(np.ix_(table.at("rows", "values", "nothing"), table.at("columns", "private")))
    if not indexes:
        return cells
    codes, kinds, forms = cells.codes.copy(), cells.kinds.copy(), cells.forms.copy()
    for index in indexes:
        codes[index] = kinds[index] = forms[index] = 0
    return replace(cells, codes=codes, kinds=kinds, forms=forms)


def report_unused(cells: Cells, rows: range, columns: range, failure: InputError | None, log: Log) -> None:
    """Numbered footnotes are no loss, but another table would be."""
    if count := int((cells.kinds[rows.start : rows.stop, columns.start + 1 : columns.stop] == NUMBER).sum()):
        warning = plural(
            "layout.numbers_outside",
            "The numbers in row {last} are outside the table, and were left out.",
            "The numbers in rows {first} to {last} are outside the table, and were left out.",
            len(rows),
            first=rows.start + 1,
            last=rows.stop,
        )
        log.warn(followed_by(warning, failure.message) if failure else warning)
        log.count_unused(count, rows=rows)


def surroundings_of(frame: Frame, title_rows: Integers) -> Surroundings:
    """A table's own titles come first, then the nearest of its sheet's `title_rows`, and then those at the top."""
    cells, table = frame.cells, frame.table
    single = [cells.text(row - 1, column - 1) for row, column in table.titles]
    has_corner = frame.span.start not in frame.value_columns or not frame.time_rows
    in_corner = {row: cells.text(row, frame.span.start) for row in reversed(frame.header) if has_corner}
    dated = [title for title in in_corner.values() if any(map(str.isdigit, title))]
    over_names = itertools.product(frame.header, [] if frame.time_rows else frame.label_columns)
    dated += [cells.text(*cell) for cell in over_names if cells.forms[cell]]
    above = [cells.row_texts(row, frame.span) for row in table.at("rows", "title")[::-1][:_MOST_TITLES].tolist()]
    # A title in the corner of a tall header has a row to itself.
    alone = [title for row, title in in_corner.items() if np.count_nonzero(cells.kinds[row]) == 1]
    whole_width = range(cells.codes.shape[1])
    higher = title_rows[title_rows < frame.rows.min(initial=len(cells.codes))][::-1].tolist()
    top = [cells.row_text(row, whole_width) for row in dict.fromkeys((*higher[:_NEAREST], *higher[-_NEAREST:]))]
    return Surroundings(
        tuple(dict.fromkeys(filter(None, (*single, *dated, *map(" ".join, above), *alone)))),
        cells.grid.name,
        cells.grid.origin,
        cells.calendar,
        tuple(filter(None, top)),
        dict(filter(None, map(_field, reversed(above)))),
        numbered=table.numbered_sheet,
    )


def _field(texts: list[str]) -> tuple[str, str] | None:
    """A row such as "Unit | Number" or "Unit: Number", as its name and its value."""
    name, _, value = (
        texts[0].partition(":") if len(texts) == 1 else (texts[0], "", texts[1]) if len(texts) == 2 else ("", "", "")
    )
    name, value = name.strip(" :"), value.strip(" :")
    return (name, value) if name and value and len(name) <= _LONGEST_FIELD_NAME else None
