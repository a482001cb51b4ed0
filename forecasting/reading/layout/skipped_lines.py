"""Rows and columns that hold numbers but no observations, and the account of how a table was laid out."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from forecasting.errors import InputError
from forecasting.reading import vocabulary
from forecasting.reading.cells.number_text import NUMBER
from forecasting.reading.cells.period_text import SPAN
from forecasting.reading.derived import is_comparison, kind_in_title
from forecasting.reading.files.grid import Integers, column_letter, count_in_rows, factorized, flags
from forecasting.reading.layout.cell_periods import Axis
from forecasting.reading.layout.frame import Frame
from forecasting.reading.layout.labels import Labels
from forecasting.reading.log import Log, followed_by
from forecasting.reading.table_layout import TIME, Side
from forecasting.series import Flags
from forecasting.text import first_few, message, phrase, plural

_MOST_NAMED = 5000
_STRAY_SHARE = 0.02
"""Up to this share of a table's rows may be faulty without stopping the rest."""
_WHOLE_TOTAL = re.compile(rf"(?i)(?:{vocabulary.SUM_TERMS})(?![a-z]{{3}})")
_HALF_YEAR = vocabulary.pattern(r"semest\w+ halbjahr half h[12]")
_MOSTLY_STRETCHES = 1.2


def without_spilled_rows(frame: Frame, log: Log) -> Frame:
    """In a row that runs past the header, a separator has usually split a number or a label."""
    cells, rows = frame.cells, frame.rows[~frame.is_heading]
    if not cells.grid.separator or not frame.header or frame.span.stop < cells.codes.shape[1]:
        return frame
    widths = cells.grid.widths
    expected = int(widths[frame.header].max())
    spilled = rows[cells.kinds[rows, expected:].any(axis=1)]
    if not spilled.size:
        last = int(rows[-1])
        is_short = last == len(widths) - 1 and len(rows) > 2 and widths[last] < widths[rows[:-1]].min()
        if is_short and not _is_summary(cells.text(last, 0)):
            log.warn(
                message(
                    "layout.cut_short",
                    "The last row ({row}) is shorter than the others, so the file may be cut short.",
                    row=last + 1,
                )
            )
        return frame
    only_remarks = (
        not (cells.kinds[spilled, expected:] == NUMBER).any() and (cells.kinds[spilled, expected - 1] == NUMBER).all()
    )
    if only_remarks:
        return frame
    fault = message(
        "layout.row_too_long",
        "Row {row} has {cells} cells, but the header has {expected}. A number or a label in it probably holds the "
        "separator. Put quotes around such cells, or give every column a title.",
        row=int(spilled[0]) + 1,
        cells=int(widths[spilled[0]]),
        expected=expected,
    )
    if len(spilled) > _STRAY_SHARE * len(rows):
        raise InputError(fault)
    log.warn(followed_by(fault, plural("", "It was left out.", "All {count} such rows were left out.", len(spilled))))
    kept = ~np.isin(frame.rows, spilled)
    return replace(
        frame,
        rows=frame.rows[kept],
        heading_columns=frame.heading_columns[kept],
        label_columns=[column for column in frame.label_columns if column < expected],
        value_columns=[column for column in frame.value_columns if column < expected] or frame.value_columns,
    )


def totals_among_records(frame: Frame, log: Log) -> Flags:
    """Rows such as "Month total", which would count the others twice. The word alone may be a rate or a company."""
    # The grid still has what is written in private columns.
    found, grid = np.zeros(len(frame.rows), dtype=bool), frame.cells.grid
    for column in frame.table.at("columns", "names", "nothing", "private", *TIME).tolist():
        positions, distinct = factorized(grid.codes[frame.rows, column])
        likely = flags(pc.match_substring_regex(grid.texts.take(distinct), vocabulary.SUM_TERMS, ignore_case=True))
        likely[likely] = [bool(_WHOLE_TOTAL.search(text)) for text in frame.cells.texts(distinct[likely])]
        if likely.any() and _are_totals(frame, likely[positions]):
            found |= likely[positions]
    if found.any():
        template = "Rows of totals among the records, such as row {row}, were left out."
        log.note(message("records.totals", template, row=int(frame.rows[found.argmax()]) + 1))
    return found


def _are_totals(frame: Frame, marked: Flags) -> bool:
    """Whether most such rows have about the sum or the count of those before or after them, or else fewer cells."""
    if marked.all():
        return False
    cells, rows = frame.cells, frame.rows
    values = (
        cells.plain_values(cells.codes[rows, frame.value_columns[0]]) if frame.value_columns else np.ones(len(rows))
    )
    sums = np.bincount(np.cumsum(marked), np.nan_to_num(values) * ~marked)
    # A total may be stale, or leave out what was cancelled.
    written = values[marked, None] if frame.value_columns else cells.plain_values(cells.codes[rows[marked]])
    near = [np.isclose(written, one[:, None], 0.3) & (written > 0) for one in (sums[:-1], sums[1:], sums.cumsum()[:-1])]
    if frame.value_columns:
        odds = marked.sum() / (~marked).sum()
        return bool(np.any(near, axis=(0, 2)).mean() > 0.5 and np.nansum(written) > 1.5 * sums.sum() * odds)
    filled = count_in_rows(cells.grid.codes[rows])
    return bool((np.any(near, axis=(0, 2)).all() and sums.mean() > 2) or filled[marked].max() < filled[~marked].min())


def _is_summary(text: str) -> bool:
    plain = vocabulary.folded(text)
    named = any(one.search(plain) for one in (vocabulary.TOTAL, vocabulary.RATE, vocabulary.FORECAST, _HALF_YEAR))
    return bool(named or is_comparison(plain) or kind_in_title(plain))


class _Skipped(NamedTuple):
    """A row or column with numbers and no period."""

    position: int
    text: str
    is_stretch: bool
    numbers: int
    heading: str = ""


def _report(lines: list[_Skipped], usable: int, side: Side, log: Log) -> None:
    if sum(line.is_stretch and not is_comparison(line.text) for line in lines) > _MOSTLY_STRETCHES * usable:
        raise InputError(
            message(
                "layout.only_stretches",
                "The periods are stretches such as {examples:quoted}: running totals, half-years or rolling periods. "
                "If each counts on its first day, or runs from January, say that they are the periods. Otherwise "
                "export the data by month, quarter or year.",
                examples=first_few((line.text for line in lines), 2),
            )
        )
    summaries = [
        line
        for line in lines
        if line.text and (line.is_stretch or _is_summary(f"{line.heading} {line.text}") or _is_summary(line.text))
    ]
    if summaries:
        log.note(
            message(
                "layout.summaries",
                "Totals and comparisons that are not periods were left out: {names:quoted}.",
                names=first_few(line.text for line in summaries),
            )
        )
    explained = set(summaries)
    if unread := [line for line in lines if line not in explained]:
        names = (
            phrase("row {row}", row=line.position + 1)
            if side == "rows"
            else phrase("column {column}", column=column_letter(line.position))
            for line in unread
        )
        places = (
            phrase("{place} ({text:quoted})", place=name, text=line.text) if line.text else name
            for name, line in zip(names, unread, strict=True)
        )
        log.warn(
            message(
                "layout.unread_periods",
                "Numbers with no period that could be read were left out: {lines}.",
                lines=first_few(places),
            )
        )
        log.count_unused(sum(line.numbers for line in unread), **{side: [line.position for line in unread]})


def report_rows(frame: Frame, kept: Flags, axis: Axis, log: Log) -> None:
    cells = frame.cells
    lost = np.flatnonzero(~kept & ~frame.is_heading)
    numbers = (frame.kinds(frame.rows[lost]) == NUMBER).sum(axis=1)
    lines, text = [], ""
    for position, count in zip(lost[numbers > 0][:_MOST_NAMED].tolist(), numbers[numbers > 0].tolist(), strict=False):
        row = int(frame.rows[position])
        own = " ".join(filter(None, (cells.text(row, column) for column in frame.time_columns)))
        # The rows under a total that is written once belong to it.
        text = own or (text if position and not kept[position - 1] else "")
        shown = text or cells.row_text(row, range(frame.span.start, frame.value_columns[0]))
        lines.append(_Skipped(row, shown, axis.form[position] == SPAN, count))
    _report(lines, int(kept.sum()), "rows", log)


def report_columns(frame: Frame, kept: Flags, axis: Axis, header: list[Labels], log: Log) -> None:
    lines, title = [], ""
    for place in np.flatnonzero(~kept).tolist():
        column = frame.value_columns[place]
        own = [frame.cells.text(row, column) for row in frame.header]
        heading = " ".join([*own, *(line.texts[line.ids[place]] for line in header)])
        # A title such as "Year to date" may be written once over several years.
        title = f"{title} {heading}" if place and not kept[place - 1] and not own[0] else heading
        if count := int((frame.cells.kinds[frame.rows, column] == NUMBER).sum()):
            lines.append(_Skipped(column, frame.title(column), axis.form[place] == SPAN, count, title))
    _report(lines, int(kept.sum()), "columns", log)


def describe(frame: Frame, columns: Integers, keys: list[Labels], log: Log) -> None:
    if time_rows := frame.time_rows:
        log.note(
            plural(
                "layout.periods_across",
                "Periods run across row {rows}.",
                "Periods run across rows {rows}.",
                len(time_rows),
                rows=tuple(sorted(row + 1 for row in time_rows)),
            )
        )
    if frame.time_columns:
        log.note(
            message(
                "layout.periods_down",
                "Periods run down {columns}.",
                columns=first_few(map(frame.name, frame.time_columns)),
            )
        )
    if not time_rows and frame.value_columns:
        log.note(
            message(
                "layout.value_columns",
                "Values are in {columns}.",
                columns=first_few(map(frame.name, columns.tolist()), 3),
            )
        )
    if key_columns := [line.place for line in keys if line.place >= 0]:
        log.note(
            message(
                "layout.key_columns",
                "Series are named by {columns}.",
                columns=first_few(map(frame.name, key_columns), 6),
            )
        )
    if not frame.header:
        log.note(message("layout.no_header", "The table has no header."))
    elif frame.header != [0]:
        log.note(
            plural(
                "layout.header",
                "The header is row {last}.",
                "The header is rows {first} to {last}.",
                len(frame.header),
                first=frame.header[0] + 1,
                last=frame.header[-1] + 1,
            )
        )
