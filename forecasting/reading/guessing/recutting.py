"""Find tables anew where the user says that one begins, or that its values are."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from forecasting.reading import limits
from forecasting.reading.cells.number_text import NUMBER
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import count_in_rows
from forecasting.reading.guessing.areas import TALLEST_HEADER, Area, Block, side_by_side
from forecasting.reading.guessing.flags import with_columns_told
from forecasting.reading.guessing.marks import Mark
from forecasting.reading.guessing.proposals import Sheet, tables_in
from forecasting.reading.guessing.records import private_columns
from forecasting.reading.guessing.roles import first_table
from forecasting.reading.layout.frame import Frame
from forecasting.reading.log import Log
from forecasting.reading.table_layout import SIDES, TIME, TableLayout, bands_at, flattened, within


def cut(table: TableLayout, mark: Mark, sheet: Sheet) -> list[TableLayout]:
    """The tables that are found before and from a row or column, and from each that begins like it."""
    cells, (rows, columns) = sheet.cells, map(table.extent, SIDES)
    if mark.row is None:
        column = mark.lines("columns").start
        titles = cells.spellings(cells.codes[max(table.first_value - 1, 0)])
        alike = np.flatnonzero((titles == titles[column]) & (titles > 0)).tolist()
        areas = side_by_side(Area(rows, columns), sorted({column, *alike} & set(columns[1:])))
    else:
        worded = rows.start + np.flatnonzero(~cells.values_in(slice(rows.start, rows.stop)).any(axis=1))
        words = {row: re.sub(r"\d", "", cells.row_text(row, columns[:1])) for row in (mark.row, *worded.tolist())}
        alike = [row for row, own in words.items() if own and own == words[mark.row] and mark.row in worded]
        edges = sorted({rows.start, mark.row, *alike, rows.stop if mark.row < rows.stop else len(cells.codes)})
        areas = [Area(range(*pair), columns) for pair in pairwise(edges)]
    limits.check_tables(len(areas))
    struck = tuple(band for band in table.columns if band.role == "private" or (band.told and band.role == "nothing"))
    found = (one for area in areas for one in tables_in(sheet, area))
    return [one.with_bands("columns", within(struck, one.extent("columns"))) for one in found] or [table]


def proposed_anew(table: TableLayout, header: range, first: int, cells: Cells) -> tuple[TableLayout, list[int]]:
    """A first proposal for a table's place on the sheet, under all that the user has told of it."""
    rows = table.extent("rows")
    across = bool(np.isin(table.at("rows", *TIME), header).any())
    body = range(min(first, rows.stop - 1), rows.stop)
    fresh, spare = first_table(
        cells, Block(min(rows.start, header.start), header, body, table.extent("columns"), across)
    )
    for side in SIDES:
        fresh = fresh.with_bands(side, [band for band in table.bands(side) if band.told or band.role == "private"])
    guessed = np.setdiff1d(fresh.at("columns", "names"), fresh.at("columns", "names", having="told")).tolist()
    fresh = fresh.with_role("columns", private_columns(Frame.of(cells, fresh), guessed), "private")
    return replace(table, rows=fresh.rows, columns=fresh.columns), spare


def with_values_at(table: TableLayout, mark: Mark, sheet: Sheet) -> TableLayout:
    """The table whose values are in some cells. From a single one, they run on to the first row that has none."""
    cells, span, marked = sheet.cells, table.extent("columns"), mark.lines("columns")
    row, column, stop = mark.lines("rows").start, marked.start, mark.lines("rows").stop
    if table.records:
        return with_columns_told(table, cells, list(marked), "values")
    columns = slice(column, marked.stop)
    if stop == row + 1 and len(marked) == 1:
        columns = slice(column, max(span.stop, column + 1))
        has_numbers = (cells.kinds[row:, columns] == NUMBER).any(axis=1)
        ends = np.flatnonzero(~has_numbers & (np.arange(row, len(cells.codes)) >= table.extent("rows").stop))
        stop = max(row + int(ends.min(initial=len(has_numbers))), row + 1)
    over = (count_in_rows(cells.kinds[:row, columns]) > 0) & ~cells.values_in((slice(row), columns)).any(axis=1)
    last = first = int(np.flatnonzero(over).max(initial=-1)) + 1 or row
    while first > max(last - TALLEST_HEADER, 0) and over[first - 1]:
        first -= 1
    header = range(first, last)
    # The first values may stand under a heading.
    while row > last and np.count_nonzero(cells.kinds[row - 1]) == 1 and not cells.values_in(row - 1).any():
        row -= 1
    dated = [
        line
        for line in header
        if 2 * np.count_nonzero(cells.forms[line, columns]) > np.count_nonzero(cells.kinds[line, columns]) > 0
    ]
    told = [band for band in table.rows if band.told and band.last <= stop]
    blank = [*bands_at(range(min(table.extent("rows").start, first), stop), "nothing")]
    table = table.with_role("columns", marked, "values")
    candidates = []
    # The header's periods may be the table's, or only describe columns whose periods run down the side.
    for periods in [dated, []] if dated else [dated]:
        fresh, spare = proposed_anew(
            replace(table, rows=flattened([*blank, *bands_at(periods, "periods"), *told])), header, row, cells
        )
        fresh = fresh.with_role("rows", range(last, row), "nothing", told=True)
        candidates += [sheet.pruned((one, spare), Log()) for one in _with_values_in(fresh, columns, cells)]
    # Or the guess may have been right but for where the values are.
    before = np.setdiff1d(table.at("rows", "values"), range(row, stop))
    kept = table.with_role("rows", before[before < row], "nothing", told=True).with_role(
        "rows", range(row, stop), "values"
    )
    kept = _with_values_in(replace(kept, rows=within(kept.rows, range(stop))), columns, cells)[0]
    best = sheet.best_of([kept, *candidates] if table.first_value <= row else [*candidates, kept])
    # Later rows are struck out by their names, since next month they may be sorted otherwise.
    return best.with_role("rows", before[before >= stop], "nothing", told=True)


def _with_values_in(table: TableLayout, columns: slice, cells: Cells) -> list[TableLayout]:
    """With no values in other columns. Numbers to the left may be codes, and so names."""
    values = table.at("columns", "values")
    # Empty columns may be waiting for later months.
    after = values[
        (values >= columns.stop) & (cells.kinds[np.ix_(table.at("rows", "values"), values)] == NUMBER).any(axis=0)
    ]
    table = table.with_role("columns", after, "nothing", told=True)
    table = table.with_role("columns", [columns.start], "values", told=True)
    before = values[values < columns.start]
    as_names = [table.with_role("columns", before, "names")] if before.size else []
    return [table.with_role("columns", before, "nothing", told=True), *as_names]
