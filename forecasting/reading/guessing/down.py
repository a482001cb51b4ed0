"""Find the tables whose periods run down a column, and those that have none."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np

from forecasting.reading import limits, vocabulary
from forecasting.reading.cells.number_text import BLANK, MISSING, NUMBER, TEXT
from forecasting.reading.cells.period_text import NONE, YEAR
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import Integers, count_in_rows, shifted
from forecasting.reading.guessing.areas import TALLEST_HEADER, Area, Block, after_earlier_table, side_by_side
from forecasting.reading.guessing.period_lines import PeriodLine, choose, column_lines
from forecasting.series import Flags

_SAMPLE_ROWS = 2000
_LONGEST_METADATA_NAME = 25


def blocks_down(cells: Cells, area: Area) -> tuple[list[Block], list[Area]] | None:
    """The blocks found, and the parts of the area that are still to be searched."""
    lines = column_lines(cells, area)
    chosen = choose(lines)
    if not chosen:
        return None
    if cuts := _cuts_down(cells, area, lines, chosen):
        return [], side_by_side(area, cuts)
    finest = max(chosen, key=lambda line: line.rank)
    blocks = stacked_down(cells, area, finest.position, chosen[0].position)
    if not blocks:
        return None
    rest = [replace(area, rows=range(blocks[-1].body.stop, area.rows.stop))]
    top = after_earlier_table(cells, area, blocks[0].header.start)
    if top > area.rows.start:
        rest.append(replace(area, rows=range(area.rows.start, top)))
        blocks[0] = replace(blocks[0], top=top)
    return blocks, rest


def _cuts_down(cells: Cells, area: Area, lines: list[PeriodLine], chosen: list[PeriodLine]) -> list[int]:
    """Where a second column of the same kind of periods, with values of its own, opens another table."""
    best = max(chosen, key=lambda line: line.rank)
    twins = [
        line
        for line in lines
        if (line.complete, line.divides_years) == (best.complete, best.divides_years)
        and (line.steadiness or (line.titled and line.title == best.title))
        and not line.about_release
    ]
    if len(twins) < 2:
        return []
    kinds = cells.kinds[area.index]
    values = (kinds == NUMBER).any(axis=0)
    values[[line.position - area.columns.start for line in lines]] = False
    used = np.count_nonzero(kinds, axis=0) > 1
    cuts = []
    for left, right in pairwise(twins):
        low, high = left.position - area.columns.start, right.position - area.columns.start
        # What stands before the first table's periods, such as row numbers, stands before the next one's too.
        start = high - np.count_nonzero(used[: twins[0].position - area.columns.start])
        if low < start < high and not used[start - 1] and values[low:start].any() and values[start:high].any():
            cuts.append(area.columns.start + int(start))
            continue
        last_value = low + np.flatnonzero(values[low:high])[-1:]
        if last_value.size and values[high:].any():
            gaps = last_value[0] + np.flatnonzero(~used[last_value[0] : high])
            if gaps.size or left.title == right.title or right.titled:
                cuts.append(area.columns.start + int(gaps[0] if gaps.size else max(last_value[0] + 1, start)))
    return cuts


def stacked_down(cells: Cells, area: Area, *time_columns: int) -> list[Block]:
    """The tables along some columns of periods, the finest first. Each repeated header opens another table."""
    timed = np.isin(area.columns, time_columns)
    kinds = cells.kinds[area.index]
    numeric = (kinds[:, ~timed] == NUMBER).any(axis=1)
    dated = np.any(cells.forms[area.index][:, timed], axis=1)
    inherits = shifted(dated) & ~kinds[:, timed].any(axis=1)
    data = np.flatnonzero(numeric & (dated | inherits))
    if not data.size:
        return []
    sample = kinds[data[:: max(len(data) // _SAMPLE_ROWS, 1)]]
    values = ~timed & ((sample == NUMBER).sum(axis=0) > (sample == TEXT).sum(axis=0))
    # A header's corner may hold its table's year.
    whole_years = (cells.forms[area.index][:, timed] <= YEAR).all(axis=1) & (cells.forms[area.index] > YEAR).any()
    headers = (~dated | (whole_years & ~numeric & (count_in_rows(kinds == TEXT) > 2))) & _repeated_headers(
        cells, area, timed, values
    )
    groups = np.split(data, 1 + np.flatnonzero(np.diff(np.cumsum(headers)[data])))
    limits.check_tables(len(groups))
    in_body = numeric | (dated & (count_in_rows(kinds) > 1))
    stops = area.rows.start + np.r_[np.flatnonzero(~in_body | headers), len(kinds)]
    blocks: list[Block] = []
    for rows in (area.rows.start + group for group in groups):
        top = blocks[-1].body.stop if blocks else area.rows.start
        above = replace(area, rows=range(top, int(rows[0])))
        header, first = _header_above(cells, above, np.array(area.columns)[values], time_columns[0])
        blocks.append(Block(top, header, range(first, int(stops[np.searchsorted(stops, rows[-1])])), area.columns))
    return blocks


def _repeated_headers(cells: Cells, area: Area, timed: Flags, values: Flags) -> Flags:
    """Rows with titles where the values should be. The titles may be years."""
    kinds = cells.kinds[area.index]
    numbers = kinds[:, ~timed] == NUMBER
    numeric, time_titled = np.any(numbers, axis=1), kinds[:, timed].any(axis=1)
    titles = count_in_rows(kinds[:, values] == TEXT) >= np.where(time_titled, 1, 2)
    only_years = ~(numbers & (cells.forms[area.index][:, ~timed] == NONE)).any(axis=1)
    return np.where(numeric, only_years & time_titled & shifted(~numeric), titles)


def _header_above(cells: Cells, above: Area, values: Integers, time_column: int | None) -> tuple[range, int]:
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
    while low > max(above.rows.start, high - TALLEST_HEADER) and _continues_header(cells, above, low - 1, values):
        low -= 1
    return range(low, high), high


def _numbers_head(cells: Cells, above: Area, row: int, values: Integers) -> bool:
    """Whether a row's numbers are titles, as years and codes can be: nothing above it could be the header."""
    earlier = cells.kinds[max(above.rows.start, row - 3) : row][:, values]
    years = (cells.forms[row, values] == YEAR)[cells.kinds[row, values] == NUMBER].all()
    return bool(years or not (earlier != BLANK).any())


def _continues_header(cells: Cells, above: Area, row: int, values: Integers) -> bool:
    """Rows of metadata may have nothing above the values, as with an empty "Unit", and lie within the header."""
    if cells.kinds[row, values].any():
        return True
    label = vocabulary.folded(cells.row_text(row, above.columns))
    about = vocabulary.METADATA.search(label) or vocabulary.UNIT.search(label) or vocabulary.REMARK.search(label)
    return bool(
        len(label) < _LONGEST_METADATA_NAME and ":" not in label and (about or vocabulary.RELEASE.search(label))
    )


def blocks_without_time(cells: Cells, area: Area) -> tuple[list[Block], list[Area]]:
    """The numbers of an area that has no line of periods. Each column of names among them opens another table."""
    kinds, several_columns = cells.kinds[area.index], len(area.columns) > 1
    year_titles = (cells.forms[area.index] == YEAR) & (count_in_rows(kinds) == 1)[:, None] & several_columns
    numeric = (kinds == NUMBER) & ~year_titles
    rows = np.flatnonzero(numeric.any(axis=1))
    if not rows.size:
        return [], []
    values = area.columns.start + np.flatnonzero(2 * numeric[rows].sum(axis=0) > np.count_nonzero(kinds[rows], axis=0))
    first, stop = area.rows.start + int(rows[0]), area.rows.start + int(rows[-1]) + 1
    years_on_top = len(rows) > 1 and cells.forms[first, values].all() and not cells.forms[first + 1, values].any()
    # A name that comes again is a row of values, even where one looks like a year.
    stubs = cells.codes[first:stop, area.columns.start]
    years_on_top &= not (stubs[0] and (stubs[1:] == stubs[0])[~cells.forms[first + 1 : stop, values].any(axis=1)].any())
    above = replace(
        area, rows=range(area.rows.start, first + int(several_columns and values.size > 0 and years_on_top))
    )
    header, first = _header_above(cells, above, values, None)
    headings = area.rows.start + np.flatnonzero((count_in_rows(kinds) == 1) & (cells.forms[area.index][:, 0] > YEAR))
    if not header and first - 1 in headings and ((headings > first) & (headings < stop)).any():
        header, first = range(first - 1, first - 1), first - 1
    names = [column for column in area.columns if 2 * (cells.kinds[first:stop, column] == TEXT).sum() > stop - first]
    titles = cells.codes[header[-1]] if header else np.zeros(area.columns.stop)
    varied = [one for one in names if 2 * len(np.unique(cells.codes[first:stop, one])) > stop - first > 1]
    again = [
        one for one in names[1:] if (one in varied or titles[one] == titles[names[0]]) and one < values.max(initial=0)
    ]
    if cuts := [right for left, right in pairwise([*names[:1], *again]) if ((values > left) & (values < right)).any()]:
        return [], side_by_side(area, cuts)
    # So does a header that comes again lower down.
    stubs = cells.spellings(cells.codes[[header[-1] if header else first, *range(first, stop)], area.columns.start])
    repeats = (stubs[1:] == stubs[0]) & bool(header and stubs[0] and values.size)
    if (lower := first + np.flatnonzero(repeats & (cells.kinds[first:stop, values] == TEXT).all(axis=1))).size:
        stop = area.rows.start + int(rows[area.rows.start + rows < lower[0]].max(initial=rows[0])) + 1
    rest = [replace(area, rows=range(stop, area.rows.stop))]
    return [Block(area.rows.start, header, range(first, stop), area.columns, timed=False)], rest
