"""Find the tables whose periods run across the top."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np

from forecasting.reading import limits, vocabulary
from forecasting.reading.cells.number_text import MISSING, NUMBER, TEXT
from forecasting.reading.cells.period_text import NONE, YEAR
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import Integers, count_in_rows, shifted
from forecasting.reading.guessing.areas import (
    ROWS_UNDER_A_HEADER,
    TALLEST_HEADER,
    Area,
    Block,
    after_earlier_table,
    side_by_side,
)
from forecasting.reading.guessing.period_lines import PeriodLine, choose, column_lines, header_rows
from forecasting.series import Flags

_NEARLY_ALL = 0.8


def blocks_across(cells: Cells, area: Area) -> tuple[list[Block], list[Area]] | None:
    """The blocks found, and the parts of the area that are still to be searched."""
    anchors = winning_headers(cells, area)
    headers: list[range] = []
    for row in anchors:
        if not headers or row >= headers[-1].stop:
            headers.append(_header_around(cells, area, row, headers[-1].stop if headers else area.rows.start))
    if not headers:
        return None
    blocks, rest = [], []
    top = after_earlier_table(cells, area, headers[0].start)
    if top > area.rows.start:
        rest.append(replace(area, rows=range(area.rows.start, top)))
    for header, stop in zip(headers, [header.start for header in headers[1:]] + [area.rows.stop], strict=True):
        body = _body_under(cells, area, header, stop)
        block = Block(top, header, body, area.columns, across=True)
        if cuts := _cuts_across(cells, block):
            return [], side_by_side(area, cuts) if len(headers) == 1 else _stacked(area, cells, headers)
        blocks += [block] if body else []
        top = max(body.stop, header.stop)
        if (following := after_earlier_table(cells, replace(area, rows=range(top, stop)), stop)) > top:
            rest.append(replace(area, rows=range(top, following)))
            top = following
    return blocks, rest


def winning_headers(cells: Cells, area: Area) -> list[int]:
    """Rows of periods, but for those above a better column of them, such as the start dates of series."""
    rows = header_rows(cells, area)
    limits.check_tables(len(rows) // 2)
    winners: list[int] = []
    for row in reversed(rows):
        below = Area(range(row + 1, winners[-1] if winners else area.rows.stop), area.columns)
        across = PeriodLine.of(cells, row, cells.codes[row, area.index[1]])
        down = [line for line in choose(column_lines(cells, below)) if cells.forms[row, line.position] == NONE]
        steadiness = max((line.steadiness for line in down), default=0)
        whole_periods_down = steadiness and (any(line.complete for line in down) or len(down) > 1)
        steadier_across = across.complete and across.steadiness > steadiness
        if not whole_periods_down or steadier_across:
            winners.append(row)
    return winners[::-1]


def _stacked(area: Area, cells: Cells, headers: list[range]) -> list[Area]:
    """An area cut after the last values above each header but the first."""
    rows = area.rows.start + np.flatnonzero(cells.values_in(area.index).any(axis=1))
    cuts = [int(rows[rows < lower.start].max(initial=upper.stop - 1)) + 1 for upper, lower in pairwise(headers)]
    return [replace(area, rows=range(*edges)) for edges in pairwise([area.rows.start, *cuts, area.rows.stop])]


def _header_around(cells: Cells, area: Area, row: int, highest: int) -> range:
    dated = area.columns.start + np.flatnonzero(cells.forms[row, area.index[1]])
    labelled = (cells.kinds[row + 1 : row + ROWS_UNDER_A_HEADER][:, dated] == TEXT).mean(axis=0) > 0.5
    over_values = slice(int(dated[~labelled][0] if not labelled.all() else dated[0]), area.columns.stop)

    def is_header(line: int, least: int) -> bool:
        kinds, forms = cells.kinds[line, over_values], cells.forms[line, over_values]
        numbers = kinds == NUMBER
        # Under the periods, numbers that look like years are values unless they repeat.
        years = (forms[numbers] != NONE).all() and (line < row or _holds_years(cells, line, over_values, row))
        # So may those that follow a row's months, over the totals of the year so far.
        years = years or ((forms[numbers] != NONE).all() and (forms[~numbers] > YEAR).sum() > numbers.sum())
        labels = (
            np.count_nonzero(kinds == TEXT)
            + np.count_nonzero(numbers)
            + (line < row and not cells.forms[line, area.columns.start]) * np.count_nonzero(kinds == MISSING)
        )
        return bool(labels >= least and (years or not numbers.any()))

    low, high = row, row + 1
    top = max(highest, row - TALLEST_HEADER)
    while low > top:
        # Cells that are merged over two rows leave an empty one within the header.
        merged = low - 1 > top and not cells.kinds[low - 1, area.index[1]].any() and is_header(low - 2, 2)
        # But a row of words straight under another table's values is that table's.
        merged = merged and not cells.values_in((slice(max(low - 3, 0), low - 2), over_values)).any()
        if not merged and not is_header(low - 1, 1):
            break
        low -= 1 + merged
    while high < min(area.rows.stop, row + TALLEST_HEADER) and is_header(high, 1):
        high += 1
    return range(low, high)


def _holds_years(cells: Cells, line: int, columns: slice, anchor: int) -> bool:
    """Whether a row under one of months or quarters gives their years."""
    lacks_years = not cells.periods["year"][cells.codes[anchor, columns]].any()
    years = cells.periods["year"][cells.codes[line, columns]]
    years = np.unique(years[years > 0])
    unlabelled = not cells.kinds[line, : columns.start].any()
    parts = cells.codes[anchor, columns]
    recurs = len(np.unique(parts[parts > 0])) < np.count_nonzero(parts)
    return bool(lacks_years and (unlabelled or recurs) and years.size and np.diff(years).max(initial=0) <= 1)


def _body_under(cells: Cells, area: Area, header: range, stop: int) -> range:
    timed = cells.forms[header.start : header.stop, area.index[1]].any(axis=0)
    kinds = cells.kinds[header.stop : stop, area.index[1]]
    timed &= (kinds == TEXT).sum(axis=0) <= np.isin(kinds, (NUMBER, MISSING)).sum(axis=0)
    under = kinds[:, timed]
    has_values = (under == NUMBER).any(axis=1) | ((under == MISSING).any(axis=1) & ~(under == TEXT).any(axis=1))
    filled = count_in_rows(kinds)
    after_blank, after_title = shifted(filled == 0), shifted(filled <= 1)
    new_header = (count_in_rows(under == TEXT) >= np.where(after_blank, 1, 2)) & (filled >= 2)
    new_header &= ~has_values & after_title & (np.cumsum(has_values) > 0)
    inside = np.cumsum(new_header) == 0
    last = np.flatnonzero((under == NUMBER).any(axis=1) & inside).max(initial=-1)
    # Rows of missing marks belong to the table up to the first break, after which they explain the symbols.
    length = last + 1 + np.logical_and.accumulate((has_values & inside)[last + 1 :]).sum()
    return range(header.stop, header.stop + int(length))


def _cuts_across(cells: Cells, block: Block) -> list[int]:
    """Columns of labels or years in the midst of the periods, each of which opens another table."""
    header, body = Area(block.header, block.columns).index, Area(block.body, block.columns).index
    kinds, filled = cells.kinds[body], np.count_nonzero(cells.kinds[body], axis=0)
    untimed = ~cells.forms[header].any(axis=0)
    values = ~untimed & (kinds == NUMBER).any(axis=0)
    between = np.logical_or.accumulate(values) & np.logical_or.accumulate(values[::-1])[::-1]
    labels = (kinds == TEXT).sum(axis=0) > _NEARLY_ALL * np.maximum(filled, 0.5 * filled.max(initial=0))
    years = (
        untimed
        & ((cells.forms[body] == YEAR).sum(axis=0) > _NEARLY_ALL * filled)
        & (cells.forms[body][:, 0] == YEAR).any()
    )
    stubs = np.flatnonzero(between & (labels | years))
    stubs = np.array([stub for stub in stubs if not _is_remark(cells, block, block.columns[stub])], dtype=int)
    _, first = np.unique(np.cumsum(values)[stubs], return_index=True)
    return [block.columns[_opening_column(cells, block, stub, values, filled)] for stub in stubs[first].tolist()]


def _opening_column(cells: Cells, block: Block, stub: int, values: Flags, filled: Integers) -> int:
    """Row numbers may stand before a table's labels: after an empty column, or under the first table's first title."""
    if not values[:stub].any():
        return stub
    after_values = int(np.flatnonzero(values[:stub])[-1]) + 1
    if (empty := np.flatnonzero(filled[after_values:stub] == 0)).size:
        return after_values + int(empty[-1]) + 1
    titles = cells.codes[Area(block.header, block.columns).index]
    return (
        stub - 1 if stub > after_values and titles[:, 0].any() and (titles[:, stub - 1] == titles[:, 0]).all() else stub
    )


def _is_remark(cells: Cells, block: Block, column: int) -> bool:
    texts = cells.texts(np.unique(cells.codes[block.body.start : block.body.stop, column])[:50])
    return all(
        vocabulary.STATUS.fullmatch(vocabulary.folded(text)) or (len(text) < 4 and text.islower()) for text in texts
    )
