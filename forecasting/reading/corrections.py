"""Carry out a correction on one sheet, and on the others that are like it."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

from forecasting.errors import InputError
from forecasting.reading import limits
from forecasting.reading.cells.number_text import NUMBER
from forecasting.reading.cells.rewriting import pattern_to_split
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.guessing import best_trial
from forecasting.reading.guessing.marks import Mark
from forecasting.reading.guessing.namesakes import with_namesakes
from forecasting.reading.guessing.second_look import with_second_look
from forecasting.reading.guessing.telling import told
from forecasting.reading.layout.fitting import Misfit, fitted, same_shape
from forecasting.reading.log import Log
from forecasting.reading.options import ReadOptions
from forecasting.reading.sheets import OpenSheet
from forecasting.reading.table_layout import SIDES, CellRules, TableLayout
from forecasting.text import message


def correct(own: OpenSheet, others: list[OpenSheet], marks: Sequence[Mark], options: ReadOptions) -> None:
    """Settle a sheet's layout with more told of it, and that of any `others` of its shape."""
    sheet, tables, rules = own.classified(options, Log()), own.trial.tables if own.trial else (), own.rules
    for mark in marks:
        mark.check_within(sheet.cells.codes.shape)
        rules = _rules_told(mark, rules, sheet.cells, tables) or rules
    if rules != own.rules:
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


def _rules_told(mark: Mark, rules: CellRules, cells: Cells, tables: tuple[TableLayout, ...]) -> CellRules | None:
    """New rules, for a cell that is retyped or for values that stand among words or other figures."""
    if any(mark.column in table.at("columns", "private") for table in tables):
        return None
    if mark.text is None:
        index = tuple(slice(own.start, own.stop or None) for own in map(mark.lines, SIDES))
        pattern = pattern_to_split(cells, index) if mark.role == "values" else ""
        return replace(rules, split=(*rules.split, pattern)) if pattern and pattern not in rules.split else None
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
    """The user's layout stays if its rows and columns do. Otherwise the sheet is guessed afresh."""
    before, sheet = opened.classified(options, Log()).cells, replace(opened, rules=rules).classified(options, Log())
    if sheet.cells.grid.texts == before.grid.texts:
        return
    tables = opened.trial.tables if opened.trial and opened.settled else ()
    stays = any(table.is_corrected for table in tables) and sheet.cells.codes.shape == before.codes.shape
    trial = sheet.tried(tables) if stays else with_second_look(best_trial(sheet), sheet)
    opened.rules, opened.trial, opened.settled = rules, trial, True
