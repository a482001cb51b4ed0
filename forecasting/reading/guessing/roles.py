"""A first proposal for a block: a role for each row and column, from the kinds of its cells."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from forecasting.reading import limits, vocabulary
from forecasting.reading.cells.number_text import MISSING, NUMBER, TEXT
from forecasting.reading.cells.period_text import MONTH, NONE, YEAR
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.guessing.areas import Area, Block
from forecasting.reading.guessing.period_lines import PeriodLine, choose, column_lines, header_lines, time_bands
from forecasting.reading.guessing.records import private_columns
from forecasting.reading.layout.frame import Frame
from forecasting.reading.layout.labels import group
from forecasting.reading.table_layout import TableLayout, bands_at, flattened
from forecasting.series import Flags

_SAMPLE_ROWS = 60
_LEAST_SHARE_OF_NUMBERS, _MOST_REMARKS = 0.1, 3


def first_table(cells: Cells, block: Block) -> tuple[TableLayout, list[int]]:
    """Also the columns that hold periods, whether or not those are the table's."""
    block = _with_stub_titles(cells, _with_first_heading(cells, block))
    timed = [column for column in block.columns if _under_periods(cells, block, column)] if block.across else []
    across = choose(header_lines(cells, list(block.header), timed))
    time_columns, spare = _time_columns(cells, block, timed, across)
    rows = [
        *bands_at(range(block.top, block.header.start), "title"),
        *bands_at(block.header, "names", carried=True),
        *time_bands(cells, across, timed),
        *bands_at(range(block.header.stop, block.body.start), "notes"),
        *bands_at(block.body, "values"),
    ]
    table = TableLayout(
        flattened(rows), flattened([*bands_at(block.columns, "nothing"), *bands_at(time_columns, "periods")])
    )
    frame = Frame.of(cells, table)

    kinds = cells.kinds[frame.rows[~frame.is_heading], block.columns.start : block.columns.stop]
    numbers, texts, marks = ((kinds == kind).sum(axis=0) for kind in (NUMBER, TEXT, MISSING))
    numeric = (numbers > 0) & (numbers >= texts)
    for offset in np.flatnonzero((numbers > 0) & ~numeric):
        numeric[offset] = _values_with_remarks(frame, block.columns[offset], numbers[offset] / len(kinds))
    if not block.across:
        limits.check_keys(int((~numeric & (texts > 0)).sum()))
    numeric &= ~np.isin(block.columns, spare)
    free = ~np.isin(block.columns, time_columns)
    values, names = (
        (block.columns.start + np.flatnonzero(free & own)).tolist()
        for own in (numeric, ~numeric & (numbers + texts + marks > 0))
    )
    values += _empty_values(replace(frame, label_columns=names, value_columns=values), numbers + texts == 0)
    personal = private_columns(frame, names)
    columns = [*bands_at(names, "names"), *bands_at(values, "values"), *bands_at(personal, "private")]
    return table.with_bands("columns", columns), [*time_columns, *spare]


def _with_first_heading(cells: Cells, block: Block) -> Block:
    """Move to the body a header's last row, if it is the first of several headings: alone, or a period with codes."""
    if len(block.header) < 2:
        return block
    last, body = Area(block.header[-1:], block.columns).index, Area(block.body, block.columns).index
    filled, dated = cells.kinds[last][0] > 0, cells.forms[last][0] > YEAR
    is_coded = dated.sum() == 1 and not block.timed and cells.forms[body][:, dated].any()
    if not (filled.sum() == 1 or is_coded) or not ((cells.kinds[body] > 0) == filled).all(axis=1).any():
        return block
    return replace(block, header=block.header[:-1], body=range(block.header[-1], block.body.stop))


def _with_stub_titles(cells: Cells, block: Block) -> Block:
    """Take from the body a first row that only has titles for the columns of labels."""
    if not block.header or len(block.body) < 2:
        return block
    first, columns = block.body.start, slice(block.columns.start, block.columns.stop)
    titles, below = np.flatnonzero(cells.kinds[first, columns]), cells.kinds[first + 1, columns]
    if block.across:
        # In Eurostat's tables the corner says "TIME", and the labels' own title, "GEO (Labels)", stands under it.
        corner, under_it = (vocabulary.folded(cells.text(row, columns.start)) for row in (first - 1, first))
        found = len(titles) == 1 and corner in vocabulary.TIME_TITLES and under_it.endswith(("(labels)", "(codes)"))
    else:
        stubs = np.flatnonzero(np.cumsum((below == NUMBER) & (cells.forms[first + 1, columns] == NONE)) == 0)
        is_dated = cells.periods["form"][cells.codes[first, columns]].any()
        found = len(titles) > 1 and np.array_equal(titles, stubs) and not is_dated
    return replace(block, body=block.body[1:]) if found else block


def _values_with_remarks(frame: Frame, column: int, share: float) -> bool:
    """Whether a column of mostly text is values after all, with "closed" in place of many."""
    cells, rows = frame.cells, frame.rows
    remarks = pd.unique(cells.codes[rows, column][cells.kinds[rows, column] == TEXT])
    after_time = frame.time_rows or column > max(frame.time_columns, default=-1)
    few_remarks = share >= _LEAST_SHARE_OF_NUMBERS and len(remarks) <= _MOST_REMARKS and after_time
    return bool(few_remarks) or vocabulary.folded(frame.title(column)) in vocabulary.VALUE_TITLES


def _empty_values(frame: Frame, empty: Flags) -> list[int]:
    """Titled columns with nothing in them yet are series or periods too, unless they are for flags."""
    if not frame.value_columns:
        return []
    cells, span, first = frame.cells, frame.span, min(frame.value_columns)
    titled = cells.kinds[frame.header, span.start : span.stop].any(axis=0)
    candidates = [span[offset] for offset in np.flatnonzero(empty & titled) if span[offset] not in frame.time_columns]
    if frame.time_rows:
        dated = np.count_nonzero(cells.forms[frame.header], axis=0)
        first = next((column for column in frame.value_columns if dated[column]), first)
        return [column for column in candidates if dated[column] or column > first]
    if any(column < first and column not in candidates for column in frame.label_columns):
        return []
    return [
        column
        for column in candidates
        if column > max(frame.time_columns, default=first)
        and not any(one.search(vocabulary.folded(frame.title(column))) for one in (vocabulary.REMARK, vocabulary.CODE))
    ]


def _time_columns(
    cells: Cells, block: Block, timed: list[int], across: list[PeriodLine]
) -> tuple[list[int], list[int]]:
    """The columns that give the periods, coarsest first, and those that only repeat them or date something else."""
    stub = range(block.columns.start, timed[0]) if timed else block.columns
    lines = column_lines(cells, Area(block.body, block.columns), stub) if block.timed else []
    if block.across and not any(line.counts_days for line in across[:1]):
        divided = any(line.divides_years for line in across)
        whole = divided and any(line.periods["year"].any() for line in across if not line.short)
        wanted = [line for line in lines if line.divides_years != divided and (line.steadiness or not line.complete)]
        chosen = [] if whole or any(line.complete for line in across) else choose(wanted)[:1]
        if any(line.divides_years and (line.parts["form"] == MONTH).all() for line in across):
            chosen = chosen or [line for line in lines if line.counts_days][:1]
    else:
        chosen = choose(lines)
    positions = [line.position for line in chosen]
    spare = [line for line in lines if line.position not in positions]
    return positions, [line.position for line in spare if _is_spare(cells, block, line, positions)]


def _under_periods(cells: Cells, block: Block, column: int) -> bool:
    body = cells.kinds[block.body.start : block.body.stop, column][:_SAMPLE_ROWS]
    dated = cells.forms[block.header.start : block.header.stop, column].any()
    return bool(dated and 2 * (body == TEXT).sum() <= np.count_nonzero(body))


def _is_spare(cells: Cells, block: Block, line: PeriodLine, used: list[int]) -> bool:
    """Numbers that look like years are a spare time column only if titled so, or tied to the periods."""
    codes = cells.codes[block.body.start : block.body.stop]
    if line.title == "series":
        return False
    if (cells.kinds[block.body.start : block.body.stop, line.position] != NUMBER).mean() > 0.5:
        periods = codes[:, used[-1]] if used else codes[:, line.position]
        tied = group([periods, codes[:, line.position]], len(codes)).max() == group([periods], len(codes)).max()
        return line.complete or line.titled or line.about_release or bool(used and tied)
    titled_as_time = line.titled and vocabulary.title_terms(line.title) <= vocabulary.TIME_TITLES | {
        "id",
        "code",
        "fiscal",
    }
    if line.about_release or titled_as_time:
        return True
    years = cells.periods["year"][codes[:, line.position]]
    return any((years == cells.periods["year"][codes[:, column]]).all() for column in used)
