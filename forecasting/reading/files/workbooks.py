"""Workbooks to grids: xls through xlrd, and the zipped kinds through calamine. A formula gives its stored result."""

import contextlib
import datetime
import io
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import xlrd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from forecasting.errors import InputError
from forecasting.progress import stage
from forecasting.reading import limits
from forecasting.reading.files.grid import READING, STORED_NUMBER, Grid, grid_of, stored_number
from forecasting.reading.files.workbook_parts import SheetDetails, inspect_workbook, percentage_styles
from forecasting.text import message

_ALIGNED_RIGHT = 3


class _Percentage(NamedTuple):
    fraction: float


class _Sheet(NamedTuple):
    cells: list[list[Any]]
    details: SheetDetails
    name: str
    hidden: bool
    position: int
    sheets: int


def workbook_grids(content: bytes, archive: zipfile.ZipFile | None) -> list[Grid]:
    grids = []
    for sheet in _guarded(_zipped_sheets(content, archive) if archive else _xls_sheets(content)):
        with stage(sheet.position, sheet.sheets, READING):
            grids.append(_grid(sheet))
    return grids


def _guarded(sheets: Iterator[_Sheet]) -> Iterator[_Sheet]:
    """A generator, so that whatever stops the work between two sheets is not taken for damage."""
    try:
        yield from sheets
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # A panic in calamine is not an Exception.
        raise InputError(
            message(
                "file.workbook_damaged",
                "The workbook is damaged or protected by a password. Open it in a spreadsheet and save it again, "
                "without one.",
            )
        ) from error


def _zipped_sheets(content: bytes, archive: zipfile.ZipFile) -> Iterator[_Sheet]:
    details, spent = inspect_workbook(archive), 0
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as workbook:
        worksheets = [about for about in workbook.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet]
        limits.check_tables(len(worksheets))
        for position, about in enumerate(worksheets):
            sheet = workbook.get_sheet_by_name(about.name)
            rows, columns = (extent + 1 for extent in sheet.end or (-1, -1))
            limits.check_cells(rows, columns, limits.WORKBOOK_CELLS - spent)
            spent += rows * columns
            own = details.get(about.name) or details.get(position) or SheetDetails()
            own.merged = sheet.merged_cell_ranges or []
            hidden = about.visible != SheetVisibleEnum.Visible
            yield _Sheet(sheet.to_python(skip_empty_area=False), own, about.name, hidden, position, len(worksheets))


def _xls_sheets(content: bytes) -> Iterator[_Sheet]:
    book = xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )
    limits.check_tables(book.nsheets)
    codes = {number: own.format_str or "" for number, own in book.format_map.items()}
    percentages, spent = percentage_styles([style.format_key for style in book.xf_list], codes), 0
    for position, sheet in enumerate(book):
        book.unload_sheet(position)
        merged = [((top, left), (under - 1, after - 1)) for top, under, left, after in sheet.merged_cells]
        details = SheetDetails(merged=merged, from_1904=bool(book.datemode))
        cells = [_xls_row(sheet, row, percentages, details) for row in range(sheet.nrows)]
        while cells and not cells[-1]:
            cells.pop()
        limits.check_cells(len(cells), width := max(map(len, cells), default=0), limits.WORKBOOK_CELLS - spent)
        spent += len(cells) * width
        yield _Sheet(cells, details, sheet.name, bool(sheet.visibility), position, book.nsheets)


def _xls_row(sheet: xlrd.sheet.Sheet, row: int, percentages: set[int], details: SheetDetails) -> list[Any]:
    values = sheet.row_values(row)
    for column, kind in enumerate(sheet.row_types(row)):
        if kind == xlrd.XL_CELL_NUMBER:
            if sheet.cell_xf_index(row, column) in percentages:
                details.percentages.append((row, column))
        elif kind == xlrd.XL_CELL_TEXT:
            alignment = sheet.book.xf_list[sheet.cell_xf_index(row, column)].alignment
            if alignment.indent_level and alignment.hor_align != _ALIGNED_RIGHT:
                details.indents[row, column] = alignment.indent_level
        elif kind == xlrd.XL_CELL_DATE:
            with contextlib.suppress(OverflowError):
                values[column] = xlrd.xldate_as_datetime(values[column], details.from_1904)
        elif kind == xlrd.XL_CELL_BOOLEAN:
            values[column] = bool(values[column])
        elif kind == xlrd.XL_CELL_ERROR:
            values[column] = xlrd.error_text_from_code[values[column]]
    # Cells that have only a format would make the sheet larger than it looks.
    while values and values[-1] == "":
        values.pop()
    return values


def _grid(sheet: _Sheet) -> Grid:
    cells, details = sheet.cells, sheet.details

    def cell_at(row: int, column: int) -> object:
        return cells[row][column] if row < len(cells) and column < len(cells[row]) else None

    for (row, column), error in details.errors.items():
        if cell_at(row, column) == "":
            cells[row][column] = error
    for row, column in details.percentages:
        if type(cell_at(row, column)) in (int, float):
            cells[row][column] = _Percentage(cells[row][column])
    grid = grid_of((["" if cell == "" else _text(cell) for cell in row] for row in cells), len(cells))
    grid = replace(grid, name=sheet.name, hidden=sheet.hidden, indents=details.indents, merged=details.merged)
    return replace(grid, day_zero=datetime.date(1904, 1, 1)) if details.from_1904 else grid


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return stored_number(cell)
    if isinstance(cell, str):
        return cell.replace(STORED_NUMBER, "")
    if isinstance(cell, _Percentage):
        return f"{STORED_NUMBER}{100 * cell.fraction:.15g}%"
    if isinstance(cell, datetime.date):
        return cell.isoformat().removesuffix("T00:00:00")
    return str(cell)
