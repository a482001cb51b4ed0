"""The reader's entry point: files in, and a dataset out with an account of what was done."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from forecasting.errors import InputError
from forecasting.progress import report, stage
from forecasting.reading import limits
from forecasting.reading.checks import check
from forecasting.reading.corrections import correct
from forecasting.reading.files import Source
from forecasting.reading.files.grid import READING
from forecasting.reading.guessing.marks import Mark
from forecasting.reading.guessing.named_periods import differ_only_in_month
from forecasting.reading.guessing.proposals import warn_of_rival
from forecasting.reading.guessing.score import Trial
from forecasting.reading.joining import with_final_names
from forecasting.reading.layout.draft import Draft
from forecasting.reading.log import Log, SetAside, naming, place_of
from forecasting.reading.misreading import find_traces
from forecasting.reading.options import COLUMN_OPTIONS, FREQUENCY_ADJECTIVES, ReadOptions
from forecasting.reading.previews import Preview, preview_of
from forecasting.reading.sheets import OpenSheet, chosen, kept_layouts, laid_out, open_sheets
from forecasting.reading.table_layout import CellRules, Layout
from forecasting.reading.values import build_dataset
from forecasting.reading.values.side_tables import Doubt, is_asked_for, is_contents, is_side_sheet, report_side_sheet
from forecasting.reading.values.stretches import warn_of_unnamed_turn
from forecasting.series import Dataset
from forecasting.text import message, phrase


@dataclass(frozen=True, eq=False)
class Reading:
    """`notes` give each decision and repair, and `warnings` what should be checked. Each is a coded message."""

    dataset: Dataset
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    previews: tuple[Preview, ...] = ()
    set_aside: tuple[SetAside, ...] = ()
    """What was not read, but can be."""
    layout: Layout = field(default_factory=Layout)
    """How the files were read. Give it as an option to read later ones in the same way."""


def read(*sources: Source | str | Path, options: ReadOptions | None = None) -> Reading:
    """Read one or more files, and join their tables by series.

    Raises `InputError` for a file that cannot be read, and its subclass `Question` for one that an option would settle.
    """
    options, log = options or ReadOptions(), Log()
    sheets = open_sheets(sources, options, log)
    dataset, used = _dataset(sheets, options, log)
    if any(table.at("columns", "private").size for sheet in sheets if sheet.trial for table in sheet.trial.tables):
        # A word with an accent may well be a guest's name.
        template = "The file does not name its encoding, and was read as {encoding}."
        log.reword("file.encoding_guessed", lambda one: message(one.code, template, encoding=one.values["encoding"]))
    traces = find_traces(dataset, used, options, log)
    log.note(
        message(
            "reading.done",
            "Read {count} {frequency} series, from {first} to {last}.",
            count=len(dataset),
            frequency=FREQUENCY_ADJECTIVES[dataset.frequency],
            first=dataset.start,
            last=dataset.periods[-1],
        )
    )
    warnings = (*(trace.warning for trace in traces[:1]), *with_final_names(log.warnings(), dataset), *check(dataset))
    notes, previews = with_final_names(log.notes(), dataset), _previews(sheets, used, None)
    return Reading(dataset, notes, warnings, previews, log.set_aside(), _layout(sheets))


def preview(*sources: Source | str | Path, options: ReadOptions | None = None) -> tuple[Preview, ...]:
    """The sheets as they are, for files that could be opened but perhaps not understood."""
    return _previews(*_attempt(sources, options or ReadOptions()))


def corrected(
    marks: Mark | Sequence[Mark], *sources: Source | str | Path, options: ReadOptions | None = None
) -> ReadOptions:
    """Options that read the same files with more told of one sheet. The layout takes in any on columns."""
    options, marks = options or ReadOptions(), [marks] if isinstance(marks, Mark) else marks
    sheets, mark = _attempt(sources, options)[0], marks[0]
    plain = options.model_copy(update=dict.fromkeys(COLUMN_OPTIONS, ()) | {"header": None, "records": None})
    own = sheets[min(max(mark.sheet, 0), len(sheets) - 1)]
    correct(own, [other for other in sheets if other is not own and mark.everywhere], marks, plain)
    for other in (other for other in sheets if other.trial and other.trial.drafts):
        other.settled |= plain != options
    unread = own.grid.hidden or options.sheets or (mark.role == "values" and len(own.grid.origin.sheets) > 1)
    added = (own.grid.name,) if unread and own.grid.name and own.grid.name not in options.add_sheets else ()
    return plain.model_copy(update={"layout": _layout(sheets).settled, "add_sheets": (*options.add_sheets, *added)})


def _attempt(
    sources: Sequence[Source | str | Path], options: ReadOptions
) -> tuple[list[OpenSheet], list[Draft], InputError | None]:
    sheets = open_sheets(sources, options, Log())
    try:
        return sheets, _dataset(sheets, options, Log())[1], None
    except limits.OverLimit:
        raise
    except InputError as refusal:
        return sheets, [], refusal


def _previews(sheets: list[OpenSheet], used: list[Draft], refusal: InputError | None) -> tuple[Preview, ...]:
    about, frames = place_of(refusal), {draft.frame for draft in used}
    return tuple(
        preview_of(
            sheet.trial.cells.grid if sheet.trial else sheet.grid,
            sheet.trial,
            [draft for draft in sheet.trial.drafts if draft.frame in frames] if sheet.trial else [],
            refusal if len(sheets) == 1 or about == sheet.full_place else None,
        )
        for sheet in sheets
    )


def _layout(sheets: list[OpenSheet]) -> Layout:
    return Layout(tuple(sheet.kept(sheet.trial) for sheet in sheets if sheet.trial))


def _dataset(sheets: list[OpenSheet], options: ReadOptions, log: Log) -> tuple[Dataset, list[Draft]]:
    sheets = chosen(sheets, options, log)
    files = [list(own) for _, own in itertools.groupby(sheets, lambda sheet: sheet.grid.origin)]
    # Opening the files was the first third of the work.
    for position, own in enumerate(files):
        with stage(len(files) + position, 3 * len(files), READING):
            _lay_out(own, options, log)
    _date_by_names(sheets, options, log)
    drafts, doubts = list[Draft](), list[Doubt]()
    for sheet, trial in ((sheet, sheet.trial) for sheet in sheets if sheet.trial):
        if trial.refusal:
            numbers = 0 if is_side_sheet(trial.cells) else int(trial.cells.values_in(...).sum())
            doubts.append(Doubt(trial.cells, sheet.place, trial.refusal, numbers, sheet.settled))
        else:
            drafts += trial.drafts
            log.absorb(trial.log)
    with stage(2, 3, READING):
        dataset, used = build_dataset(drafts, doubts, options, log)
    warn_of_unnamed_turn(used, log)
    return dataset, used


def _lay_out(sheets: list[OpenSheet], options: ReadOptions, log: Log) -> None:
    """Give each of a file's sheets its trial, but for one that lists the others."""
    contents: list[OpenSheet] = []
    for place, opened in enumerate(sheets):
        report(place / len(sheets), READING)
        kept, its_own = kept_layouts(opened, options)
        opened.rules = kept[0].cells if kept else CellRules()
        sheet = opened.classified(options, Log(opened.place))
        asked_for = options.sheets or is_asked_for(opened.grid.name, options) or (its_own and kept[0].settled)
        others = [name for name in opened.grid.origin.sheets if name != opened.grid.name]
        if not asked_for and len(contents) < len(sheets) - 1 and is_contents(sheet.cells, others):
            contents.append(opened)
            report_side_sheet(log.at(opened.place))
            continue
        with naming(opened.full_place):
            opened.trial = laid_out(opened, sheet, kept, its_own=its_own)


def _date_by_names(sheets: list[OpenSheet], options: ReadOptions, log: Log) -> None:
    """Only several tables can show that each is about the month in its name."""
    trials = {sheet: sheet.trial for sheet in sheets if sheet.trial}
    if dated := {
        draft.frame.table for draft in differ_only_in_month([d for one in trials.values() for d in one.drafts])
    }:
        warn_of_rival(phrase("Each table was taken to be about the month or quarter in its name."), log)
        for sheet, trial in trials.items():
            tables = [replace(table, named_period=table.named_period or table in dated) for table in trial.tables]
            sheet.trial = Trial.of(tables, trial.cells, options, trial.before)
