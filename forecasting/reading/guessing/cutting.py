"""Cut a sheet into its tables, which may be stacked or side by side, and each table into header and body."""

from __future__ import annotations

from collections import deque
from dataclasses import replace

import numpy as np

from forecasting.reading import limits
from forecasting.reading.cells.number_text import NUMBER
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import column_letter
from forecasting.reading.guessing.across import blocks_across, winning_headers
from forecasting.reading.guessing.areas import Area, Block
from forecasting.reading.guessing.down import blocks_down, blocks_without_time, stacked_down
from forecasting.reading.guessing.period_lines import choose, column_lines
from forecasting.reading.options import Question, ReadOptions
from forecasting.text import message


def find_blocks(cells: Cells, options: ReadOptions, *, down_first: bool = False) -> list[Block]:
    """The sheet's tables from the top down, or the one that the options point to."""
    if not (cells.kinds == NUMBER).any():
        return []
    if options.header:
        if options.header[1] >= len(cells.codes):
            raise Question(
                message(
                    "blocks.nothing_under_header",
                    "There is nothing under row {row}. Choose a header above the data.",
                    row=options.header[1],
                ),
                "header",
            )
        block = _block_under(cells, options.header, may_be_across=not options.time_columns)
        return [replace(block, timed=True) if options.time_columns else block]
    if options.time_columns:
        columns = [cells.find_column(name, "time_columns") for name in options.time_columns]
        if around := _block_around(cells, max(columns, key=lambda column: np.count_nonzero(cells.forms[:, column]))):
            return [around]
        raise Question(
            message(
                "blocks.no_periods_in_column",
                "Column {column} holds no periods with values. Choose another.",
                column=column_letter(columns[0]),
            ),
            "time_columns",
        )
    height, width = cells.codes.shape
    return blocks_in(cells, Area(range(height), range(width)), down_first=down_first)


def blocks_in(cells: Cells, whole: Area, *, down_first: bool = False) -> list[Block]:
    first, second = (blocks_down, blocks_across) if down_first else (blocks_across, blocks_down)
    pending = deque([whole])
    blocks: list[Block] = []
    searched: set[Area] = set()
    while pending:
        area = pending.popleft()
        if not (cells.kinds[area.index] == NUMBER).any():
            continue
        # An area that comes round again could not be cut any further, and searching it again would never end.
        timed = None if area in searched else first(cells, area) or second(cells, area)
        found, rest = timed or blocks_without_time(cells, area)
        searched.add(area)
        blocks += found
        pending += rest
        limits.check_tables(len(blocks) + len(pending))
    return sorted(blocks, key=lambda block: (block.body.start, block.columns.start))


def _block_under(cells: Cells, header: tuple[int, int], *, may_be_across: bool) -> Block:
    """The table below a header that the user has named."""
    height, width = cells.codes.shape
    rows = range(max(header[0] - 1, 0), min(header[1], height))
    numeric = np.flatnonzero((cells.kinds == NUMBER).any(axis=1))
    body = range(rows.stop, max(int(numeric.max(initial=-1)) + 1, rows.stop))
    area = Area(range(rows.start, body.stop), range(width))
    across = may_be_across and any(row in rows for row in winning_headers(cells, area))
    return Block(
        0, rows, body, range(width), across, across or bool(choose(column_lines(cells, replace(area, rows=body))))
    )


def _block_around(cells: Cells, column: int) -> Block | None:
    """The table whose periods the user has placed in a column."""
    height, width = cells.codes.shape
    found = stacked_down(cells, Area(range(height), range(width)), column)
    return replace(found[0], body=range(found[0].body.start, found[-1].body.stop)) if found else None
