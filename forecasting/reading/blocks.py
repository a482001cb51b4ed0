"""Cut a sheet into its tables, which may be stacked or side by side, and each table into header and body."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, replace

import numpy as np

from forecasting.reading import limits, words
from forecasting.reading.cells import Cells
from forecasting.reading.numbers import BLANK, MISSING, NUMBER, TEXT
from forecasting.reading.stamps import NONE, YEAR
from forecasting.reading.time_lines import Area, TimeLine, choose, column_lines, header_rows

_TALLEST_HEADER = 14


@dataclass(frozen=True)
class Block:
    """One table. Its rows from `top` down to the header hold titles."""

    top: int
    header: range
    body: range
    columns: range
    across: bool = False
    """Whether the header is known to hold periods."""
    timed: bool = True
    """False if neither a row nor a column of periods was found."""
    stub_titles: int | None = None
    """A row beside the header that has titles for the columns of labels only."""


def find_blocks(cells: Cells) -> list[Block]:
    height, width = cells.codes.shape
    pending = deque([Area(range(height), range(width))])
    blocks: list[Block] = []
    while pending:
        area = pending.popleft()
        if not (cells.kinds[area.index] == NUMBER).any():
            continue
        found, rest = _across(cells, area) or _down(cells, area) or (_timeless(cells, area), [])
        blocks += found
        pending += rest
        limits.check_tables(len(blocks) + len(pending))
    return sorted(blocks, key=lambda block: (block.body.start, block.columns.start))


def block_under(cells: Cells, header: tuple[int, int], *, may_be_across: bool) -> Block:
    """The table below a header that the user has named."""
    height, width = cells.codes.shape
    rows = range(max(header[0] - 1, 0), min(header[1], height))
    numeric = np.flatnonzero((cells.kinds == NUMBER).any(axis=1))
    body = range(rows.stop, max(int(numeric.max(initial=-1)) + 1, rows.stop))
    area = Area(range(rows.start, body.stop), range(width))
    across = may_be_across and any(row in rows for row in _winning_headers(cells, area))
    return Block(
        0, rows, body, range(width), across, across or bool(choose(column_lines(cells, replace(area, rows=body))))
    )


def block_around(cells: Cells, column: int) -> Block | None:
    """The table whose periods the user has placed in a column."""
    height, width = cells.codes.shape
    found = _stacked_down(cells, Area(range(height), range(width)), column)
    return (
        found[0]
        if len(found) == 1
        else replace(found[0], body=range(found[0].body.start, found[-1].body.stop))
        if found
        else None
    )


def _winning_headers(cells: Cells, area: Area) -> list[int]:
    """Rows of periods, but for those above a better column of them, such as the start dates of series."""
    rows = header_rows(cells, area)
    limits.check_tables(len(rows) // 2)
    winners: list[int] = []
    for row in reversed(rows):
        below = Area(range(row + 1, winners[-1] if winners else area.rows.stop), area.columns)
        across = TimeLine.of(cells, row, cells.codes[row, area.index[1]])
        down = [line for line in choose(column_lines(cells, below)) if cells.forms[row, line.position] == NONE]
        whole = any(line.complete for line in down) or len(down) > 1
        steadiness = max((line.steadiness for line in down), default=0)
        plain_years = not across.divides_years and not any(map(cells.remainders.get, cells.codes[row].tolist()))
        # A spreadsheet turns month names into dates of some one year.
        month_names = (
            plain_years and len(down) == 1 and len(set(down[0].stamps[:, 1])) == 1 and len(down[0].stamps) <= 12
        )
        if not whole or month_names or (across.complete and across.steadiness > steadiness) or not steadiness:
            winners.append(row)
    return winners[::-1]


def _across(cells: Cells, area: Area) -> tuple[list[Block], list[Area]] | None:
    anchors = _winning_headers(cells, area)
    headers: list[range] = []
    for row in anchors:
        if not headers or row >= headers[-1].stop:
            headers.append(_header_around(cells, area, row, headers[-1].stop if headers else area.rows.start))
    if not headers:
        return None
    blocks, rest = [], []
    top = _after_earlier_table(cells, area, headers[0].start)
    if top > area.rows.start:
        rest.append(replace(area, rows=range(area.rows.start, top)))
    for header, stop in zip(headers, [header.start for header in headers[1:]] + [area.rows.stop], strict=True):
        body = _body_under(cells, area, header, stop)
        block = Block(top, header, body, area.columns, across=True)
        if cuts := _cuts_across(cells, block):
            return [], _side_by_side(area, cuts) if len(headers) == 1 else _stacked(area, cells, headers)
        blocks += [block] if body else []
        top = max(body.stop, header.stop)
        if (following := _after_earlier_table(cells, replace(area, rows=range(top, stop)), stop)) > top:
            rest.append(replace(area, rows=range(top, following)))
            top = following
    return blocks, rest


def _stacked(area: Area, cells: Cells, headers: list[range]) -> list[Area]:
    """An area cut after the last values above each header but the first."""
    numeric = area.rows.start + np.flatnonzero(
        ((cells.kinds[area.index] == NUMBER) & (cells.forms[area.index] == NONE)).any(axis=1)
    )
    cuts = [
        int(numeric[numeric < header.start].max(initial=header.start - 1, where=False)) + 1 for header in headers[1:]
    ]
    cuts = [max((int(row) + 1 for row in numeric[numeric < cut][-1:]), default=cut) for cut in cuts]
    edges = sorted({area.rows.start, *cuts, area.rows.stop})
    if len(edges) == 2:
        edges.insert(1, headers[1].start)
    return [replace(area, rows=range(low, high)) for low, high in zip(edges, edges[1:], strict=False)]


def _side_by_side(area: Area, cuts: list[int]) -> list[Area]:
    edges = [area.columns.start, *cuts, area.columns.stop]
    return [replace(area, columns=range(low, high)) for low, high in zip(edges, edges[1:], strict=False)]


def _after_earlier_table(cells: Cells, area: Area, row: int) -> int:
    """Where the titles above a row begin: after any other table's numbers."""
    above = replace(area, rows=range(area.rows.start, row)).index
    numeric = np.flatnonzero(((cells.kinds[above] == NUMBER) & (cells.forms[above] == NONE))[:, 1:].any(axis=1))
    return area.rows.start + (int(numeric[-1]) + 1 if len(numeric) >= 3 else 0)


def _header_around(cells: Cells, area: Area, row: int, highest: int) -> range:
    stamped = area.columns.start + np.flatnonzero(cells.forms[row, area.index[1]])
    labelled = (cells.kinds[row + 1 : row + 40][:, stamped] == TEXT).mean(axis=0) > 0.5
    over_values = slice(int(stamped[~labelled][0] if not labelled.all() else stamped[0]), area.columns.stop)

    def is_header(line: int, least: int) -> bool:
        kinds, forms = cells.kinds[line, over_values], cells.forms[line, over_values]
        numbers = kinds == NUMBER
        # Under the periods, numbers that look like years are values unless they repeat.
        years = (forms[numbers] != NONE).all() and (line < row or _holds_years(cells, line, over_values, row))
        labels = (
            np.count_nonzero(kinds == TEXT)
            + np.count_nonzero(numbers)
            + (line < row) * np.count_nonzero(kinds == MISSING)
        )
        return bool(labels >= least and (years or not numbers.any()))

    low, high = row, row + 1
    while low > max(highest, row - _TALLEST_HEADER) and is_header(low - 1, 1):
        low -= 1
    while high < min(area.rows.stop, row + _TALLEST_HEADER) and is_header(high, 1):
        high += 1
    return range(low, high)


def _holds_years(cells: Cells, line: int, columns: slice, anchor: int) -> bool:
    lacks_years = not cells.stamps[cells.codes[anchor, columns], 1].any()
    years = cells.stamps[cells.codes[line, columns], 1]
    years = years[years > 0]
    unlabelled = not cells.kinds[line, : columns.start].any()
    return bool(lacks_years and unlabelled and years.size and np.abs(np.diff(years)).max(initial=0) <= 1)


def _body_under(cells: Cells, area: Area, header: range, stop: int) -> range:
    timed = cells.forms[header.start : header.stop, area.index[1]].any(axis=0)
    kinds = cells.kinds[header.stop : stop, area.index[1]]
    timed &= (kinds == TEXT).sum(axis=0) <= np.isin(kinds, (NUMBER, MISSING)).sum(axis=0)
    under = kinds[:, timed]
    has_values = (under == NUMBER).any(axis=1) | ((under == MISSING).any(axis=1) & ~(under == TEXT).any(axis=1))
    after_blank = np.r_[False, ~kinds.any(axis=1)[:-1]][: len(kinds)]
    after_title = np.r_[False, (np.count_nonzero(kinds, axis=1) <= 1)[:-1]][: len(kinds)]
    new_header = ((under == TEXT).sum(axis=1) >= np.where(after_blank, 1, 2)) & (np.count_nonzero(kinds, axis=1) >= 2)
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
    labels = (kinds == TEXT).sum(axis=0) > 0.8 * np.maximum(filled, 0.5 * filled.max(initial=0))
    years = untimed & ((cells.forms[body] == YEAR).sum(axis=0) > 0.8 * filled) & (cells.forms[body][:, 0] == YEAR).any()
    stubs = np.flatnonzero(between & (labels | years))
    stubs = np.array([stub for stub in stubs if not _is_remark(cells, block, block.columns[stub])], dtype=int)
    _, first = np.unique(np.cumsum(values)[stubs], return_index=True)
    return [block.columns[stub] for stub in stubs[first]]


def _is_remark(cells: Cells, block: Block, column: int) -> bool:
    texts = cells.texts(np.unique(cells.codes[block.body.start : block.body.stop, column])[:50])
    return all(words.STATUS.fullmatch(words.folded(text)) or (len(text) < 4 and text.islower()) for text in texts)


def _down(cells: Cells, area: Area) -> tuple[list[Block], list[Area]] | None:
    lines = column_lines(cells, area)
    chosen = choose(lines)
    if not chosen:
        return None
    if cuts := _cuts_down(cells, area, lines, chosen):
        return [], _side_by_side(area, cuts)
    finest = max(chosen, key=lambda line: line.rank)
    blocks = _stacked_down(cells, area, finest.position, chosen[0].position)
    if not blocks:
        return None
    rest = [replace(area, rows=range(blocks[-1].body.stop, area.rows.stop))]
    top = _after_earlier_table(cells, area, blocks[0].header.start)
    if top > area.rows.start:
        rest.append(replace(area, rows=range(area.rows.start, top)))
        blocks[0] = replace(blocks[0], top=top)
    return blocks, rest


def _cuts_down(cells: Cells, area: Area, lines: list[TimeLine], chosen: list[TimeLine]) -> list[int]:
    """Where a second column of the same kind of periods, with values of its own, opens another table."""
    best = max(chosen, key=lambda line: line.rank)
    twins = [
        line
        for line in lines
        if (line.complete, line.divides_years) == (best.complete, best.divides_years)
        and line.steadiness
        and not line.about_release
    ]
    if len(twins) < 2:
        return []
    kinds = cells.kinds[area.index]
    values = (kinds == NUMBER).any(axis=0)
    values[[line.position - area.columns.start for line in lines]] = False
    used = np.count_nonzero(kinds, axis=0) > 1
    cuts = []
    for left, right in zip(twins, twins[1:], strict=False):
        low, high = left.position - area.columns.start, right.position - area.columns.start
        last_value = low + np.flatnonzero(values[low:high])[-1:]
        if last_value.size and values[high:].any():
            gaps = last_value[0] + np.flatnonzero(~used[last_value[0] : high])
            if gaps.size or left.title == right.title or right.titled:
                cuts.append(area.columns.start + int(gaps[0] if gaps.size else last_value[0] + 1))
    return cuts


def _stacked_down(cells: Cells, area: Area, column: int, year_column: int | None = None) -> list[Block]:
    """The tables along one column of periods. Each repeated header opens another."""
    offsets = list({place - area.columns.start for place in (column, year_column) if place is not None})
    kinds, forms = cells.kinds[area.index], cells.forms[area.index]
    others = np.delete(kinds, offsets, axis=1)
    numeric, stamped = (others == NUMBER).any(axis=1), forms[:, offsets].any(axis=1)
    data = np.flatnonzero(numeric & (stamped | (np.r_[False, stamped[:-1]] & ~kinds[:, offsets].any(axis=1))))
    if not data.size:
        return []
    sample = others[data[:: max(len(data) // 2000, 1)]]
    values = (sample == NUMBER).sum(axis=0) > (sample == TEXT).sum(axis=0)
    titles = (others[:, values] == TEXT).sum(axis=1)
    only_years = ~((others == NUMBER) & (np.delete(forms, offsets, axis=1) == NONE)).any(axis=1)
    named = (kinds[:, offsets] != BLANK).any(axis=1)
    headers = ~stamped & (
        (~numeric & (titles >= np.where(named, 1, 2))) | (numeric & only_years & named & (np.r_[False, ~numeric[:-1]]))
    )
    groups = np.split(data, 1 + np.flatnonzero(np.diff(np.cumsum(headers)[data])))
    limits.check_tables(len(groups))
    stops = np.flatnonzero(~(numeric | (stamped & (np.count_nonzero(kinds, axis=1) > 1))) | headers)
    blocks: list[Block] = []
    for group in groups:
        top = blocks[-1].body.stop if blocks else area.rows.start
        first, after = area.rows.start + int(group[0]), np.searchsorted(stops, group[-1])
        last = area.rows.start + int(stops[after] if after < len(stops) else len(kinds))
        value_columns = np.delete(np.array(area.columns), offsets)[values]
        header, first = _header_above(cells, replace(area, rows=range(top, first)), value_columns, column)
        blocks.append(Block(top, header, range(first, last), area.columns))
    return blocks


def _header_above(cells: Cells, above: Area, values: np.ndarray, time_column: int | None) -> tuple[range, int]:
    """A table's header and the first row of its body, which may open with empty periods or headings."""

    def is_header(row: int) -> bool:
        kinds, dated = cells.kinds[row, values], time_column is not None and cells.forms[row, time_column] != NONE
        if dated:
            return bool(cells.forms[row, time_column] == YEAR and (kinds == TEXT).any())
        letters = any(text.isalpha() for text in cells.texts(cells.codes[row, values][kinds == MISSING][:3]))
        return bool(
            (kinds == TEXT).any() or letters or ((kinds == NUMBER).any() and _numbers_head(cells, above, row, values))
        )

    high = above.rows.stop
    while high > above.rows.start and not is_header(high - 1):
        high -= 1
    if high == above.rows.start:
        dated = cells.forms[above.index[0], time_column] != NONE if time_column is not None else np.zeros(0, bool)
        first = above.rows.start + int(dated.argmax()) if dated.any() else above.rows.stop
        return range(first, first), first
    low = high - 1
    while low > max(above.rows.start, high - _TALLEST_HEADER) and _continues_header(cells, above, low - 1, values):
        low -= 1
    return range(low, high), high


def _numbers_head(cells: Cells, above: Area, row: int, values: np.ndarray) -> bool:
    """Whether a row's numbers are titles, as years and codes can be: nothing above it could be the header."""
    earlier = cells.kinds[max(above.rows.start, row - 3) : row][:, values]
    years = (cells.forms[row, values] == YEAR)[cells.kinds[row, values] == NUMBER].all()
    return bool(years or not (earlier != BLANK).any())


def _continues_header(cells: Cells, above: Area, row: int, values: np.ndarray) -> bool:
    """Rows of metadata may have nothing above the values, as with an empty "Unit", and lie within the header."""
    if cells.kinds[row, values].any():
        return True
    label = words.folded(cells.row_text(row, above.columns))
    about = words.METADATA.search(label) or words.UNIT.search(label) or words.REMARK.search(label)
    return bool(len(label) < 25 and ":" not in label and (about or words.STAMP_OF_RELEASE.search(label)))


def _timeless(cells: Cells, area: Area) -> list[Block]:
    kinds = cells.kinds[area.index]
    numeric = (kinds == NUMBER) & ~(
        (cells.forms[area.index] == YEAR) & (np.count_nonzero(kinds, axis=1) == 1)[:, None] & (kinds.shape[1] > 1)
    )
    rows = np.flatnonzero(numeric.any(axis=1))
    if not rows.size:
        return []
    values = np.flatnonzero(2 * numeric[rows].sum(axis=0) > np.count_nonzero(kinds[rows], axis=0)) + area.columns.start
    first = area.rows.start + int(rows[0])
    if values.size and len(rows) > 1 and cells.forms[first, values].all() and not cells.forms[first + 1, values].any():
        first += kinds.shape[1] > 1
    header, first = _header_above(cells, replace(area, rows=range(area.rows.start, first)), values, None)
    return [
        Block(area.rows.start, header, range(first, area.rows.start + int(rows[-1]) + 1), area.columns, timed=False)
    ]
