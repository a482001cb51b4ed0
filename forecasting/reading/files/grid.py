"""A sheet as a rectangle of cells, whatever kind of file it came from.

Each distinct text is stored once and cells hold its position, so later steps examine texts rather than cells.
"""

from __future__ import annotations

import datetime
import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from forecasting.measures import Measure
from forecasting.progress import report
from forecasting.reading import limits
from forecasting.series import Flags
from forecasting.text import phrase

Integers = NDArray[np.integer]
"""Arrays with an entry for each row are 32-bit where they can be: in a large file, fresh memory costs the most time."""

STORED_NUMBER = "\x01"
"""Put before a number that a workbook stores as one, which no choice of decimal mark may change."""

READING = phrase("Reading")

_ROWS_A_BATCH = 256
_CELLS_A_PIECE, _CHARACTERS_A_PIECE = 2**17, 2**20
"""A sheet is encoded in pieces that fit the processor's cache, so that time grows only in step with its size."""
_TEXTS_AT_ONCE = 2**15


@dataclass(frozen=True)
class Origin:
    """A file's place among those being read, its name, and the names of its sheets."""

    position: int = 0
    name: str = ""
    sheets: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Grid:
    """`texts[codes[row, column]]` is a cell, and code 0 is the empty one."""

    codes: Integers
    texts: pa.StringArray
    stored_numbers: Flags
    widths: Integers
    """How many cells each row had in the file."""
    name: str = ""
    origin: Origin = field(default_factory=Origin)
    separator: str = ""
    hidden: bool = False
    indents: dict[tuple[int, int], int] = field(default_factory=dict)
    """Indentation that is a cell's format rather than part of its text."""
    merged: Sequence[tuple[tuple[int, int], tuple[int, int]]] = ()
    """The first and last cell of each group that is merged."""
    subject: str = ""
    units: dict[str, str] = field(default_factory=dict)
    """For formats that declare them: the unit of the series with some label, or under "" that of all."""
    declared: dict[str, Measure] = field(default_factory=dict)
    """Likewise, what kind of thing the series measure."""
    day_zero: datetime.date = datetime.date(1899, 12, 30)
    """The day from which a date is counted, where it stands as a bare number."""


def retyped(grid: Grid, texts: Mapping[str, str]) -> Grid:
    """With other texts in place of some, wherever they stand. Indentation stays."""
    if not texts:
        return grid
    places = pc.index_in(pc.utf8_trim_whitespace(grid.texts), pa.array(list(texts), pa.string())).is_valid()
    old = grid.texts.filter(places).to_pylist()
    new = [text.replace(text.strip(), texts.get(text.strip(), text.strip())) for text in old]
    changed = pc.replace_with_mask(grid.texts, places, pa.array(new, pa.string()))
    codes = _first_occurrences(changed)[grid.codes]
    return replace(grid, codes=codes, texts=changed, stored_numbers=grid.stored_numbers & ~flags(places))


class _Piece(NamedTuple):
    """Some rows, with their cells in order as positions among the piece's own distinct texts."""

    cells: pa.DictionaryArray
    widths: Integers


def grid_of(rows: Iterable[Sequence[str]], expected: int) -> Grid:
    """About `expected` rows of any lengths, taken in batches, so that a refusal or a stop comes early."""
    pieces: list[_Piece] = []
    height, widest, remaining = 0, 1, iter(rows)
    while batch := list(itertools.islice(remaining, max(_CELLS_A_PIECE // widest, 1) if pieces else _ROWS_A_BATCH)):
        widths = np.array(list(map(len, batch)), dtype=np.int32)
        height, widest = height + len(batch), max(widest, int(widths.max()))
        limits.check_cells(height, widest)
        report(height / max(expected, height), READING)
        pieces.append(
            _Piece(pa.array(list(itertools.chain.from_iterable(batch)), pa.string()).dictionary_encode(), widths)
        )
    return _assembled(pieces)


def grid_of_lines(text: str, separator: str) -> Grid:
    """The quick way, for text with no quotation marks in it."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    pieces, height, widest, low, end = [], 0, 0, 0, len(text) - text.endswith("\n")
    while low <= end:
        high = text.find("\n", low + _CHARACTERS_A_PIECE, end)
        high = end if high < 0 else high
        piece = text[low:high]
        encodable = piece if piece.isascii() else piece.encode(errors="replace")
        lines = pc.split_pattern(pa.array([encodable], pa.string()), "\n").values
        filled = pc.not_equal(lines, "")
        widths = (pc.count_substring(lines, separator).to_numpy() + 1) * flags(filled)
        height, widest, low = height + len(widths), max(widest, int(widths.max())), high + 1
        limits.check_cells(height, widest)
        report(high / max(end, 1), READING)
        pieces.append(_Piece(pc.split_pattern(lines.filter(filled), separator).values.dictionary_encode(), widths))
    return _assembled(pieces)


def _assembled(pieces: list[_Piece]) -> Grid:
    texts = pa.concat_arrays([pa.array([""]), *(piece.cells.dictionary for piece in pieces)])
    first = _first_occurrences(texts)
    is_first = first == np.arange(len(first), dtype=np.int32)
    final = (np.cumsum(is_first, dtype=np.int32) - 1)[first]
    widths = np.concatenate([np.zeros(0, dtype=np.int32), *(piece.widths for piece in pieces)])
    codes = np.zeros((len(widths), int(widths.max(initial=0))), dtype=np.int32)
    row, offset = 0, 1
    for cells, own in pieces:
        codes[row : row + len(own)][np.arange(codes.shape[1]) < own[:, None]] = final[offset + cells.indices.to_numpy()]
        row, offset = row + len(own), offset + len(cells.dictionary)
    texts = texts.filter(is_first)
    stored = flags(pc.starts_with(texts, STORED_NUMBER))
    return Grid(codes, pc.utf8_ltrim(texts, STORED_NUMBER) if stored.any() else texts, stored, widths)


def _first_occurrences(texts: pa.StringArray) -> Integers:
    """For each text, the position of the first that equals it.

    Equal texts end alike, so many are first sorted into small heaps by their last bytes, and each heap hashed alone.
    """
    first = np.arange(len(texts), dtype=np.int32)
    heaps = [first.copy()]
    if len(texts) > _TEXTS_AT_ONCE:
        _, offsets, data = texts.buffers()
        bounds, content = np.frombuffer(offsets, np.int32)[: len(texts) + 1], np.frombuffer(data, np.uint8)
        lengths, endings = np.diff(bounds), np.zeros(len(texts), dtype=np.uint8)
        for back in (1, 2, 3):
            endings = endings * np.uint8(10) + content.take(bounds[1:] - back, mode="clip") * (lengths >= back)
        heaps = np.split(np.argsort(endings, kind="stable"), np.cumsum(np.bincount(endings))[:-1])
    for heap in filter(len, heaps):
        ids = texts.take(heap).dictionary_encode().indices.to_numpy()
        first[heap] = heap[firsts(ids)][ids]
    return first


def flags(array: pa.BooleanArray) -> Flags:
    return array.to_numpy(zero_copy_only=False)


def firsts(ids: Integers) -> Integers:
    """The first position of each group, where groups are numbered in order of appearance."""
    return np.flatnonzero(np.r_[True, ids[1:] > np.maximum.accumulate(ids)[:-1]])


def last_true(marks: Flags) -> Integers:
    """For each position, the latest marked position up to it, or -1."""
    latest = np.arange(len(marks), dtype=np.int32)
    latest[~marks] = -1
    return np.maximum.accumulate(latest, out=latest)


def factorized(codes: Integers) -> tuple[Integers, Integers]:
    """Each code's position among the distinct codes, and those in order of appearance."""
    encoded = pa.array(codes).dictionary_encode()
    return encoded.indices.to_numpy(), encoded.dictionary.to_numpy()


def count_in_rows(cells: np.ndarray) -> Integers:
    """How many cells of each row are true or not zero."""
    # Several times as quick as `sum` on a long and narrow table.
    return np.einsum("ij->i", cells.astype(bool, copy=False), dtype=np.int32)


def shifted(marks: Flags) -> Flags:
    """For each position, whether the one before it is marked."""
    return np.r_[False, marks][:-1]


def column_letter(column: int) -> str:
    """A column's name in a spreadsheet, counting from 0: A, B, ..., Z, AA."""
    rest, last = divmod(column, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + last)


def stored_number(value: float) -> str:
    """A number as a cell's text."""
    return str(int(value)) if float(value).is_integer() and abs(value) < 1e16 else STORED_NUMBER + repr(value)
