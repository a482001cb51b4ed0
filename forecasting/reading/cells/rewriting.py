"""Rewrite a sheet before any cell has a role: split the cells that hold several things, and retype others.

Cells to split are known by their pattern, which holds for next month's figures too. That of "120 / 35" is "#/#", and
that of "Adults: 120" is "a:#".
"""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from forecasting.reading import limits
from forecasting.reading.cells.number_text import NUMBER, TEXT
from forecasting.reading.cells.period_text import NONE
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import STORED_NUMBER, Grid, Integers, count_in_rows, grid_of
from forecasting.series import Flags

_FIGURE = re.compile(r"((?<![\w.,])[-+−]?\d(?:[\d.,']*\d)?(?:[ \xa0\u202f]\d{3}(?!\d))*(?:[.,]\d+)?(?: ?%)?)")
_SEPARATED = re.compile(r"#([/|;+\n])#")
_APART = re.compile(r"\s[/|;+]|[/|;+]\s|\n|\d{3}[/|;+]\d{3}")
_MARKS = " \t\n:;,.=/|+-–()[]{}\"'"
_MOST_PIECES, _TITLE_ROWS, _LONGEST_LABEL = 100, 12, 40
_FEWEST_CELLS, _FAIR_SHARE, _SAMPLE = 6, 0.1, 200


def pattern_of(text: str) -> str:
    """How a text's first figure and the word or figure next to it are written, or nothing if it has no such two."""
    words = (re.sub(r"[^\W_]+(?:.*[^\W_])?", "a", part.replace("#", "")) for part in _FIGURE.split(text.strip())[::2])
    found = re.match(r"[^#a]*(?:#[^#a]*[#a]|a[^#]*#)", re.sub(r"[^\S\n]", "", "#".join(words)))
    return found[0] if found else ""


def _patterns(cells: Cells) -> tuple[list[str], Integers]:
    """The sheet's patterns, and the position among them of each cell's. Numbers and periods have none, which is 0."""
    shapes, known = zip(cells.numbers.shape_texts, cells.numbers.shapes, strict=True), {"": 0}
    found = (pattern_of(text) if shape.kind == TEXT and "9" in text else "" for text, shape in shapes)
    ids = np.array([known.setdefault(pattern, len(known)) for pattern in found], dtype=np.int32)
    if len(known) == 1:
        return [""], np.zeros((1, 1), dtype=np.int32)
    # A title or a footnote is alone in its row.
    in_table = (count_in_rows(cells.kinds) > 1)[:, None] | (cells.codes.shape[1] == 1)
    return list(known), ids[cells.numbers.shape_codes][cells.codes] * (in_table & (cells.forms == NONE))


def _to_split(cells: Cells, found: Flags) -> Flags:
    """A column is split from the first cell that is `found`, if most of those from there on are."""
    below = np.logical_or.accumulate(found) & (cells.kinds > 0)
    # An odd label among periods may have the same pattern.
    periods = np.count_nonzero(cells.forms * found.any(axis=1, keepdims=True), axis=0)
    return below & (2 * found.sum(axis=0) > below.sum(axis=0)) & (found.sum(axis=0) > periods)


def pattern_to_split(cells: Cells, index: tuple[slice, ...]) -> str:
    """The pattern of most of the cells in a part of the sheet, if splitting it would change them."""
    patterns, ids = _patterns(cells)
    ids = np.broadcast_to(ids, cells.codes.shape)
    commonest = int(np.bincount(ids[index][cells.kinds[index] > 0], minlength=1).argmax())
    return patterns[commonest] if commonest and _to_split(cells, ids == commonest)[index].any() else ""


def plain_patterns(cells: Cells) -> tuple[str, ...]:
    """Those that plainly hold a good part of a sheet's values: figures between marks, or each with one same word."""
    patterns, ids = _patterns(cells)
    found = []
    for place, pattern in enumerate(patterns):
        if _SEPARATED.fullmatch(pattern) or pattern in ("#a", "a:#"):
            inside = _to_split(cells, ids == place) & (ids == place)
            codes = np.unique(cells.codes[inside])
            if len(codes) < max(_FEWEST_CELLS, _FAIR_SHARE * (cells.kinds == NUMBER).sum()):
                continue
            texts = cells.grid.texts.take(codes[:_SAMPLE]).to_pylist()
            words = len({_FIGURE.sub("", text).strip() for text in texts})
            # Words that vary after a figure may multiply it, and short figures with nothing between may be a date.
            plain = {"#a": words <= inside.any(axis=0).sum(), "a:#": 2 * words < len(texts)}
            if plain.get(pattern, 2 * sum(bool(_APART.search(text)) for text in texts) > len(texts)):
                found.append(pattern)
    return tuple(found)


def retyped(grid: Grid, texts: Mapping[str, str]) -> Grid:
    """With other texts in place of some, wherever they stand. Indentation stays."""
    places = pc.index_in(pc.utf8_trim_whitespace(grid.texts), pa.array(list(texts), pa.string())).is_valid()
    new = [
        old.replace(old.strip(), texts.get(old.strip(), old.strip())) for old in grid.texts.filter(places).to_pylist()
    ]
    changed = pc.replace_with_mask(grid.texts, places, pa.array(new, pa.string()))
    # Equal texts have one code.
    codes = pc.index_in(changed, changed).to_numpy()[grid.codes]
    return replace(grid, codes=codes, texts=changed, stored_numbers=grid.stored_numbers & ~np.array(places))


def split(cells: Cells, patterns: Iterable[str]) -> Grid:
    """Lines that match those of a label become rows. Otherwise each figure gets a column, as do words that vary."""
    grid, patterns = cells.grid, list(patterns)
    known, ids = _patterns(cells)
    if not (inside := _to_split(cells, np.isin(known, patterns)[ids])).any():
        return grid
    written = np.array(grid.texts.to_pylist()[: len(grid.stored_numbers)], dtype=object)
    written[grid.stored_numbers] = STORED_NUMBER + written[grid.stored_numbers]
    table, (height, width) = written[grid.codes], grid.codes.shape
    down, across = [1] * height, [1] * width
    if any(down := [_lines(row, own) for row, own in zip(table, inside, strict=True)]):
        rows = [new for row, count in zip(table, down, strict=True) for new in _as_rows(row, count)]
    else:
        columns = list(_as_columns(table, inside, patterns))
        rows, across = list(zip(*itertools.chain(*columns), strict=True)), list(map(len, columns))
    tops, lefts = (np.r_[0, np.cumsum(np.maximum(counts, 1))].tolist() for counts in (down, across))
    indents = {
        (tops[row], lefts[column]): depth
        for (row, column), depth in grid.indents.items()
        if row < height and column < width
    }
    new = grid_of(rows, len(rows))
    grid = replace(grid, codes=new.codes, texts=new.texts, stored_numbers=new.stored_numbers, widths=new.widths)
    return replace(grid, indents=indents, merged=())


def _lines(row: np.ndarray, inside: Flags) -> int:
    """How many lines a row's figures take, if a label beside them takes as many. Otherwise 0."""
    figures, labels = ({len(text.strip().splitlines()) for text in row[own]} for own in (inside, ~inside))
    return max((count for count in figures & labels if count > 1), default=0)


def _as_rows(row: np.ndarray, count: int) -> list[tuple[str, ...]]:
    lines = [text.strip().splitlines()[:_MOST_PIECES] if count else [text] for text in row]
    return list(itertools.zip_longest(*lines, fillvalue=""))


def _as_columns(table: np.ndarray, inside: Flags, patterns: list[str]) -> Iterator[list[np.ndarray]]:
    """What becomes of each column. Words that all its cells share go into its title, where it has one."""
    separator = next((found[1] for pattern in patterns if (found := _SEPARATED.fullmatch(pattern))), "")
    pieces = {
        column: [
            _pieces(text, patterns, separator) if own else []
            for text, own in zip(table[:, column], inside[:, column], strict=True)
        ]
        for column in np.flatnonzero(inside.any(axis=0)).tolist()
    }
    blocks = {column: _padded(own) for column, own in pieces.items()}
    varied = {place for block in blocks.values() for place, line in enumerate(block) if len(set(line) - {""}) > 1}
    for column, cells in enumerate(table.T):
        if column not in blocks:
            yield [cells]
            continue
        block = blocks[column]
        whole = np.array([not own for own in pieces[column]])
        worded = np.array([any(map(str.isalpha, text)) or bool(re.fullmatch(r"[\d/–-]{4,10}", text)) for text in cells])
        # A title stands over a run of split cells, and not among them.
        heads = whole & worded & np.r_[~whole[1:], False] & np.r_[True, whole[:-1]]
        words, figures = range(0, len(block), 2), range(1, len(block), 2)
        shared = {place: "".join(set(block[place])) for place in words if place not in varied and heads.any()}
        after = bool(shared.get(words[-1]))
        labels = [shared.get(place + (1 if after else -1), "") for place in figures]
        labels = labels if all(labels) or len(labels) == 1 else _labels(table[:_TITLE_ROWS], separator, labels)
        for place, label in zip(figures, labels if len(labels) > 1 else [""], strict=True):
            block[place, heads] = [f"{title.strip(STORED_NUMBER)} {label}".strip() for title in cells[heads]]
        block[1, whole & ~heads] = cells[whole & ~heads]
        yield [line for place, line in enumerate(block) if place not in shared and line.any()]


def _pieces(text: str, patterns: list[str], separator: str) -> list[str]:
    """Words and figures in turn, with words at either end. None for a cell that stays whole."""
    if separator and separator in text.strip() and (pattern_of(text) in patterns or not any(map(str.isalpha, text))):
        # A dash may stand in for one of the figures.
        parts = text.strip().split(separator)[:_MOST_PIECES]
        return [*(piece for part in parts for piece in ("", part.strip())), ""]
    parts = _FIGURE.split(text, _MOST_PIECES) if pattern_of(text) in patterns else []
    return [part if place % 2 else part.strip(_MARKS) for place, part in enumerate(parts)]


def _padded(pieces: list[list[str]]) -> np.ndarray:
    """A line for each piece, with an entry for each row."""
    limits.check_cells(len(pieces), max(map(len, pieces)))
    return np.array(list(itertools.zip_longest(*pieces, fillvalue="")), dtype=object)


def _labels(top: np.ndarray, separator: str, known: list[str]) -> list[str]:
    """From a title such as "Visitors (adults / children)", or else the figures' numbers."""
    for title in top.ravel() if separator else ():
        parts = [part.strip() for part in re.split(r"[(:]", title)[-1].rstrip(" .)").split(separator)]
        if len(parts) == len(known) and all(re.fullmatch(rf"[^\W\d]\D{{1,{_LONGEST_LABEL}}}", part) for part in parts):
            return parts
    return [label or f"part {number}" for number, label in enumerate(known, start=1)]
