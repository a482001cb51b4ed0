"""Open files into sheets, and give each sheet a layout: one that was kept, if that fits, or else a guess."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pyarrow.compute as pc

from forecasting.errors import InputError
from forecasting.progress import stage
from forecasting.reading import limits
from forecasting.reading.cells import classify
from forecasting.reading.cells.patterns import plain_splits
from forecasting.reading.cells.splitting import split
from forecasting.reading.files import Source, open_source
from forecasting.reading.files.grid import READING, Grid, Origin, retyped
from forecasting.reading.guessing import best_trial
from forecasting.reading.guessing.proposals import SOUND, Sheet, warn_of_rival
from forecasting.reading.guessing.score import Trial
from forecasting.reading.guessing.second_look import with_second_look
from forecasting.reading.layout.applying import check_within
from forecasting.reading.layout.fitting import Misfit, anchored, checksum, fitted
from forecasting.reading.log import Log, Place, naming
from forecasting.reading.options import Question, ReadOptions
from forecasting.reading.table_layout import MOST_SPLITS, CellRules, SheetLayout, private_in
from forecasting.reading.values.side_tables import is_asked_for
from forecasting.text import first_few, message, phrase

_MOST_LAYOUTS_TRIED = 5


@dataclass(eq=False)
class OpenSheet:
    """A sheet of a file, and how it has been read so far."""

    grid: Grid
    place: Place
    trial: Trial | None = None
    settled: bool = False
    rules: CellRules = field(default_factory=CellRules)

    @property
    def full_place(self) -> Place:
        """Its place with the file's name, which a refusal always gives."""
        return replace(self.place, file=self.grid.origin.name)

    def classified(self, options: ReadOptions, log: Log) -> Sheet:
        """Its cells, as its rules have them."""
        grid, rules = self.grid, self.rules
        own = options.model_copy(update={"buddhist_years": options.buddhist_years or rules.buddhist_years})
        with naming(self.full_place):
            # A text may be retyped before it is split, or as one of the pieces.
            grid = retyped(grid, dict(rules.retyped))
            for rule in rules.split:
                grid = retyped(split(classify(grid, own, Log()), rule)[0], dict(rules.retyped))
            if grid.texts is not self.grid.texts and rules.split:
                log.note(message("cells.split", "Cells that hold several things were split into rows or columns."))
            for old, new in rules.retyped:
                log.note(message("cells.retyped", "{old:quoted} is read as {new:quoted}.", old=old, new=new))
            return Sheet(classify(grid, own, log), options, log)

    def kept(self, trial: Trial) -> SheetLayout:
        """Its layout in the form that can be kept for later files."""
        found = anchored(trial.frames if trial.drafts or self.settled else ())
        return SheetLayout(found, self.grid.origin.name, self.grid.name, self.rules, self.settled, checksum(self.grid))


def open_sheets(sources: Sequence[Source | str | Path], options: ReadOptions, log: Log) -> list[OpenSheet]:
    sheets, cells = list[OpenSheet](), 0
    files = _loaded(sources)
    for position, file in enumerate(files):
        place = Place(file.name if len(files) > 1 else "")
        with naming(Place(file.name)), stage(position, 3 * len(files), READING):
            grids = open_source(file, options, log.at(place))
            cells += sum(grid.codes.size for grid in grids)
            limits.check_cells(cells, 1)
            limits.check_tables(len(sheets) + len(grids))
            if not options.sheets and all(grid.hidden and not is_asked_for(grid.name, options) for grid in grids):
                raise InputError(message("reading.no_sheets", "The workbook has no sheets with cells. Check the file."))
        origin = Origin(position, file.name, tuple(grid.name for grid in grids))
        for grid in grids:
            sheets.append(OpenSheet(replace(grid, origin=origin), replace(place, sheet=grid.name * (len(grids) > 1))))
    return sheets


def _loaded(sources: Sequence[Source | str | Path]) -> list[Source]:
    if not 0 < len(sources) <= limits.FILES:
        raise InputError(
            message(
                "reading.number_of_files",
                "{count} files were given. Give from 1 to {limit}.",
                count=len(sources),
                limit=limits.FILES,
            )
        )
    files: list[Source] = []
    for source in sources:
        files.append(source if isinstance(source, Source) else Source.from_path(source))
        limits.check_bytes(len(files[-1].content), limits.FILE_BYTES, files[-1].name)
        limits.check_total_bytes(sum(len(file.content) for file in files))
    return files


def chosen(sheets: list[OpenSheet], options: ReadOptions, log: Log) -> list[OpenSheet]:
    names = {sheet.grid.name.strip().casefold(): sheet.grid.name for sheet in sheets if sheet.grid.name}
    for option in ("sheets", "add_sheets"):
        for name in getattr(options, option):
            if not names:
                raise Question(
                    message(
                        "reading.not_a_workbook",
                        "There is no sheet named {name:quoted}. Only workbooks have sheets.",
                        name=name,
                    ),
                    option,
                )
            if name.strip().casefold() not in names:
                raise Question(
                    message(
                        "reading.unknown_sheet",
                        "There is no sheet named {name:quoted}. Choose among {names:quoted}.",
                        name=name,
                        names=first_few(names.values(), 10),
                    ),
                    option,
                    {name: name for name in names.values()},
                )
    if options.sheets:
        wanted = {name.strip().casefold() for name in (*options.sheets, *options.add_sheets)}
        return [sheet for sheet in sheets if not sheet.grid.name or sheet.grid.name.strip().casefold() in wanted]
    hidden = [sheet for sheet in sheets if sheet.grid.hidden and not is_asked_for(sheet.grid.name, options)]
    for sheet in hidden:
        log.at(sheet.place).note(message("reading.hidden_sheet", "A hidden sheet is left out unless it is chosen."))
        log.offer("add_sheets", sheet.grid.name)
    return [sheet for sheet in sheets if sheet not in hidden]


def kept_layouts(sheet: OpenSheet, options: ReadOptions) -> tuple[list[SheetLayout], bool]:
    """Those that may be a sheet's, the likeliest first, and whether they were made for it or for its like."""
    # These options say what the table is, and so overrule a layout that says otherwise.
    kept = [
        layout
        for layout in (options.layout.sheets[::-1] if options.layout and not options.header else ())
        if not options.records
        or all(bool(table.records) == (options.records != "no") for table in layout.tables)
        or (layout.settled and options.records != "no")
    ]
    named = [one for one in kept if one.sheet == sheet.grid.name]
    if not named and len(sheet.grid.origin.sheets) == 1:
        named = [one for one in kept if one.tables] * (len({one.sheet for one in kept if one.tables}) == 1)
    if not named:
        return [one for one in kept if one.settled and one.tables][:_MOST_LAYOUTS_TRIED], False
    own = checksum(sheet.grid)
    named.sort(
        key=lambda one: (
            one.checksum != own,
            one.file != sheet.grid.origin.name,
            not one.is_for(sheet.grid.origin.name),
            not one.settled,
        )
    )
    return named[: 1 if named[0].checksum == own else _MOST_LAYOUTS_TRIED], True


def laid_out(opened: OpenSheet, sheet: Sheet, kept: list[SheetLayout], *, its_own: bool) -> Trial:
    """A layout that the user settled is never given up for a guess. An earlier guess is, for a better one."""
    misfit, guess = None, None
    for layout in (layout for layout in kept if layout.cells.split == opened.rules.split):
        if not layout.tables and not layout.settled:
            return _guessed(opened, sheet)
        log, tables = sheet.log.copy(), layout.tables
        try:
            if layout.checksum not in (0, checksum(opened.grid)):
                tables = fitted(tables, sheet.cells, log, strictly=not its_own)
            check_within(tables, sheet.cells)
        except Misfit as cause:
            misfit = misfit or cause
            continue
        log.note(message("layout.kept", "It was read by the layout that was given or kept."))
        trial = sheet.tried(tables if layout.settled else [sheet.without_derived(table) for table in tables], log)
        if layout.settled and (its_own or trial.fault < SOUND):
            opened.settled = True
            return trial
        if not layout.settled:
            # An earlier guess keeps the series' names steady, but knows nothing of what is new in this file.
            guess = _guessed(opened, sheet)
            if trial.drafts and (not guess.drafts or (trial.fault <= guess.fault and _places(trial) == _places(guess))):
                return trial
            if trial.drafts and _places(trial) == _places(guess):
                return guess
            misfit = Misfit(phrase("Its header, periods or values are in other places."))
            break
    trial = guess or _guessed(opened, sheet)
    if misfit and its_own and kept[0].settled:
        return replace(trial, drafts=[], refusal=misfit)
    if misfit and its_own:
        template = "It is laid out otherwise than the earlier file, so it was read afresh. {change} Check the result."
        trial.log.warn(message("layout.changed", template, change=misfit.change))
    return trial


def _places(trial: Trial) -> list[object]:
    """What two readings must agree on to be the same but for their names."""
    forecasts = [line.marks_forecasts for one in trial.drafts for line in (*one.row_keys, *one.column_keys)]
    cells = [(one.frame.header, *map(np.ndarray.tobytes, (one.rows, one.columns, one.counts))) for one in trial.drafts]
    return [any(forecasts), cells]


def _guessed(opened: OpenSheet, sheet: Sheet) -> Trial:
    """The best proposal, unless it reads much better with the cells split, or with Buddhist years."""
    trial = best_trial(sheet)
    is_list = any(table.records for table in trial.tables)
    if not is_list and not opened.rules.split and (splits := plain_splits(sheet.cells, private_in(trial.tables))):
        rules = replace(opened.rules, split=splits[:MOST_SPLITS])
        other = replace(opened, rules=rules).classified(sheet.options, Log(opened.place))
        rival = with_second_look(best_trial(other), other)
        if rival.fault < SOUND and rival.numbers > trial.numbers:
            opened.rules = rules
            return rival
    if (
        trial.fault >= SOUND
        and not sheet.cells.calendar.buddhist
        and pc.any(pc.match_substring_regex(opened.grid.texts, r"^25[2-8]\d")).as_py()
    ):
        rules = replace(opened.rules, buddhist_years=True)
        rival = best_trial(replace(opened, rules=rules).classified(sheet.options, Log(opened.place)))
        if rival.fault < min(trial.fault - SOUND, SOUND):
            opened.rules = rules
            warn_of_rival(phrase("Years were read as Buddhist ones."), rival.log)
            return rival
    return with_second_look(trial, sheet)
