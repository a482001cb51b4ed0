"""Correct a sheet's layout by what the user says of one row, column or cell."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from forecasting.reading.cells.number_text import NUMBER
from forecasting.reading.cells.period_text import DAY, WEEK, YEAR, tokens_of
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.guessing.areas import TALLEST_HEADER
from forecasting.reading.guessing.flags import with_columns_told
from forecasting.reading.guessing.marks import Mark
from forecasting.reading.guessing.proposals import Sheet
from forecasting.reading.guessing.recutting import cut, proposed_anew, with_values_at
from forecasting.reading.layout.cell_periods import ANY_START, TimeLine
from forecasting.reading.layout.frame import Frame
from forecasting.reading.layout.told_periods import with_months_in
from forecasting.reading.log import Log
from forecasting.reading.table_layout import SIDES, TIME, Role, Side, TableLayout, bands_at, within

_MOST_CELLS, _FEW_PERIODS = 2000, 0.7
_LAST_DAYS_AND_WEEKS = (28, 29, 30, 31, 52, 53)


def told(tables: tuple[TableLayout, ...], mark: Mark, sheet: Sheet) -> tuple[TableLayout, ...]:
    """`mark` lies within the sheet."""
    cells = sheet.cells
    height, width = cells.codes.shape
    tables = tables or (
        TableLayout(tuple(bands_at(range(height), "values")), tuple(bands_at(range(width), "nothing"))),
    )
    chosen = mark.nearest(tables)
    if mark.role == "table":
        crossed = [chosen, *(one for one in tables if mark.row in one.extent("rows") and mark.column is None)]
        return tuple(part for table in tables for part in (cut(table, mark, sheet) if table in crossed else [table]))
    mark = _as_line(mark, Frame.of(cells, chosen))
    if (mark.row is None or mark.column is None) and len(lines := mark.lines("rows") or mark.lines("columns")) > 1:
        return _with_each_told(tables, lines, mark, sheet)

    def own_mark(table: TableLayout) -> Mark | None:
        """A row of the header is at the same height in each table that is like the chosen one."""
        if table is chosen or (mark.row is None and not table.distance("columns", mark.column)):
            return mark
        if mark.row is not None and mark.column is None and not table.distance("rows", mark.row):
            return mark
        alike = mark.everywhere and table.extent("columns") == chosen.extent("columns")
        if (
            not alike
            or mark.row is None
            or mark.row > chosen.first_value
            or (mark.role == "nothing" and mark.row == chosen.first_value)
        ):
            return None
        row = mark.row + table.first_value - chosen.first_value
        taken = row < 0 or any(one.band_at("rows", row).role == "values" for one in tables if one is not table)
        # A range ends as far from the foot of each table.
        last = mark.lines("rows")[-1] + table.extent("rows").stop - chosen.extent("rows").stop
        last_row = min(last, height - 1) if len(mark.lines("rows")) > 1 else None
        return None if taken or row >= height else replace(mark, row=row, last_row=last_row)

    marks = [(table, own_mark(table)) for table in tables]
    edited = [part for table, own in marks for part in (_edited(table, own, sheet) if own else [table])]
    if mark.role == "values" and mark.row is not None:
        # A table that was stretched over another takes its place.
        grown = [table for table in edited if table not in tables]
        edited = [table for table in edited if table in grown or not any(_covers(one, table) for one in grown)]
    return tuple(edited)


def _with_each_told(tables: tuple[TableLayout, ...], lines: range, mark: Mark, sheet: Sheet) -> tuple[TableLayout, ...]:
    """Only a header's few lines bear on how the rest is read. Any more are values, or are left out."""
    side: Side = "rows" if mark.column is None else "columns"
    for line in lines[:TALLEST_HEADER]:
        row, column = (line, None) if side == "rows" else (None, line)
        tables = told(tables, replace(mark, row=row, column=column, last_row=None, last_column=None), sheet)
    role: Role = "values" if mark.role == "values" else "nothing"
    rest = (np.intersect1d(lines[TALLEST_HEADER:], table.extent(side)) for table in tables)
    return tuple(
        table.with_role(side, np.setdiff1d(own, table.at(side, "private")), role, told=True)
        for table, own in zip(tables, rest, strict=True)
    )


def _covers(table: TableLayout, other: TableLayout) -> bool:
    return table.band_at("rows", other.first_value).role == "values" and not table.distance(
        "columns", other.extent("columns").start
    )


def _as_line(mark: Mark, frame: Frame) -> Mark:
    """A cell of periods or names stands for its row or its column. A period alone outside the table is its title."""
    row, column, cells = mark.row, mark.column, frame.cells
    if row is None or mark.role not in (*TIME, "names"):
        return mark
    if column is not None and (rows := len(mark.lines("rows"))) != (columns := len(mark.lines("columns"))):
        return replace(mark, column=None) if columns > rows else replace(mark, row=None)
    if len(filled := np.flatnonzero(cells.kinds[row])) == 1:
        is_title = mark.role != "names" and row not in frame.rows and not frame.is_heading.any()
        return replace(mark, column=int(filled[0]) if is_title else None)
    if column is None:
        return mark
    in_row, in_column = np.count_nonzero(cells.forms[row]), np.count_nonzero(cells.forms[:, column])
    if mark.role != "names" and cells.forms[row, column] and in_row != in_column:
        across = bool(in_row > in_column)
    else:
        across = row < frame.table.first_value and column >= min(frame.value_columns, default=0)
    return replace(mark, column=None) if across else replace(mark, row=None)


def _edited(table: TableLayout, mark: Mark, sheet: Sheet) -> list[TableLayout]:
    cells, role, row, column = sheet.cells, mark.role, mark.row, mark.column
    assert role != "table"
    if row is not None and column is not None:
        filled = np.argwhere(cells.kinds[np.ix_(mark.lines("rows"), mark.lines("columns"))])[:_MOST_CELLS]
        chosen = tuple(map(tuple, (filled + np.array([row + 1, column + 1])).tolist()))
        was_blank = len(chosen) > 0 and set(chosen) <= set(table.blanks)
        titles, blanks = (tuple(sorted(set(own) - set(chosen), key=own.index)) for own in (table.titles, table.blanks))
        table = replace(table, titles=titles, blanks=blanks)
        if role == "values":
            return [table if was_blank else with_values_at(table, mark, sheet)]
        if role == "nothing":
            return [replace(table, blanks=(*table.blanks, *chosen))]
        titles = (*chosen[:TALLEST_HEADER], *table.titles)
        return [replace(table, titles=titles, named_period=table.named_period or role == "periods")]
    side: Side = "rows" if column is None else "columns"
    position, others = column if row is None else row, list[TableLayout]()
    assert position is not None
    confirmed = table.band_at(side, position).role in TIME and mark.counted is None
    if side == "columns":
        if role == "periods" and _opens_table(table, position, cells):
            others = [replace(table, columns=within(table.columns, range(position)))]
            table = replace(table, columns=within(table.columns, range(position, cells.codes.shape[1])), titles=())
        table = with_columns_told(table, cells, [position], "nothing" if role == "title" else role)
        # Only adults and children are known to add up.
        table = replace(table, records="apart") if table.records and role == "values" else table
    else:
        *others, table = _with_row_told(table, position, role, cells)
    given = ("carried", "nested", "quarters", "counted")
    manner = {name: value for name in given if (value := getattr(mark, name)) is not None}
    if role == "periods":
        manner = _manner_of_periods(TimeLine.at(cells, table, side, position), cells) | manner
    table = table.with_bands(side, [replace(table.band_at(side, position), **manner)])
    if manner.get("counted"):
        sheet = replace(sheet, options=sheet.options.model_copy(update={"first_period": ANY_START}))
    if role not in TIME:
        return [*others, table]
    fresh = _with_rest_in_line(table, side, position, sheet)
    return [*others, sheet.best_of([table, fresh]) if confirmed else fresh]


def _opens_table(table: TableLayout, column: int, cells: Cells) -> bool:
    """Whether a column of periods has values after it, and before it other periods with values of their own."""
    periods, values = table.at("columns", *TIME), table.at("columns", "values")
    between = periods.size and ((values > periods.max()) & (values < column)).any() and (values > column).any()
    return bool(between and not table.records and TimeLine.at(cells, table, "columns", column).periods["year"].any())


def _manner_of_periods(line: TimeLine, cells: Cells) -> dict[str, bool]:
    """Quarters count to four, and are not written 04. Labels are counted if none can be read, or they only run on."""
    periods, written = line.periods, line.positions[line.codes > 0]
    texts, coded = cells.texts(line.distinct[:20]), (cells.periods["form"][line.distinct] <= YEAR).all()
    months = with_months_in(texts, cells).months
    named = any(token in months or token == "04" for text in texts for token in tokens_of(text))
    to_four = coded and not named and periods["part"].max(initial=0) == 4
    runs_on = coded and np.isin(periods["form"], (DAY, WEEK)).any() and (np.diff(written) >= 0).all()
    counted = (runs_on and periods["day"].max() not in _LAST_DAYS_AND_WEEKS) or not periods["form"].any()
    return {"quarters": bool(to_four), "counted": bool(counted)}


def _with_row_told(table: TableLayout, row: int, role: Role, cells: Cells) -> list[TableLayout]:
    """A row of periods or names among the values ends the header or, further down, begins another table.

    Under the last values, it is part of the header.
    """
    first, stop, span = table.first_value, table.extent("rows").stop, table.extent("columns")
    frame = Frame.of(cells, table)
    if role == "values" and row > first and not table.records and frame.unlabelled[frame.rows == row].any():
        return [replace(table, second_lines=True).with_role("rows", [row], role)]
    if role == "values":
        # The periods may lie between the values.
        header = [
            replace(band, told=True) for band in table.rows if band.role in TIME and row + 1 < band.first <= first
        ]
        body = [*bands_at(range(row, first), "values"), *bands_at(range(stop, row), "values"), *header]
        return [
            table.with_bands("rows", body).with_role(
                "rows", [row], role, told=first <= row < stop or table.band_at("rows", row).told
            )
        ]
    if role == "names" and row in frame.rows[frame.undated]:
        return [replace(table, headings=True, subtotals=True)]
    over_values = cells.kinds[row, table.at("columns", "values")]
    heads = (role in TIME and np.count_nonzero(cells.kinds[row]) > 1) or (
        role == "names"
        and over_values.any()
        and ((over_values != NUMBER).all() or not cells.kinds[row, table.at("columns", "names")].any())
    )
    earlier = []
    closes = row > first and not cells.values_in((slice(row + 1, None), slice(span.start, span.stop))).any()
    if heads and row >= first and not closes:
        values = first + np.flatnonzero(cells.values_in((slice(first, row), slice(span.start, span.stop))).any(axis=1))
        top = first
        if values.size > 1 and (len(table.at("rows", *TIME)) or len(table.at("columns", *TIME))):
            top = int(values[-1]) + 1
            earlier = [replace(table, rows=within(table.rows, range(top)))]
            last = np.flatnonzero((cells.kinds == NUMBER).any(axis=1)).max(initial=row) + 1
            table = replace(
                table,
                rows=within(table.rows, range(top, stop))
                if row + 1 < stop
                else tuple(bands_at(range(row, max(last, row + 1)), "values")),
                titles=(),
                blanks=(),
            )
        for above in range(max(top, row - TALLEST_HEADER), row):
            several = np.count_nonzero(cells.kinds[above, span.start + 1 : span.stop]) > 0
            table = table.with_role("rows", [above], "names" if several else "title", carried=several)
        table = table.with_role("rows", range(top, row - TALLEST_HEADER), "nothing")
    heading = role == "names" and not heads and (row >= first or not over_values.any())
    table = table.with_role(
        "rows",
        _like(row, table, cells) if role in TIME else [row],
        role,
        told=True,
        carried=role == "names" and not heading,
    )
    return [*earlier, replace(table, headings=table.headings or heading)]


def _like(row: int, table: TableLayout, cells: Cells) -> list[int]:
    """A row, with any headings that differ from it only in their numbers."""
    frame = Frame.of(cells, table)
    headings = frame.rows[frame.is_heading].tolist()
    texts = {one: re.sub(r"\d", "", cells.row_text(one, frame.span)) for one in (row, *headings)}
    return [one for one, text in texts.items() if text == texts[row]]


def _with_rest_in_line(table: TableLayout, side: Side, position: int, sheet: Sheet) -> TableLayout:
    """Other periods were guessed, and so were the names that go with them. Whichever of those still fit are kept."""
    frame = Frame.of(sheet.cells, table)
    line = TimeLine.at(sheet.cells, table, side, position)

    def is_rival(table: TableLayout, own: Side, place: int) -> bool:
        other = TimeLine.at(sheet.cells, table, own, place)
        alike = other.fineness == line.fineness and not line.axis.divides_quarters_of(other.axis)
        return alike or table.band_at(side, position).counted

    if table.records:
        rivals = [one for one in frame.time_columns if is_rival(table, "columns", one)]
        return table.with_role("columns", set(rivals) - {position}, "nothing") if side == "columns" else table

    def demoted(table: TableLayout, every: bool) -> TableLayout:
        for own in SIDES:
            guessed = [one for one in table.at(own, *TIME).tolist() if not table.band_at(own, one).told]
            rivals = [one for one in guessed if every or is_rival(table, own, one)]
            table = table.with_role(own, rivals, "names", carried=True)
        return table

    if max(frame.header, default=0) > table.first_value:
        return demoted(table, False)
    header = (
        range(frame.header[0], frame.header[-1] + 1) if frame.header else range(table.first_value, table.first_value)
    )
    fresh, spare = proposed_anew(table, header, table.first_value, frame.cells)
    plain = demoted(fresh, False)
    dates = [
        one for one in spare if plain.band_at("columns", one).role == "names" and not plain.band_at("columns", one).told
    ]
    proposals = [plain.with_role("columns", dates, "nothing"), plain, demoted(fresh, True)]
    if line.axis.lacks_years and frame.rows.size:
        # The years may have gone with the periods that were guessed.
        years = np.flatnonzero((frame.cells.forms[frame.rows] == YEAR).all(axis=0))
        proposals += [proposals[0].with_role("columns", [one], "periods") for one in years[:2] if one in frame.span]
    candidates = [sheet.pruned((proposal, spare), Log()) for proposal in proposals]
    candidates.append(demoted(table, False))
    if side == "columns" and np.count_nonzero(line.axis.form) < _FEW_PERIODS * np.count_nonzero(line.codes):
        # Each period may head the names that are listed under it.
        headed = table.with_role("columns", table.at("columns", *TIME), "names")
        candidates.append(sheet.pruned((headed, []), Log()))
    return sheet.best_of(candidates)
