"""Fit a kept layout to a later file, which may have more rows and columns, or say what has changed.

A table is found again by a landmark in its header, and its special rows and columns by what they say. Periods and
numbers are masked in what they say, since those change every month.
"""

from __future__ import annotations

import itertools
import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from forecasting.reading import limits, vocabulary
from forecasting.reading.cells.number_text import MISSING, NUMBER, TEXT
from forecasting.reading.cells.period_text import NONE, YEAR
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import Grid, column_letter, count_in_rows, factorized
from forecasting.reading.layout.cell_periods import TimeLine
from forecasting.reading.layout.frame import Frame
from forecasting.reading.log import Log
from forecasting.reading.options import Question
from forecasting.reading.table_layout import SIDES, TIME, Band, Landmark, Side, TableLayout, bands_at, flattened, within
from forecasting.text import Message, message, phrase

_MOST_HEADER_ROWS, _SAMPLE_ROWS, _LONGEST_TEXT = 20_000, 200, 100
_PERIOD, _YEAR, _WORDS = "<period>", "<year>", "<words>"


class Misfit(Question):
    """A sheet that a kept layout does not fit. `change` says why."""

    def __init__(self, change: Message) -> None:
        template = "The layout no longer fits. {change} Correct the layout, or read the file without it."
        super().__init__(message("layout.misfit", template, change=change), "layout")
        self.change = change


def checksum(grid: Grid) -> int:
    texts = b"".join(filter(None, grid.texts.buffers()[1:]))
    return zlib.crc32(grid.codes.tobytes(), zlib.crc32(texts, grid.codes.shape[1]))


class _Texts:
    """What a sheet's cells say, exactly and masked."""

    def __init__(self, cells: Cells) -> None:
        self.cells = cells
        self.said: Callable[[int], tuple[str, str]] = cache(self._said)

    def _said(self, code: int) -> tuple[str, str]:
        text = self.cells.texts(np.array([code]))[0][:_LONGEST_TEXT] if code else ""
        if (form := self.cells.periods["form"][code]) != NONE:
            return text, f"{self.cells.labels_beside.get(code, '')} {_YEAR if form == YEAR else _PERIOD}".strip()
        terms = re.findall(rf"{vocabulary.LETTERS}|%", vocabulary.folded(text))
        return text, " ".join(term for term in terms if term not in self.cells.calendar.months)

    def of_lines(self, frame: Frame, side: Side, lines: range) -> dict[int, tuple[str, str]]:
        """A column says what is in its header, and a row what is in its periods and names."""
        if side == "columns":
            codes = self.cells.codes[frame.header, lines.start : lines.stop].T
            lines = range(
                lines.start + int(self.cells.codes[:, lines.start : lines.stop].any(axis=0).argmax()), lines.stop
            )
            codes = codes[len(codes) - len(lines) :]
        else:
            codes = self.cells.codes[lines.start : lines.stop, sorted(frame.time_columns + frame.label_columns)]
        said = ([self.said(code) for code in own if code] for own in codes.tolist())
        found = {
            line: (" | ".join(text for text, _ in own), " | ".join(mask for _, mask in own))
            for line, own in zip(lines, said, strict=True)
        }
        # With no title, a column of words is at least not taken for one of numbers.
        for column in (line for line, (text, _) in found.items() if side == "columns" and not text):
            kinds = self.cells.kinds[frame.rows, column]
            found[column] = (_WORDS, "") if (kinds == TEXT).sum() > (kinds == NUMBER).sum() else ("", "")
        return found

    @cached_property
    def landmarks(self) -> dict[str, list[tuple[int, int]]]:
        """The cells of each masked text, in rows without values. Of like neighbours, only the first counts."""
        cells, found = self.cells, defaultdict(list)
        rows = np.flatnonzero(count_in_rows(cells.values_in(...)) == 0)
        in_a_list = ((cells.forms[rows] > YEAR) & (cells.forms[rows] == cells.forms[rows - 1])).any(axis=1) & (rows > 0)
        rows = rows[~in_a_list][:_MOST_HEADER_ROWS]
        positions, distinct = factorized(cells.codes[rows].ravel())
        masks = np.array([self.said(code)[1] for code in distinct.tolist()], dtype=object)[positions]
        for row, own in zip(rows.tolist(), masks.reshape(len(rows), cells.codes.shape[1]), strict=True):
            filled = np.flatnonzero(own != "")
            for column in filled[(filled == 0) | (own[filled] != own[filled - 1])].tolist():
                found[own[column]].append((row, column))
        return found


def anchored(frames: Sequence[Frame]) -> tuple[TableLayout, ...]:
    """With what is needed to find each table, and its special rows and columns, in a later file."""
    if not frames:
        return ()
    texts, tables = _Texts(frames[0].cells), [frame.table for frame in frames]
    marks = {cell: (text, nth) for text, own in texts.landmarks.items() for nth, cell in enumerate(own, start=1)}
    bottoms = (
        _limit(tables, place, "rows", [(0, 0)] * len(tables), len(texts.cells.codes)) for place in range(len(tables))
    )
    return tuple(_anchored(frame, bottom, texts, marks) for frame, bottom in zip(frames, bottoms, strict=True))


def _anchored(frame: Frame, bottom: int, texts: _Texts, marks: dict[tuple[int, int], tuple[str, int]]) -> TableLayout:
    table, cells, body = replace(frame.table, landmark=None, end=None), frame.cells, _body(frame)
    found = [
        cell
        for row in (frame.header or table.at("rows", "title").tolist()[-1:])[::-1]
        if row < body.start
        for column in frame.span
        if (cell := (row, column)) in marks
    ]
    if found:
        cell = min(found, key=lambda cell: bool(cells.forms[cell]))
        repeated = _comes_again(texts, *marks[cell], body) is not None
        table = replace(table, landmark=Landmark(cell[0] + 1, cell[1] + 1, *marks[cell], repeated))

    tail = range(body.stop, bottom)
    if (cells.kinds[tail.start : tail.stop, frame.value_columns] == NUMBER).any():
        # A row that begins as one of the table's own does would end it too early.
        own = {_opening(texts, row, frame.span) for row in (*body[:_SAMPLE_ROWS], *body[-_SAMPLE_ROWS:])} | {None}
        openings = (_opening(texts, row, frame.span) for row in tail[:_SAMPLE_ROWS])
        table = replace(table, end=next((text for text in openings if text not in own), None))

    for side, lines in zip(SIDES, (body, frame.span), strict=True):
        special = [
            band
            for band in table.bands(side)
            if band.first > lines.start
            and (band.role != "values" or band.told or (side == "columns" and table.records))
        ]
        said = texts.of_lines(frame, side, lines) if special else {}
        table = table.with_bands(side, _with_texts(special, said))
    return table


def _with_texts(special: list[Band], said: dict[int, tuple[str, str]]) -> Iterator[Band]:
    """A line is known by its masked text, or its exact one, if all that share it are alike. If not, by its turn."""
    kinds = {line: band for band in special for line in band.lines}
    alike: dict[str, set[object]] = defaultdict(set)
    for line, both in said.items():
        for text in both:
            alike[text].add(line in kinds and (kinds[line].role, kinds[line].told, kinds[line].carried))
    turns: Counter[str] = Counter()
    for line, (text, mask) in said.items():
        turns[text] += 1
        if band := kinds.get(line):
            known, nth = next(((one, 0) for one in (mask, text) if one and len(alike[one]) == 1), (text, turns[text]))
            yield replace(band, first=line + 1, last=line + 1, text=known, nth=nth)


def _body(frame: Frame) -> range:
    """From the first row of values, or of those that the user singled out under the header."""
    told = [band.first - 1 for band in frame.table.rows if band.told and band.first - 1 > max(frame.header, default=-1)]
    stop = frame.table.extent("rows").stop
    return range(min([*told, *frame.table.at("rows", "values")[:1].tolist(), stop]), stop)


def _overlap(one: range, other: range) -> bool:
    return one.start < other.stop and other.start < one.stop


def _limit(tables: Sequence[TableLayout], place: int, side: Side, shifts: Sequence[tuple[int, int]], edge: int) -> int:
    """Where the next table down, or to the right, begins after each is shifted. Tables are in reading order."""
    table, across = tables[place], SIDES[side == "rows"]
    for later in range(place + 1, len(tables)):
        other, shift = tables[later], shifts[later][side == "columns"]
        if other.extent(side).start >= table.extent(side).stop and _overlap(other.extent(across), table.extent(across)):
            return min(other.extent(side).start + shift, edge)
        if side == "columns" and other.extent("rows").start >= table.extent("rows").stop:
            break
    return edge


def _comes_again(texts: _Texts, text: str, nth: int, body: range) -> int | None:
    """The row at which a landmark is next found among its table's values."""
    later = itertools.takewhile(lambda cell: cell[0] < body.stop, texts.landmarks.get(text, [])[nth:])
    return next((row for row, _ in later if row in body), None)


def _opening(texts: _Texts, row: int, span: range) -> str | None:
    """The masked text of a row's first cell, unless it has none."""
    codes = texts.cells.codes[row, span.start : span.stop]
    return texts.said(int(codes[codes > 0][0]))[1] if codes.any() else None


def same_shape(tables: Sequence[TableLayout], cells: Cells, other: Cells) -> bool:
    """Whether another sheet says most of what some tables' headers do, or is of the very same size."""
    texts, theirs = _Texts(cells), _Texts(other)
    headers = [row for table in tables for row in Frame.of(cells, table).header]
    said = {mask for mask, own in texts.landmarks.items() if any(row in headers for row, _ in own)}
    return 2 * len(said & theirs.landmarks.keys()) > len(said) or cells.codes.shape == other.codes.shape


def fitted(tables: Sequence[TableLayout], cells: Cells, log: Log, *, strictly: bool = False) -> tuple[TableLayout, ...]:
    """Raises `Misfit`. Unless `strictly`, a sheet's only table may have lost its landmark."""
    texts, (height, width) = _Texts(cells), cells.codes.shape
    tables = _as_often_as_found(tables, texts)
    shifts = [_shift(table, texts, log, alone=len(tables) == 1 and not strictly) for table in tables]
    found = []
    for place, (table, (down, right)) in enumerate(zip(tables, shifts, strict=True)):
        left = table.extent("columns").start
        span = range(left and max(left + right, 0), _limit(tables, place, "columns", shifts, width))
        bottom = _limit(tables, place, "rows", shifts, height)
        found.append(_fitted(table, texts, down, right, span, bottom, log))
    return tuple(found)


def _as_often_as_found(tables: Sequence[TableLayout], texts: _Texts) -> list[TableLayout]:
    """Where a sheet ends in like tables, one for each month or year, a later file may have more or fewer."""
    last, mark = tables[-1], tables[-1].landmark
    before = tables[-2].landmark if len(tables) > 1 else None
    is_alone = len(tables) == 1 and mark and not mark.repeated and _header_recurs(mark, texts)
    if not mark or not (is_alone or (before and before.text == mark.text and mark.nth > before.nth)):
        return list(tables)
    cells, step = texts.landmarks.get(mark.text, []), mark.nth - before.nth if before else 1
    kept = [
        one for one in tables if not one.landmark or one.landmark.text != mark.text or one.landmark.nth <= len(cells)
    ]
    # Where such tables also stand side by side, each new one is like the last above it.
    by_column = {one.landmark.column - 1: one for one in kept if one.landmark and one.landmark.text == mark.text}
    for nth in range(mark.nth + step, len(cells) + 1, step)[: limits.TABLES]:
        last = by_column.get(cells[nth - 1][1], tables[-1])
        mark = last.landmark or mark
        down, right = np.subtract(cells[nth - 1], cells[mark.nth - 1]).tolist()
        values = [row for row in (last.at("rows", "values") + down).tolist() if row < len(texts.cells.codes)]
        # A form may be laid out already for periods that are still to come.
        if right >= 0 and (texts.cells.kinds[values, cells[nth - 1][1] :] == NUMBER).any():
            new = _moved(last, down, right, replace(mark, row=mark.row + down, column=mark.column + right, nth=nth))
            # It may have fewer rows of titles than the last.
            above = range(max(new.extent("rows").start, 0), cells[nth - 1][0])
            taken = np.flatnonzero(texts.cells.values_in(slice(above.start, above.stop)).any(axis=1))
            top = above.start + int(taken.max(initial=-1)) + 1
            kept.append(replace(new, rows=within(new.rows, range(top, new.extent("rows").stop))))
    return kept or list(tables)


def _header_recurs(mark: Landmark, texts: _Texts) -> bool:
    """Whether a landmark is found again lower down, each time in a row that says the same."""
    rows = [row for row, _ in texts.landmarks.get(mark.text, [])[mark.nth - 1 :]]
    said = {frozenset(texts.said(code)[1] for code in texts.cells.codes[row].tolist() if code) for row in rows}
    return len(set(rows)) == len(rows) > 1 and len(said) == 1


def _moved(table: TableLayout, down: int, right: int, mark: Landmark) -> TableLayout:
    rows, columns = (
        tuple(band.over(band.first + shift, band.last + shift) for band in table.bands(side))
        for side, shift in zip(SIDES, (down, right), strict=True)
    )
    titles = tuple((row + down, column + right) for row, column in table.titles)
    return replace(table, rows=rows, columns=columns, titles=titles, blanks=(), landmark=mark)


def _shift(table: TableLayout, texts: _Texts, log: Log, *, alone: bool) -> tuple[int, int]:
    if not (mark := table.landmark):
        return 0, 0
    if len(cells := texts.landmarks.get(mark.text, [])) >= mark.nth:
        return cells[mark.nth - 1][0] - mark.row + 1, cells[mark.nth - 1][1] - mark.column + 1
    if alone and (values := np.flatnonzero(texts.cells.values_in(...).any(axis=1))).size:
        template = "The header no longer has {text:quoted}, so the layout was fitted by position. Check the result."
        log.warn(message("layout.landmark_gone", template, text=mark.text))
        return int(values[0] - table.at("rows", "values").min(initial=table.rows[-1].last)), 0
    raise Misfit(phrase("The table with {text:quoted} in its header is gone.", text=mark.text))


def _fitted(
    table: TableLayout, texts: _Texts, down: int, right: int, span: range, bottom: int, log: Log
) -> TableLayout:
    cells = texts.cells
    first = min([band.first for band in table.rows if band.role == "values" or band.text is not None], default=1)
    body = range(max(first - 1 + down, 0), bottom)
    if not span or not body:
        raise Misfit(phrase("There are no values where the table was."))
    above = [band.over(max(band.first + down, 1), band.last + down) for band in table.rows if band.last < first]
    # Titles may have been added at the top of the sheet.
    titles = bands_at(range(down if table.rows[0].first == 1 else 0), "title")
    rows = flattened([*titles, *(band for band in above if band.lines), *bands_at(body, "values")])
    # Until the columns are known, values are taken to begin where they did.
    values = span[max(int(table.at("columns", "values").min(initial=span.stop)) + right - span.start, 0) :]
    columns = flattened([*bands_at(span, "nothing"), *bands_at(values, "values")])
    new = replace(table, rows=rows, columns=columns, titles=(), blanks=())
    new = _with_columns(table, Frame.of(cells, new), texts, right, log)

    frame = Frame.of(cells, new)
    ends = (
        (row for row in body[1:] if _opening(texts, row, span) == table.end)
        if table.end is not None
        else iter([bottom])
    )
    if (stop := next(ends, None)) is None:
        raise Misfit(phrase("The row {text:quoted}, at which the table ended, is gone.", text=table.end))
    filled = np.isin(cells.kinds[body.start : stop, frame.value_columns], (NUMBER, MISSING)).any(axis=1)
    body = body[: stop - body.start if table.records else np.flatnonzero(filled).max(initial=-1) + 1]
    if not body:
        raise Misfit(phrase("There are no values where the table was."))
    special = [band for band in table.rows if band.text is not None]
    found = _found(special, texts.of_lines(frame, "rows", range(body.start, stop)) if special else {})
    new = replace(new, rows=flattened([*rows[:-1], *bands_at(body, "values"), *found.values()]))
    # A caption under the table moves down with its last row.
    end = table.extent("rows").stop
    moved = [(row + (down if row <= end else body.stop - end), column + right) for row, column in table.titles]
    new = replace(
        new, titles=tuple(at for at in moved if min(at) > 0 and at[0] <= len(cells.codes) and at[1] <= span.stop)
    )
    _check(Frame.of(cells, new), texts, body)
    if table.blanks:
        template = "Single cells that were left out of the earlier file are not left out of this one. Check them."
        log.warn(message("layout.blanks_dropped", template))
    return new


def _found(special: list[Band], said: dict[int, tuple[str, str]]) -> dict[int, Band]:
    """The lines that say what some bands did, each with that band's role."""
    known, found = {(band.text, band.nth): band for band in special}, {}
    turns: Counter[str] = Counter()
    for line, (text, mask) in said.items():
        turns[text] += 1
        if band := known.get((text, turns[text])) or known.get((text, 0)) or known.get((mask, 0)):
            found[line] = band.over(line + 1, line + 1)
    return found


def _with_columns(old: TableLayout, frame: Frame, texts: _Texts, right: int, log: Log) -> TableLayout:
    """A column that the layout does not know holds values if it has numbers, and is otherwise left out."""
    cells, said = frame.cells, texts.of_lines(frame, "columns", frame.span)
    found = _found([band for band in old.columns if band.text is not None], said)
    kinds = cells.kinds[frame.rows]
    if not old.records:
        # Footnotes may follow the rows that have numbers.
        kinds = kinds[: np.flatnonzero((kinds[:, frame.value_columns] == NUMBER).any(axis=1)).max(initial=0) + 1]
    numbers, words = ((kinds == kind).sum(axis=0) for kind in (NUMBER, TEXT))
    known = {(band.text, band.nth) for band in found.values()}
    for band in old.columns:
        needed = band.role in (*TIME, "names") or (band.role == "values" and old.records)
        if needed and (band.text is None or (band.text, band.nth) not in known):
            # It may only have been given another title.
            column = band.first - 1 + right
            if (
                (column in found and found[column].role != band.role)
                or column not in said
                or (band.role == "names" and numbers[column] > words[column] and band.text is not None)
                or old.records
            ):
                name = column_letter(band.first - 1) if band.text in (None, "", _WORDS) else band.text
                raise Misfit(phrase("The column {text:quoted} is gone.", text=name))
            found[column] = band.over(column + 1, column + 1)
    timed = [column for column, band in found.items() if band.role in TIME and not band.leads]
    if len(timed) > len(old.at("columns", *TIME)):
        raise Misfit(phrase("Another table begins at column {column}.", column=column_letter(max(timed))))
    others = [column for column in said if column not in found]
    values = [
        column
        for column in others
        if numbers[column] >= words[column]
        and (numbers[column] or (said[column][0] and column in frame.value_columns and column > min(found, default=-1)))
        and not old.records
    ]
    if added := [
        frame.title(column) or column_letter(column) for column in others if words[column] and column not in values
    ]:
        template = "The layout does not know these columns, so they were left out: {names:quoted}."
        log.warn(message("layout.new_columns", template, names=tuple(added[:10])))
    unknown = bands_at([column for column in others if words[column] and old.records], "private")
    return frame.table.with_bands(
        "columns", [*bands_at(frame.span, "nothing"), *bands_at(values, "values"), *unknown, *found.values()]
    )


def _check(frame: Frame, texts: _Texts, body: range) -> None:
    cells, table = frame.cells, frame.table
    for row in frame.time_rows:
        if not TimeLine.at(cells, table, "rows", row).periods["form"].any():
            raise Misfit(phrase("Row {row} no longer holds periods.", row=row + 1))
    for column in frame.time_columns:
        if not TimeLine.at(cells, table, "columns", column).periods["form"].any():
            raise Misfit(phrase("Column {column} no longer holds periods.", column=column_letter(column)))
    mark = table.landmark
    if mark and not mark.repeated and (again := _comes_again(texts, mark.text, mark.nth, body)) is not None:
        raise Misfit(phrase("Another table begins at row {row}.", row=again + 1))
