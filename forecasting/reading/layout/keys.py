"""The keys that name a table's series: those of its rows, and those of its columns."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from forecasting.reading import vocabulary
from forecasting.reading.cells.period_text import NONE
from forecasting.reading.files.grid import Integers, column_letter, last_true
from forecasting.reading.layout import labels
from forecasting.reading.layout.frame import Frame
from forecasting.reading.layout.labels import Labels
from forecasting.reading.log import Log
from forecasting.series import Flags
from forecasting.text import first_few, message

_MANY_LABELS = 40
ROW_NUMBER = re.compile(r"[1-9]\d{0,3}[.)]?")


def row_keys(frame: Frame, kept: Flags, when: Integers, log: Log) -> list[Labels]:
    """Labels for the kept rows. `when` numbers their periods."""
    written, headings = written_names(frame, kept, log)
    lines = carried_names(frame, written, when, frame.having("columns", "names", "carried"))
    for line in (line for line, own in zip(written, lines, strict=True) if (line.ids != own.ids).any()):
        template = "Labels that are written once, such as {example:quoted}, were carried on."
        log.note(message("labels.carried", template, example=line.used[0]))
    lines = labels.with_one_spelling(lines, when, log, of_records=bool(frame.table.records))
    if not headings.any():
        return lines
    texts = frame.cells.texts(frame.heading_codes[headings])
    if frame.table.headings and (groups := heading_names(frame, headings, kept)):
        template = "Rows such as {example:quoted} are headings, and became part of the names below them."
        log.note(message("keys.headings", template, example=texts[0]))
        return groups + lines
    template = "Rows with a label and no values were left out: {names:quoted}."
    log.note(message("keys.empty_rows", template, names=first_few(texts)))
    return lines


def written_names(frame: Frame, kept: Flags, log: Log) -> tuple[list[Labels], Flags]:
    """The kept rows' names as they are written, and which of all rows are headings over them."""
    cells, rows = frame.cells, frame.rows
    headings = frame.is_heading & (cells.periods["form"][frame.heading_codes] == NONE)
    headings &= (rows < rows[kept][-1]) | (frame.undated if frame.table.subtotals else False)
    headings &= ~np.isin(rows, frame.having("rows", "years") + frame.having("rows", "nothing"))
    nested, numbered = (frame.having("columns", "names", field) for field in ("nested", "numbered"))
    written = [frame.labels(column, rows) for column in frame.label_columns]
    lines: list[Labels] = []
    for line in _without_row_numbers(written, numbered, kept):
        if line.place in nested:
            depths = frame.depths(line.place)
            lines += labels.nested(replace(line, ids=line.ids * (depths >= 0)), depths, log)
            # A heading with labels indented under it is already their parent.
            headings &= ~(np.r_[depths[1:] > depths[:-1], False] & (depths >= 0))
        else:
            lines += [line] if line.aside else labels.unpacked(line, log)
    return [line.take(kept) for line in lines if line.ids[kept].any() or not line.ids[frame.is_heading].any()], headings


def carried_names(frame: Frame, lines: list[Labels], when: Integers, places: list[int]) -> list[Labels]:
    outer = [line.place for line in lines if not line.aside and line.ids.any()]
    time_first = bool(outer) and min(frame.time_columns, default=-1) < outer[0]
    finer = when.any() and not (time_first and (when[1:] == when[:-1]).any())
    return labels.carried_on(lines, when, np.full(len(when), finer), places)


def heading_names(frame: Frame, headings: Flags, kept: Flags) -> list[Labels]:
    texts, columns = frame.cells.texts(frame.heading_codes[headings]), frame.heading_columns[headings]
    places, used = np.flatnonzero(headings), np.flatnonzero(kept)
    if places[0] > used[0] and places[-1] > used[-1]:
        # Each closes its group, as a subtotal does.
        return [Labels.of("group", np.searchsorted(places, used), texts)]
    groups = [line.take(kept) for line in labels.headings(texts, places, columns, len(headings))]
    groups = [line for line in groups if not line.constant]
    if groups and frame.label_columns:
        grand = _grand_totals(frame.labels(frame.label_columns[-1], frame.rows[kept]), groups[-1])
        groups = [replace(line, ids=line.ids * ~grand) for line in groups]
    return groups


def _grand_totals(names: Labels, groups: Labels) -> Flags:
    """The totals that close the last group, beyond as many as close the one before it."""
    rests = [re.sub(rf"(?:{vocabulary.SUM_TERMS})\w*", "", text.lower(), count=1).strip() for text in names.texts]
    # "Total Guests" sums the rows called "Guests", where there are any. Otherwise it is a row like the others.
    known = {"grand", "general", "overall", "keseluruhan", *map(str.lower, names.texts)}
    totals = np.array([rest != text.lower() and rest in known for rest, text in zip(rests, names.texts, strict=True)])
    totals = totals[names.ids]
    closing = np.arange(len(totals)) - last_true(~totals)
    surplus = closing[-1] - closing[np.flatnonzero(np.diff(groups.ids))[-1]]
    return np.arange(len(totals))[::-1] < surplus * (closing[-1] < np.count_nonzero(groups.ids == groups.ids[-1]))


def _without_row_numbers(lines: list[Labels], numbered: list[int], kept: Flags) -> list[Labels]:
    """Whatever else stands among the numbers names a group or a total."""
    for place, (line, names) in enumerate(pairwise(lines)):
        if line.place in numbered:
            is_number = np.array([bool(ROW_NUMBER.fullmatch(text)) for text in line.texts])
            groups = replace(line, ids=np.where(is_number[line.ids], 0, line.ids))
            texts = [names.texts[name] or line.texts[group] for group, name in zip(groups.ids, names.ids, strict=True)]
            merged = Labels.of(names.name or line.name, np.arange(len(texts)), texts, names.place)
            distinct = not labels.repeats([merged.take(kept)], np.zeros(int(kept.sum()), dtype=int))
            return [*lines[:place], *([merged] if distinct else [groups, names]), *lines[place + 2 :]]
    return lines


def header_labels(frame: Frame) -> list[Labels]:
    """Each header row's labels over the value columns, with what is left of cells that also hold a period."""
    cells, columns = frame.cells, frame.value_columns
    stub, notes = range(frame.span.start, columns[0]), frame.having("rows", "notes", "carried")
    lines = []
    for row in frame.header:
        name = cells.row_text(row, stub)
        codes = cells.codes[row, columns]
        if row in frame.time_rows:
            texts = [cells.labels_beside.get(code, "") for code in codes.tolist()]
            line = Labels.of("", np.arange(len(columns)), texts, row)
        else:
            line = Labels.from_codes(cells, name, codes, row)
        if row in notes and is_field(line):
            line = replace(line, ids=np.full_like(line.ids, line.ids.max()))
        if line.ids.any():
            lines.append(line)
    return lines


def is_field(line: Labels) -> bool:
    """Whether a row is like "Origin | | Abroad", with a name and one label over one of the first columns."""
    return bool(line.name and np.count_nonzero(line.ids) == 1 and line.ids[:3].any())


def spread(frame: Frame, lines: list[Labels], log: Log) -> list[Labels]:
    """Carry each header label to the right over the blanks in its group. The lowest row has no groups."""
    columns = frame.value_columns
    opens = np.zeros(len(columns), dtype=bool)
    spread_out = []
    for line in lines:
        lower = [row for row in frame.header if row > line.place]
        inner = frame.cells.kinds[np.ix_(lower, columns)].any(axis=0)
        source = last_true((line.ids > 0) | opens)
        fills = frame.table.band_at("rows", line.place).carried
        ids = np.where(inner & (source >= 0), line.ids[source], line.ids) if fills else line.ids
        if (ids != line.ids).any() and len(line.used) > 1:
            log.note(
                message(
                    "keys.header_carried",
                    "Header labels that are written once, such as {example:quoted}, were carried on.",
                    example=line.used[0],
                )
            )
        opens |= np.r_[True, ids[1:] != ids[:-1]] & fills
        spread_out.append(replace(line, ids=ids))
    return spread_out


def holds_units(line: Labels) -> bool:
    named_so = vocabulary.UNIT.search(vocabulary.folded(line.name)) and "frequency" not in line.name.lower()
    units = (vocabulary.UNIT_NAME.fullmatch(vocabulary.folded(text)) for text in line.used[:_MANY_LABELS])
    return bool(line.used) and bool(named_so or all(units))


def column_keys(frame: Frame, lines: list[Labels]) -> tuple[list[Labels], list[Labels]]:
    """The header rows that tell columns apart, and those that all columns share, the most telling last."""
    notes = frame.table.at("rows", "notes").tolist() + frame.having("rows", "periods", "remarked")
    shared = sorted((line for line in lines if line.constant and line.ids[0]), key=lambda line: line.place not in notes)
    # The text left of a header row may be about the columns under it rather than about the row.
    stub_titles = {frame.title(column) for column in range(frame.span.start, min(frame.value_columns, default=0))} - {
        ""
    }
    named = [
        replace(line, name="" if any(title in line.name for title in stub_titles) else line.name)
        for line in lines
        if not line.constant and line.place not in notes
    ]
    return named, shared


def told_apart(lines: list[Labels], positions: Integers, name: str, log: Log) -> list[Labels]:
    """Number the rows or columns that share a name, since they are separate series in the file."""
    series = labels.series_of(lines, len(positions))
    seen: dict[int, int] = {}
    last = lines[-1] if lines else Labels("", np.zeros(len(positions), dtype=np.int32), ("",))
    texts: list[str] = []
    repeated, numbered, unnamed = [], [], []
    for position, group, label in zip(positions.tolist(), series.tolist(), last.ids.tolist(), strict=True):
        seen[group] = seen.get(group, 0) + 1
        text = last.texts[label]
        if not any(line.ids[len(texts)] for line in lines):
            text = f"Column {column_letter(position)}" if name == "columns" else f"Row {position + 1}"
            unnamed.append(text)
        elif seen[group] > 1:
            repeated.append(text)
            text = f"{text} ({seen[group]})".strip()
            numbered.append(text)
        texts.append(text)
    if repeated:
        log.warn(
            message(
                "keys.same_name",
                "Several rows or columns have the same name: {names:quoted}. They were kept apart, and numbered.",
                names=first_few(repeated),
                made_up=tuple(numbered),
            )
        )
    # A table may well have no header, but then none of its columns has a name.
    if unnamed and (name == "rows" or len(unnamed) < len(texts)):
        log.note(
            message(
                "keys.unnamed",
                "Some rows or columns have no name, and were called {names:quoted}.",
                names=first_few(unnamed),
                made_up=tuple(unnamed),
            )
        )
    return [*lines[:-1], Labels.of(last.name, np.arange(len(texts)), texts, last.place)]
