"""Propose layouts for a sheet, the likeliest first, and keep the one that scores best."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from forecasting.reading import vocabulary
from forecasting.reading.cells.number_text import TEXT
from forecasting.reading.cells.period_text import DATES, MONTH, NONE, period_within
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import Integers, count_in_rows
from forecasting.reading.guessing.areas import Area, Block
from forecasting.reading.guessing.cutting import blocks_in, find_blocks
from forecasting.reading.guessing.flags import pinned, with_flags
from forecasting.reading.guessing.named_periods import is_bulletin, sheet_is_dated
from forecasting.reading.guessing.pairs import holds_periods, paired_names
from forecasting.reading.guessing.pruning import pruned
from forecasting.reading.guessing.records import find_records
from forecasting.reading.guessing.roles import first_table
from forecasting.reading.guessing.score import Trial
from forecasting.reading.layout.applying import report_unused, surroundings_of
from forecasting.reading.layout.draft import Draft
from forecasting.reading.layout.frame import Frame
from forecasting.reading.layout.surroundings import is_aside
from forecasting.reading.log import Log
from forecasting.reading.options import ReadOptions
from forecasting.reading.table_layout import TIME, Role, TableLayout
from forecasting.text import Message, message, phrase

SOUND = 0.3
"""A layout with less fault than this stands, and a rival must have this much less to take another's place."""
_COARSER, _ABOUT, _FEWEST_VALUES = 0.5, 0.05, 6
_CELLS_FOR_RIVALS = 5_000_000
_MOST_COLUMNS_TRIED, _SAMPLE_ROWS, _MOST = 3, 1000, 0.75

Proposal = tuple[TableLayout, list[int]]
"""A table before it is pruned, and its columns that hold periods."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """A sheet's cells, and what else a guess goes by."""

    cells: Cells
    options: ReadOptions
    log: Log
    """What was found in classifying its cells."""

    def tried(self, tables: Sequence[TableLayout], log: Log | None = None) -> Trial:
        edited = [with_flags(table, self.cells, self.options) for table in tables]
        return Trial.of(edited, self.cells, self.options, log or self.log)

    def pruned(self, proposal: Proposal, log: Log) -> TableLayout:
        frame = Frame.of(self.cells, pinned(proposal[0], self.cells, self.options))
        around = surroundings_of(frame, frame.table.at("rows", "title"))
        role: Role = "periods" if (pairs := paired_names(frame)) and holds_periods(frame, pairs) else "names"
        if pairs:
            frame = Frame.of(self.cells, frame.table.with_role("columns", pairs, "nothing"))
        table = pruned(frame, proposal[1], around.titles, self.options, log)
        return replace(table.with_role("columns", pairs, role, leads=True), numbered_sheet=sheet_is_dated(around))

    def best_of(self, tables: Sequence[TableLayout]) -> TableLayout:
        """The first of those that read about best. Months as names leave no gaps, so longer periods are a fault."""
        trials = [self.tried([table]) for table in tables]
        finest = min(max(trial.fineness for trial in trials), MONTH)
        faults = [trial.fault + _COARSER * (trial.fineness < finest) for trial in trials]
        return next(table for table, fault in zip(tables, faults, strict=True) if fault <= min(faults) + _ABOUT)

    def without_derived(self, table: TableLayout) -> TableLayout:
        """A kept guess, with any growth rates or the like that are new in this sheet left out too."""
        return replace(table, without=self.pruned((table, []), Log()).without)


def best_trial(sheet: Sheet) -> Trial:
    cells = sheet.cells
    records = find_records(cells, sheet.options)
    if records and sheet.options.records != "no":
        return sheet.tried([records])
    private = records.at("columns", "private").tolist() if records else []
    proposals, unread = _proposed(find_blocks(cells, sheet.options), cells, private)
    first = best = _trial(sheet, proposals, unread)
    largest = max(first.drafts, key=lambda draft: draft.size, default=None)
    if not largest or first.fault < SOUND or largest.frame.table not in first.tables:
        return first
    place = first.tables.index(largest.frame.table)

    def rivals() -> Iterator[tuple[Trial, Message]]:
        for table, change in _rivals(proposals[place], largest):
            yield (
                _trial(sheet, [*proposals[:place], (table, proposals[place][1]), *proposals[place + 1 :]], unread),
                change,
            )
        if any(draft.frame.time_rows for draft in first.drafts):
            down = _proposed(find_blocks(cells, sheet.options, down_first=True), cells, private)
            yield _trial(sheet, *down), phrase("Periods were looked for down the columns first.")

    for trial, change in itertools.islice(rivals(), _CELLS_FOR_RIVALS // cells.codes.size):
        if trial.fault < min(best.fault, first.fault - SOUND):
            best = trial
            warn_of_rival(change, best.log)
    return best


def tables_in(sheet: Sheet, area: Area) -> list[TableLayout]:
    """The first proposal for a part of a sheet."""
    proposals, _ = _proposed(blocks_in(sheet.cells, area), sheet.cells, [])
    return [sheet.pruned(proposal, Log()) for proposal in proposals]


def _proposed(blocks: list[Block], cells: Cells, private: list[int]) -> tuple[list[Proposal], list[Block]]:
    """Also the blocks that are left unread."""
    timed = [block for block in blocks if block.timed] or blocks
    proposals = _with_corners_as_titles([first_table(cells, block) for block in timed], timed, cells)
    proposals = _with_captions_below(proposals, timed, cells)
    proposals = [(table.with_role("columns", private, "private"), spare) for table, spare in proposals]
    return proposals, [block for block in blocks if block not in timed]


def warn_of_rival(change: Message, log: Log) -> None:
    template = "A first reading seemed wrong, so the file was read again. {change} Check the result."
    log.warn(message("reading.read_again", template, change=change))


def _trial(sheet: Sheet, proposals: list[Proposal], unread: list[Block]) -> Trial:
    log = sheet.log.copy()
    tables = [sheet.pruned(proposal, log) for proposal in proposals]
    for block in unread:
        report_unused(sheet.cells, block.body, block.columns, None, log)
    for table in tables:
        if (rows := _values_among_titles(table, sheet.cells)).size:
            report_unused(sheet.cells, range(rows[0], rows[-1] + 1), table.extent("columns"), None, log)
    trial = sheet.tried(tables, log)
    bulletins = {draft.frame.table for draft in trial.drafts if is_bulletin(draft)}
    if not bulletins:
        return trial
    return sheet.tried([replace(table, named_period=table in bulletins) for table in trial.tables], log)


def _values_among_titles(table: TableLayout, cells: Cells) -> Integers:
    """Rows above the header that have a value in most of the table's columns, and do not just count them."""
    rows, columns = table.at("rows", "title"), table.at("columns", "values")
    if len(columns) < _FEWEST_VALUES or not table.at("rows", *TIME).size:
        return rows[:0]
    rows = rows[cells.values_in(np.ix_(rows, columns)).mean(axis=1) > _MOST]
    return rows[(np.abs(np.diff(cells.plain_values(cells.codes[np.ix_(rows, columns)]))) > 1).any(axis=1)]


def _with_corners_as_titles(proposals: list[Proposal], blocks: list[Block], cells: Cells) -> list[Proposal]:
    """Tables that list the same names or periods under different corner cells are named by those."""
    corners, listed = [], []
    for block in blocks if len(blocks) > 1 else ():
        column = block.columns.start
        row = next((row for row in block.header if cells.kinds[row, column] == TEXT), None)
        if row is None or vocabulary.title_terms(cells.text(row, column)) <= vocabulary.TIME_TITLES:
            return proposals
        corners.append((row, column))
        listed.append(set(cells.codes[block.body.start : block.body.stop, column].tolist()) - {0})
    titles = {frozenset(vocabulary.title_terms(cells.text(*corner))) for corner in corners}
    if len(titles) < 2 or not any(2 * len(one & other) >= len(one) for one, other in itertools.pairwise(listed)):
        return proposals
    return [
        (replace(table, titles=((row + 1, column + 1),)), spare)
        for (table, spare), (row, column) in zip(proposals, corners, strict=True)
    ]


def _with_captions_below(proposals: list[Proposal], blocks: list[Block], cells: Cells) -> list[Proposal]:
    """Where no table has a title, and each has a line of its own straight under it, those are their titles."""
    rows = [block.body.stop for block in blocks]
    if len(set(rows)) < max(len(blocks), 2) or max(rows) >= len(cells.codes):
        return proposals
    lone = np.flatnonzero(count_in_rows(cells.kinds[: rows[-1] + 1]) == 1).tolist()
    captions = [(row, int(cells.kinds[row].argmax())) for row in rows]
    if lone != rows or any(cells.kinds[row + 1 : row + 2].any() for row in rows):
        return proposals
    # Under tables that their headers tell apart, or with a date in it, such a line is a footnote.
    headers = {tuple(cells.row_text(row, block.columns) for row in block.header) for block in blocks}
    texts = [cells.text(*cell) for cell in captions]
    if len(headers) > 1 or any(
        is_aside(text) or period_within(text, cells.calendar)[0].form in DATES for text in texts
    ):
        return proposals
    untitled = (table.with_role("rows", table.at("rows", "title"), "nothing") for table, _ in proposals)
    return [
        (replace(table, titles=((row + 1, column + 1),)), spare)
        for table, (_, spare), (row, column) in zip(untitled, proposals, captions, strict=True)
    ]


def _rivals(proposal: Proposal, draft: Draft) -> Iterator[tuple[TableLayout, Message]]:
    """Layouts that differ from a proposal in one role, each with a sentence on how."""
    table, frame = proposal[0], draft.frame
    cells, names = frame.cells, list(dict.fromkeys(line.place for line in draft.row_keys if line.place >= 0))
    # A table's only names are never the fault.
    for column in names[-_MOST_COLUMNS_TRIED:] if len(names) > 1 else ():
        if not table.band_at("columns", column).told:
            change = phrase("The names in {column} were left out.", column=frame.name(column))
            yield table.with_role("columns", [column], "nothing"), change

    dated = (cells.forms[draft.rows[:_SAMPLE_ROWS], frame.span.start : frame.span.stop] != NONE).mean(axis=0) > _MOST
    others = np.setdiff1d(frame.span.start + np.flatnonzero(dated), frame.time_columns)
    for column in others[:_MOST_COLUMNS_TRIED].tolist() if not frame.having("columns", "periods") else ():
        rival = table.with_role("columns", frame.time_columns, "names", carried=True)
        change = phrase("Periods were taken from {column}.", column=frame.name(column))
        yield rival.with_role("columns", [column], "periods"), change

    first, stop = (frame.header[0], frame.header[-1] + 1) if frame.header else (0, 0)
    taller = [range(first - more, first) for more in (1, 2, 3) if first - more >= table.extent("rows").start]
    for rows in [*taller, range(stop, stop + 1)] if frame.header else ():
        if not cells.values_in(slice(rows.start, rows.stop)).any() and np.count_nonzero(cells.kinds[rows.start]) > 1:
            template = "The header was taken to be rows {first} to {last}."
            change = phrase(template, first=min(rows.start, first) + 1, last=max(rows.stop, stop))
            yield table.with_role("rows", rows, "names", carried=True), change
