"""Read a draft's cells as numbers, and name its series."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from forecasting.reading import limits, vocabulary
from forecasting.reading.cells.number_text import MISSING, NUMBER, TEXT
from forecasting.reading.cells.period_text import NONE
from forecasting.reading.files.grid import Integers, column_letter, firsts
from forecasting.reading.layout import labels
from forecasting.reading.layout.ambiguous_dates import days_as_months
from forecasting.reading.layout.draft import Draft, NoValues
from forecasting.reading.layout.labels import UNNAMED, Labels
from forecasting.reading.layout.surroundings import is_aside, without_years
from forecasting.reading.log import Log
from forecasting.reading.options import DecimalMark, ReadOptions
from forecasting.reading.values.decimal_mark import Evidence, settle, with_thousands_restored
from forecasting.reading.values.frequencies import regular
from forecasting.reading.values.observations import About, Observations
from forecasting.reading.values.records import added_up
from forecasting.reading.values.stretches import Timing
from forecasting.reading.values.units import measures_of, with_declared_kinds
from forecasting.series import Dataset, Flags, Floats
from forecasting.text import Message, first_few, message, phrase, plural, sentences
from forecasting.text.names import joined_name

NO_LABEL = "(no label)"
_EXAMPLES = 20
_BROKEN_FORMULA = re.compile(r"#(?!N/A|DIV)\S+[!?]")


@dataclass(frozen=True, eq=False)
class Table:
    """One table's series. Some may have no values, which another table may yet supply."""

    dataset: Dataset
    draft: Draft
    timing: Timing
    unnamed: bool
    others: tuple[Draft, ...] = ()
    """Those whose days it took in."""

    def described(self, text: str) -> str:
        """A text about it without its period, which says nothing of what it measures."""
        return self.draft.surroundings.without_periods(text, parts=self.timing.monthly or bool(self.draft.named_part))

    @cached_property
    def titles(self) -> tuple[str, ...]:
        return tuple(filter(None, map(self.described, self.draft.surroundings.titles)))

    @cached_property
    def fields(self) -> dict[str, str]:
        fields = {
            name: self.described(value) for name, value in self.draft.surroundings.fields.items() if not is_aside(name)
        }
        return {name: value for name, value in fields.items() if value}

    @cached_property
    def texts(self) -> tuple[str, ...]:
        """Whatever speaks of the table as a whole."""
        around = self.draft.surroundings
        described = {self.described(f"{name} {value}") for name, value in around.fields.items()}
        titles = (title for title in self.titles if title not in described and not is_aside(title))
        return tuple(dict.fromkeys((*self.fields.values(), *titles, self.described(around.sheet))))


@dataclass(frozen=True, eq=False)
class Observed:
    """A table's values on the periods that it gives them."""

    found: Observations
    keys: tuple[tuple[str, ...], ...]
    table: Callable[[Observations], Table]
    """Makes the table of these values, or of more for the same series."""


def read_values(
    draft: Draft, timing: Timing, evidence: Evidence, elsewhere: DecimalMark | None, options: ReadOptions, log: Log
) -> Table | Observed:
    """Records are added up at once. Other values may first be put together with those of other tables."""
    cells = draft.frame.cells
    key_names, keys, series = _series(draft)
    names = [joined_name(key) for key in keys]
    if nameless := tuple(name for name, key in zip(names, keys, strict=True) if NO_LABEL in key):
        log.warn(
            message(
                "values.no_label",
                "Some values have no label, and were put in a series named {name:quoted}.",
                name=NO_LABEL,
                series=nameless,
            )
        )
    if draft.frame.table.records and not draft.frame.value_columns:
        sums, start = added_up(draft, np.ones(series.shape), series, timing.latest, options, log)
        return Table(Dataset(sums, start, key_names, keys), draft, timing, False)
    mark = options.decimal or _decimal_mark(draft, evidence, series, elsewhere, log)
    values = cells.numbers.values(evidence.codes, mark)
    if not options.decimal:
        values = with_thousands_restored(evidence, values, series, log)
    _report_cells(
        draft, evidence, values, mark, lambda marked: tuple(names[row] for row in np.unique(series[marked])), log
    )
    if (bracketed := cells.numbers.trait("bracketed", evidence.codes)).any():
        # Brackets round every figure of an unlabelled row only set it off from the row above.
        unlabelled = np.isin(draft.rows, draft.frame.rows[draft.frame.unlabelled]) & bool(draft.row_keys)
        values[bracketed & (unlabelled & (bracketed | np.isnan(values)).all(axis=1))[:, None]] *= -1
    values[_merged_over_periods(draft, values, log)] = np.nan
    present = ~np.isnan(values) & (draft.forms != NONE)
    if not present.any():
        none = message("values.none", "The table has periods but no values. Check the file, or name the value column.")
        raise NoValues(sentences(none, *log.findings("values.unreadable")))
    signed = cells.numbers.trait("percent", evidence.codes)
    in_percent = np.bincount(series[signed], minlength=len(keys)) > 0
    if (formatted := signed & cells.numbers.stored[evidence.codes]).any():
        # A cell that was added without its neighbours' format still holds a fraction, as they do.
        bare = np.isin(series, series[formatted]) & ~signed & (np.abs(values) <= 1)
        values[bare] = np.round(100 * values[bare], 12)
    measures = measures_of(draft, key_names, keys, series, in_percent)
    if timing.running:
        measures = tuple(measure.changed(kind="cumulative") for measure in measures)
        template = "Each value is the total of its year so far. Forecasts use each period's own amount."
        log.note(message("values.year_so_far", template))
    forms, counts = (np.broadcast_to(array, values.shape)[present] for array in (draft.forms, draft.counts))
    time_titles = vocabulary.folded(" ".join(map(draft.frame.title, draft.frame.time_columns)))
    about = About(names, measures, bool(vocabulary.WEEK_ENDING.search(time_titles)), timing.monthly)

    def table(block: Floats, start: pd.Period) -> Table:
        unnamed = not draft.row_keys and not draft.column_keys and not _column_title(draft)
        dataset = with_declared_kinds(Dataset(block, start, key_names, keys, measures), cells.grid.declared)
        return Table(dataset, draft, timing, unnamed)

    if draft.frame.table.records:
        return table(*added_up(draft, values, series, timing.latest, options, log))
    found = Observations(series[present], forms, counts, values[present])
    return Observed(found, keys, lambda found: table(*regular(found, about, options, log)))


def _merged_over_periods(draft: Draft, values: Floats, log: Log) -> Flags:
    """One figure for two months is that of neither."""
    found, merged = np.zeros(values.shape, dtype=bool), np.array(draft.frame.cells.grid.merged).reshape(-1, 4)
    if draft.frame.table.records or not merged.size:
        return found
    merged = merged[np.isin(merged[:, 0], draft.rows) & np.isin(merged[:, 1], draft.columns)]
    forms, counts = (np.broadcast_to(array, values.shape) for array in (draft.forms, draft.counts))
    tops, lefts = np.searchsorted(draft.rows, merged[:, 0]), np.searchsorted(draft.columns, merged[:, 1])
    ends = (
        np.searchsorted(draft.rows, merged[:, 2], "right") - 1,
        np.searchsorted(draft.columns, merged[:, 3], "right") - 1,
    )
    # Days are added up, so theirs is lost only if they are in different months.
    months = [days_as_months(forms[at], counts[at]) for at in ((tops, lefts), ends)]
    found[tops, lefts] = (forms[tops, lefts] == forms[ends]) & (months[0] != months[1]) & (forms[ends] != NONE)
    if (found := found & ~np.isnan(values)).any():
        row, column = np.argwhere(found)[0]
        template = "Values in cells that are merged over several periods, such as {cell}, were left out."
        log.warn(
            message("values.merged", template, cell=f"{column_letter(draft.columns[column])}{draft.rows[row] + 1}")
        )
    return found


def _decimal_mark(
    draft: Draft, evidence: Evidence, series: Integers, elsewhere: DecimalMark | None, log: Log
) -> DecimalMark:
    cells = draft.frame.cells
    if evidence.either.any() and not evidence.proven():
        # Totals and growth rates are left out, but they are written in the same way. Codes on the left may not be.
        index = draft.frame.rows, slice(int(draft.columns[0]), draft.frame.span.stop)
        beside = cells.codes[index] * (cells.forms[index] == NONE)
        elsewhere = Evidence.of(cells.numbers, beside).proven() or elsewhere
    labels_used = (text for line in (*draft.row_keys, *draft.column_keys) for text in line.texts[:_EXAMPLES])
    titles = " ".join([*draft.surroundings.titles, *labels_used])
    return settle(evidence, series, elsewhere, cells.grid.separator, titles, log)


def _column_title(draft: Draft) -> str:
    """The name of a table's only series, where its column has a title. A year in it was the table's year."""
    if draft.frame.time_rows or not draft.captions:
        return ""
    return without_years(draft.captions[-1]) if draft.year_from_outside else draft.captions[-1]


def _distinct(lines: list[Labels], length: int) -> tuple[Integers, list[tuple[str, ...]]]:
    ids = labels.series_of(lines, length)
    first = firsts(ids)
    limits.check_dataset(len(first), 1)
    parts = [[line.texts[label] for label in line.ids[first].tolist()] for line in lines]
    return ids, list(zip(*parts, strict=True)) if lines else [()]


def _series(draft: Draft) -> tuple[tuple[str, ...], tuple[tuple[str, ...], ...], Integers]:
    """The key names, each series' key, and each cell's series."""
    rows, row_keys = _distinct(draft.row_keys, len(draft.rows))
    columns, column_keys = _distinct(draft.column_keys, len(draft.columns))
    limits.check_dataset(len(row_keys) * len(column_keys), 1)
    series = rows.astype(np.int32)[:, None] * len(column_keys) + columns.astype(np.int32)[None, :]
    if not draft.row_keys and not draft.column_keys:
        return ("series",), ((_column_title(draft) or UNNAMED,),), series
    keys = [row + column for row in row_keys for column in column_keys]
    return _key_names([*draft.row_keys, *draft.column_keys]), _with_own_names(keys), series


def _key_names(lines: list[Labels]) -> tuple[str, ...]:
    names: list[str] = []
    for position, line in enumerate(lines, start=1):
        name = line.name or ("series" if position == len(lines) else f"level {position}")
        names.append(name if name not in names else f"{name} {position}")
    return tuple(names)


def _with_own_names(keys: list[tuple[str, ...]]) -> tuple[tuple[str, ...], ...]:
    """Keys such as (A, blank) and (blank, A) would share a name, and one of blanks would have none."""
    taken: dict[str, int] = {}
    distinct = []
    for key in keys:
        key = key if any(key) else (NO_LABEL, *key[1:])
        while (name := joined_name(key)) in taken:
            taken[name] += 1
            last = max(place for place, part in enumerate(key) if part)
            key = (*key[:last], f"{key[last]} ({taken[name]})", *key[last + 1 :])
        taken[name] = 1
        distinct.append(key)
    return tuple(distinct)


def _report_cells(
    draft: Draft,
    evidence: Evidence,
    values: Floats,
    mark: DecimalMark,
    series_in: Callable[[Flags], tuple[str, ...]],
    log: Log,
) -> None:
    cells, numbers, codes = draft.frame.cells, evidence.numbers, evidence.codes
    kinds = numbers.trait("kind", codes)

    def texts(marked: Flags) -> list[str]:
        return cells.texts(pd.unique(codes[marked])[:_EXAMPLES])

    def located(marked: Flags) -> tuple[Message, ...]:
        places = [(int(draft.rows[row]), int(draft.columns[column])) for row, column in np.argwhere(marked)[:3]]
        return tuple(
            phrase("{text:quoted} in {cell}", text=cells.text(row, column), cell=f"{column_letter(column)}{row + 1}")
            for row, column in places
        )

    if (missing := kinds == MISSING).any():
        log.note(
            message(
                "values.missing_marks",
                "Cells marked {marks:quoted} were read as missing, not as zero.",
                marks=first_few(texts(missing)),
                series=series_in(missing),
            )
        )
        marks = pd.unique(codes[missing])
        if (broken := marks[[bool(_BROKEN_FORMULA.fullmatch(text)) for text in cells.texts(marks)]]).size:
            errors = np.isin(codes, broken)
            log.warn(
                plural(
                    "values.error_cells",
                    "{count} cell holds a spreadsheet's error, and has no value: {examples:commas}.",
                    "{count} cells hold a spreadsheet's error, and have no value: {examples:commas}.",
                    int(errors.sum()),
                    examples=located(errors),
                    series=series_in(errors),
                )
            )
    if (flagged := numbers.trait("flagged", codes)).any():
        log.note(
            message(
                "values.flags",
                "Flags beside numbers, as in {example:quoted}, were dropped and the numbers kept.",
                example=texts(flagged)[0],
                series=series_in(flagged),
            )
        )
    if (scaled := numbers.trait("scaled", codes)).any():
        log.warn(
            message(
                "values.scaled",
                "Numbers such as {examples:quoted} were multiplied out into thousands or millions.",
                examples=tuple(texts(scaled)[:2]),
                series=series_in(scaled),
            )
        )
    if (unread := (kinds == TEXT) | ((kinds == NUMBER) & np.isnan(values))).any():
        log.warn(
            plural(
                "values.unreadable",
                "{count} cell could not be read as a number, and became missing: {examples:commas}.",
                "{count} cells could not be read as a number, and became missing: {examples:commas}.",
                int(unread.sum()),
                examples=located(unread),
                series=series_in(unread),
            )
        )
    if mark == "comma" and evidence.comma.any():
        stored = numbers.stored[codes]
        if stored.any() and (np.abs(values[stored]) < 1000).all():
            log.warn(
                message(
                    "values.misread_by_spreadsheet",
                    "Some numbers are text with points between thousands, and others are stored with decimals, such as "
                    "{example}. A spreadsheet may have misread those, leaving them 1,000 times too small.",
                    example=texts(stored)[0],
                    series=series_in(stored),
                )
            )
