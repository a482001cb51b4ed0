"""Labels along one side of a table, and how they are tidied into the keys of series."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from forecasting.reading import vocabulary
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import Integers, factorized, last_true
from forecasting.reading.log import Log
from forecasting.series import Flags
from forecasting.text import first_few, message

_INDENT = re.compile(r"\s*(?:[.·>–-]+\s*(?=[^\W\d]))?")
UNNAMED = "value"
DEEPEST, _FEW_LABELS = 8, 8
_DENSE = 8
"""Combinations are ticked off in a table, which beats hashing, while it has at most this many entries a position."""


@dataclass(frozen=True, eq=False)
class Labels:
    """A label for each position: `texts[ids[position]]`, with 0 for none. `place` is the row or column it is from."""

    name: str
    ids: Integers
    texts: tuple[str, ...]
    place: int = -1
    aside: bool = False
    """Whether it stands where remarks do, so that it is a key only if the series need it."""
    insisted: bool = False
    """Whether it is a key whatever it holds: the user said so, or it is titled "series", as Musim writes it."""

    @classmethod
    def of(cls, name: str, positions: Integers, texts: Sequence[str], place: int = -1) -> Labels:
        known = {"": 0}
        ids = np.array([known.setdefault(text, len(known)) for text in texts], dtype=np.int32)
        return cls(name, ids[positions], tuple(known), place)

    @classmethod
    def from_codes(cls, cells: Cells, name: str, codes: Integers, place: int = -1) -> Labels:
        positions, distinct = factorized(codes)
        return cls.of(name, positions, cells.texts(distinct), place)

    def take(self, positions: Integers | Flags | slice) -> Labels:
        return replace(self, ids=self.ids[positions])

    @property
    def used(self) -> list[str]:
        return [self.texts[label] for label in pd.unique(self.ids) if label]

    @property
    def marks_forecasts(self) -> bool:
        """Whether it is like "Actual, Actual, Forecast". Without it, forecasts would pass for what happened."""
        texts = [vocabulary.folded(text) for text in self.texts[1:]] if len(self.texts) <= _FEW_LABELS else []
        return any(map(vocabulary.FORECAST.fullmatch, texts)) and not self.constant

    @property
    def constant(self) -> bool:
        return bool((self.ids == self.ids[0]).all())


def _combined(arrays: Sequence[Integers], length: int) -> tuple[Integers, int]:
    """A number for each position's combination of entries, and a bound on those numbers."""
    ids: Integers = np.zeros(length, dtype=np.int32)
    size = 1
    for array in arrays if length else ():
        width = int(array.max()) + 1
        if size * width >= 2**31 and size > 1:
            ids = _in_order_of_appearance(ids, size)
            size = int(ids.max()) + 1
        ids = ids.astype(np.int32 if size * width < 2**31 else np.int64, copy=False)
        ids *= width
        ids += array
        size *= width
    return ids, size


def _in_order_of_appearance(ids: Integers, size: int) -> Integers:
    if size > len(ids):
        return pd.factorize(ids)[0].astype(np.int32)
    positions = np.arange(len(ids), dtype=np.int32)
    first = np.full(size, len(ids), dtype=np.int32)
    np.minimum.at(first, ids, positions)
    numbers = np.zeros(size, dtype=np.int32)
    used = np.flatnonzero(first < len(ids))
    numbers[used[np.argsort(first[used])]] = positions[: len(used)]
    return numbers[ids]


def group(arrays: Sequence[Integers], length: int) -> Integers:
    """Number the distinct combinations of some arrays' entries, in order of appearance."""
    return _in_order_of_appearance(*_combined(arrays, length))


def series_of(lines: Sequence[Labels], length: int) -> Integers:
    return group([line.ids for line in lines], length)


def count_distinct(arrays: Sequence[Integers]) -> int:
    """How many combinations some arrays' entries make."""
    ids, size = _combined(arrays, len(arrays[0]))
    if size > _DENSE * len(ids):
        return len(pd.unique(ids))
    seen = np.zeros(size, dtype=bool)
    seen[ids] = True
    return int(np.count_nonzero(seen))


def repeats(lines: Sequence[Labels], when: Integers) -> int:
    """How many positions repeat both the labels and the period of an earlier one."""
    return len(when) - count_distinct([*(line.ids for line in lines), when])


def any_written(lines: Sequence[Labels], length: int) -> Flags:
    return np.logical_or.reduce([np.zeros(length, dtype=bool), *(line.ids > 0 for line in lines)])


def unchanged(lines: Sequence[Labels], length: int) -> Flags:
    """Positions at which no label differs from the last one written."""
    same = np.ones(length, dtype=bool)
    for line in lines:
        previous = line.ids[last_true(line.ids > 0)]
        same[1:] &= (line.ids[1:] == 0) | (line.ids[1:] == previous[:-1])
    return same


def carried_on(lines: list[Labels], when: Integers, finer: Flags, places: Collection[int]) -> list[Labels]:
    """Fill in the labels from some places, which are written once for a group.

    `finer` marks positions with a period of their own. A blank with nothing finer beside it stands for a total.
    """
    lines = list(lines)
    opens = np.zeros(len(finer), dtype=bool)
    for place, line in enumerate(lines):
        written = line.ids > 0
        if line.place in places and not written.all():
            inner = np.logical_or.reduce([finer, *(other.ids > 0 for other in lines[place + 1 :] if not other.aside)])
            source = last_true(written | opens)
            # A label may stand beside the middle one of rows that go round.
            rounds = next((other.ids for other in lines[place + 1 :] if not other.aside), when)
            rounds = np.cumsum(rounds == rounds[0]) - 1
            one_each = not written[0] and rounds[-1] and np.array_equal(rounds[written], np.arange(rounds[-1] + 1))
            # Beside the last of its rows, it opens the next group, and those before it are of the whole.
            if one_each and not (written & np.r_[np.diff(rounds) > 0, True]).any():
                source = np.flatnonzero(written)[rounds]
            lines[place] = replace(line, ids=np.where(inner & (source >= 0), line.ids[source], line.ids))
        if not line.aside:
            opens |= written & np.r_[True, lines[place].ids[1:] != lines[place].ids[:-1]]
    return lines


def with_one_spelling(lines: list[Labels], when: Integers, log: Log, *, of_records: bool = False) -> list[Labels]:
    """Take "Bali" and "BALI" as one label, unless both have a value for the same period. Records may share a day."""
    lines = list(lines)
    for place, line in enumerate(lines):
        plain = [unicodedata.normalize("NFKC", text).casefold().removesuffix(".") or text for text in line.texts]
        if len(set(plain)) == len(plain) or (line.insisted and not of_records):
            continue
        rarest_first = np.argsort(-np.bincount(line.ids, minlength=len(plain)), kind="stable")[::-1]
        commonest = {plain[label]: line.texts[label] for label in rarest_first}
        texts = [commonest[text] for text in plain]
        trial = [
            *lines[:place],
            replace(Labels.of(line.name, line.ids, texts, line.place), aside=line.aside, insisted=line.insisted),
            *lines[place + 1 :],
        ]
        if of_records or repeats(trial, when) == repeats(lines, when):
            others = (text for text, first in zip(line.texts, texts, strict=True) if text != first)
            log.note(
                message(
                    "labels.respelled",
                    "Other spellings of a label, such as in capitals, were taken as the same: {names:quoted}.",
                    names=first_few(others),
                )
            )
            lines = trial
    return lines


def unpacked(line: Labels, log: Log) -> list[Labels]:
    """Several keys in one column, as under the title "unit,geo"."""
    names = line.name.partition("\\")[0].split(",")
    if len(names) < 2 or ", " in line.name or any(text.count(",") != len(names) - 1 for text in line.used):
        return [line]
    log.note(
        message(
            "labels.unpacked",
            "The column {name:quoted} holds {count} keys, and was split at its commas.",
            name=line.name,
            count=len(names),
        )
    )
    parts = [(text.split(",") + [""] * len(names))[: len(names)] for text in line.texts]
    return [
        Labels.of(name, line.ids, [part[place].strip() for part in parts], line.place)
        for place, name in enumerate(names)
    ]


def indentation(cells: Cells, rows: Integers, column: int) -> Integers:
    """How deeply each label is indented, or -1 where there is none."""
    positions, distinct = factorized(cells.codes[rows, column])
    texts = [text.rstrip().replace("\u3000", "  ") for text in cells.grid.texts.take(distinct).to_pylist()]
    depths = np.array([_INDENT.match(text).end() if text else -1 for text in texts])[positions]  # type: ignore[union-attr]
    if cells.grid.indents:
        depths += 2 * np.array([cells.grid.indents.get((row, column), 0) for row in rows.tolist()]) * (depths >= 0)
    return depths


def nested(line: Labels, depths: Integers, log: Log) -> list[Labels]:
    """One line of labels for each level of indentation."""
    trail: list[tuple[int, int]] = []
    paths = np.zeros((len(depths), DEEPEST), dtype=np.int32)
    for position, (depth, label) in enumerate(zip(depths.tolist(), line.ids.tolist(), strict=True)):
        if label:
            trail = [*[step for step in trail if step[0] < depth][: DEEPEST - 1], (depth, label)]
            paths[position, : len(trail)] = [label for _, label in trail]
    texts = [_INDENT.sub("", text, count=1) for text in line.texts]
    levels = [ids for ids in paths.T if ids.any()]
    log.note(message("labels.nested", "Labels are nested by indentation, in {count} levels.", count=len(levels)))
    return [
        Labels.of(f"{line.name or 'level'} {depth}", ids, texts, line.place)
        for depth, ids in enumerate(levels, start=1)
    ]


def headings(texts: list[str], rows: Integers, columns: Integers, length: int) -> list[Labels]:
    """The headings that each position stands under, outermost first.

    Headings are nested by the columns that they stand in or, within one column, by following one another.
    """
    levels = np.unique(columns, return_inverse=True)[1]
    if not levels.any():
        for run in np.split(np.arange(len(rows)), 1 + np.flatnonzero(np.diff(rows) > 1)):
            levels[run] = run - run[-1]
        levels = levels.clip(min=-2) - levels.clip(min=-2).min()
    lines = []
    for level in range(levels.max() + 1):
        marks, opens = np.zeros(length, dtype=np.int32), np.zeros(length, dtype=bool)
        marks[rows[levels == level]] = 1 + np.flatnonzero(levels == level)
        opens[rows[levels <= level]] = True
        source = last_true(opens)
        name = f"group {level + 1}" if levels.any() else "group"
        lines.append(Labels.of(name, np.where(source >= 0, marks[source], 0), ["", *texts]))
    return lines
