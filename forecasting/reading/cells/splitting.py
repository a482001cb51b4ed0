"""Split the cells that hold several things into rows or columns of their own."""

import itertools
import re
import string
from dataclasses import replace

import numpy as np

from forecasting.reading import limits
from forecasting.reading.cells.number_text import TEXT
from forecasting.reading.cells.patterns import FIGURE, SEPARATED, crowded_columns, pattern_of
from forecasting.reading.cells.period_text import NONE
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import STORED_NUMBER, Grid, Integers, grid_of
from forecasting.reading.table_layout import Split
from forecasting.series import Flags

_MARKS = " \t\n:;,.=/|+-–()[]{}\"'"
_MOST_PIECES, _TITLE_ROWS, _LONGEST_LABEL = 100, 12, 40


def split(cells: Cells, rule: Split) -> tuple[Grid, Integers, Integers]:
    """The new grid, and where each old row and each old column now begins, with where the last ends.

    Lines that match those of a label become rows. Otherwise each figure gets a column, as do words that vary.
    """
    grid, (height, width) = cells.grid, cells.codes.shape
    inside = np.zeros((height, width), dtype=bool)
    for one in crowded_columns(cells):
        inside[one.rows[0] :, one.column] = one.pattern == rule.pattern and one.title in rule.titles
    if not inside.any():
        return grid, np.arange(height + 1), np.arange(width + 1)
    written = np.array(grid.texts.to_pylist()[: len(grid.stored_numbers)], dtype=object)
    written[grid.stored_numbers] = STORED_NUMBER + written[grid.stored_numbers]
    table = written[grid.codes]
    parts = [_as_rows(row, own) for row, own in zip(table, inside, strict=True)]
    down, across, rows = list(map(len, parts)), [1] * width, list(itertools.chain(*parts))
    if len(rows) == height:
        # A title of one letter passes for a missing mark.
        worded = (cells.kinds == TEXT) | (cells.forms != NONE) | np.isin(table, list(string.ascii_letters))
        columns = _as_columns(table, inside, worded, rule.pattern)
        across, rows = list(map(len, columns)), list(zip(*itertools.chain(*columns), strict=True))
    tops, lefts = np.cumsum([0, *down]), np.cumsum([0, *across])
    indents = {
        (int(tops[row]), int(lefts[column])): depth
        for (row, column), depth in grid.indents.items()
        if row < height and column < width
    }
    new = grid_of(rows, len(rows))
    grid = replace(grid, codes=new.codes, texts=new.texts, stored_numbers=new.stored_numbers, widths=new.widths)
    return replace(grid, indents=indents, merged=()), tops, lefts


def _as_rows(row: np.ndarray, inside: Flags) -> list[tuple[str, ...]]:
    """A row for each line, if a label takes as many lines as the figures beside it."""
    figures, labels = ({len(text.strip().splitlines()) for text in row[own]} for own in (inside, ~inside))
    if max(figures & labels, default=0) < 2:
        return [tuple(row)]
    return list(itertools.zip_longest(*(text.strip().splitlines()[:_MOST_PIECES] for text in row), fillvalue=""))


def _as_columns(table: np.ndarray, inside: Flags, worded: Flags, pattern: str) -> list[list[np.ndarray]]:
    """What becomes of each column."""
    separator = found[1] if (found := SEPARATED.fullmatch(pattern)) else ""
    blocks = {}
    for column in np.flatnonzero(inside.any(axis=0)).tolist():
        pieces = [_pieces(text, pattern, separator) for text in np.where(inside[:, column], table[:, column], "")]
        limits.check_cells(len(pieces), max(map(len, pieces)))
        blocks[column] = np.array(list(itertools.zip_longest(*pieces, fillvalue="")), dtype=object)
    varied = {place for block in blocks.values() for place, line in enumerate(block) if len(set(line) - {""}) > 1}
    named = [
        _named_parts(title, separator) for title in table[:_TITLE_ROWS].ravel() if separator and separator in title
    ]
    return [
        _with_titles(blocks[column], cells, worded[:, column], varied, named)
        if len(blocks.get(column, ()))
        else [cells]
        for column, cells in enumerate(table.T)
    ]


def _pieces(text: str, pattern: str, separator: str) -> list[str]:
    """Words and figures in turn, with words at either end. None for a cell that stays whole."""
    if separator and separator in text.strip() and (pattern_of(text) == pattern or not any(map(str.isalpha, text))):
        # A dash may stand in for one of the figures.
        parts = text.strip().split(separator)[:_MOST_PIECES]
        if all(len(FIGURE.findall(part)) < 2 for part in parts):
            return [*(piece for part in parts for piece in ("", part.strip())), ""]
    parts = FIGURE.split(text, _MOST_PIECES) if pattern_of(text) == pattern else []
    return [part if place % 2 else part.strip(_MARKS) * any(map(str.isalpha, part)) for place, part in enumerate(parts)]


def _named_parts(title: str, separator: str) -> list[str]:
    """The names in a title such as "Visitors (adults / children)"."""
    parts = [part.strip() for part in re.split(rf"[={separator}]", re.split(r"[(:]", title)[-1].rstrip(" .)"))]
    return parts if all(re.fullmatch(rf"[^\W\d]\D{{1,{_LONGEST_LABEL}}}", part) for part in parts) else []


def _with_titles(
    block: np.ndarray, cells: np.ndarray, worded: Flags, varied: set[int], named: list[list[str]]
) -> list[np.ndarray]:
    """The columns that `cells` become. `block` has a line for each piece. Words that never vary join the titles."""
    whole = np.array([not any(pieces) for pieces in block.T])
    # A title stands over a run of split cells, and not among them. Blanks and dashes may come between.
    rows, heads = np.flatnonzero(worded | ~whole), np.zeros(len(cells), dtype=bool)
    after_gap = np.r_[True, whole[:-1]][rows]
    heads[rows] = whole[rows] & np.r_[~whole[rows][1:], False] & after_gap
    # Or it comes again, over the next table.
    heads |= np.isin(cells, cells[heads]) & whole
    words, figures = range(0, len(block), 2), range(1, len(block), 2)
    shared = {place: "".join(set(block[place])) for place in words if place not in varied and heads.any()}
    labels = [shared.get(place + (1 if shared.get(words[-1]) else -1), "") for place in figures]
    if len(labels) == 1:
        # The word after a lone figure is its unit. Brackets after a year would pass for a number's flag.
        bare = not shared.get(2) or any(title.isdigit() for title in cells[heads])
        labels = [shared.get(2, "") if bare else f"({shared[2]})"]
    elif not all(labels):
        numbered = [label or f"part {number}" for number, label in enumerate(labels, start=1)]
        labels = next((own for own in named if len(own) == len(labels)), numbered)
    # A title that lists the names gives way to them.
    listed = re.compile(r"[(:]?\s*" + r"\W+".join(map(re.escape, labels)) + r"\)?")
    titles = [listed.sub("", title).strip() if len(labels) > 1 else title for title in cells[heads]]
    for place, label in zip(figures, labels, strict=True):
        block[place, heads] = [f"{title} {label}".strip() for title in titles]
    block[1, whole & ~heads] = cells[whole & ~heads]
    return [line for place, line in enumerate(block) if place not in shared and line.any()]
