"""Carry out a correction on one sheet, and on the others that are like it."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from forecasting.errors import InputError
from forecasting.reading import limits
from forecasting.reading.cells.number_text import NUMBER
from forecasting.reading.cells.patterns import told_split
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.cells.splitting import split
from forecasting.reading.files.grid import Integers
from forecasting.reading.guessing import best_trial
from forecasting.reading.guessing.marks import Mark
from forecasting.reading.guessing.namesakes import with_namesakes
from forecasting.reading.guessing.second_look import with_second_look
from forecasting.reading.guessing.telling import told
from forecasting.reading.layout.fitting import Misfit, fitted, same_shape
from forecasting.reading.log import Log
from forecasting.reading.options import ReadOptions
from forecasting.reading.sheets import OpenSheet
from forecasting.reading.table_layout import MOST_SPLITS, SIDES, CellRules, TableLayout, private_in
from forecasting.text import message


def correct(own: OpenSheet, others: list[OpenSheet], marks: Sequence[Mark], options: ReadOptions) -> None:
    """Settle a sheet's layout with more told of it, and that of any `others` of its shape."""
    sheet, tables = own.classified(options, Log()), own.trial.tables if own.trial else ()
    for mark in marks:
        mark.check_within(sheet.cells.codes.shape)
    if (rules := _rules_told(marks[0], own.rules, sheet.cells, tables)) != own.rules:
        for one in (own, *[other for other in others if other.rules == own.rules]):
            _rewrite(one, rules, options)
        return
    # Names that are kept are kept together, or each would leave out the others.
    if marks[0].namesakes and (alike := with_namesakes(tables, marks, sheet.cells)):
        tables, marks = alike, []
    for mark in marks:
        tables = told(tables, mark, sheet)
    own.trial, own.settled = sheet.tried(tables), True
    model = own.kept(own.trial)
    for other in others:
        if (
            other.trial
            and other.rules.split == own.rules.split
            and same_shape(model.tables, sheet.cells, other.trial.cells)
        ):
            with contextlib.suppress(Misfit):
                found = fitted(model.tables, other.trial.cells, Log())
                other.trial, other.settled = other.classified(options, Log()).tried(found), True


def _rules_told(mark: Mark, rules: CellRules, cells: Cells, tables: tuple[TableLayout, ...]) -> CellRules:
    """They change for a cell that is retyped, and for values that stand among words or other figures."""
    if mark.column in (private := private_in(tables)):
        return rules
    if mark.text is None:
        splits = mark.role == "values" and not mark.namesakes and len(rules.split) < MOST_SPLITS
        rule = told_split(cells, mark.lines("rows"), mark.lines("columns"), private) if splits else None
        return replace(rules, split=(*rules.split, rule)) if rule else rules
    cell = mark.lines("rows").start, mark.lines("columns").start
    old, new = cells.grid.texts[cells.grid.codes[cell]].as_py().strip(), mark.text.strip()
    is_value = any(
        cell[0] in table.at("rows", "values") and cell[1] in table.at("columns", "values") for table in tables
    )
    if not (old and new) or max(len(old), len(new)) > limits.LONGEST_TEXT or (is_value and cells.kinds[cell] == NUMBER):
        template = "Only a label can be retyped, and not left empty. Change a value under Correct and trim."
        raise InputError(message("layout.cannot_retype", template))
    retyped = {old: new} | {text: new if meant == old else meant for text, meant in rules.retyped}
    return replace(rules, retyped=tuple((text, meant) for text, meant in retyped.items() if text != meant))


def _rewrite(opened: OpenSheet, rules: CellRules, options: ReadOptions) -> None:
    """A list of records, or a layout that was corrected, moves with its cells. Any other is guessed afresh."""
    before, sheet = opened.classified(options, Log()).cells, replace(opened, rules=rules).classified(options, Log())
    if sheet.cells.grid.texts == before.grid.texts:
        return
    tables = opened.trial.tables if opened.trial else ()
    if not any(table.records or (opened.settled and table.is_corrected) for table in tables):
        opened.trial = with_second_look(best_trial(sheet), sheet)
    elif rules.split == opened.rules.split:
        opened.trial = sheet.tried(tables)
    else:
        _, tops, lefts = split(before, rules.split[-1])
        opened.trial = sheet.tried([_spread(table, tops, lefts, before, sheet.cells) for table in tables])
    opened.rules, opened.settled = rules, True


def _spread(table: TableLayout, tops: Integers, lefts: Integers, before: Cells, cells: Cells) -> TableLayout:
    """A table on its sheet once that is split. The figures that have come out of their cells are values."""
    rows, columns = (
        tuple(band.over(int(edges[band.first - 1]) + 1, int(edges[band.last])) for band in table.bands(side))
        for side, edges in zip(SIDES, (tops, lefts), strict=True)
    )
    titles, blanks = (
        tuple((int(tops[row - 1]) + 1, int(lefts[column - 1]) + 1) for row, column in own)
        for own in (table.titles, table.blanks)
    )
    table = replace(table, rows=rows, columns=columns, titles=titles, blanks=blanks)
    had, have = ((2 * one.values_in(...).sum(axis=0) > np.count_nonzero(one.kinds, axis=0)) for one in (before, cells))
    new = np.intersect1d(np.flatnonzero(have & ~np.repeat(had, np.diff(lefts))), table.extent("columns"))
    return replace(table.with_role("columns", new, "values", told=True), records=table.records and "apart")
