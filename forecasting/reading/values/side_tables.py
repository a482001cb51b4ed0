"""Tables that do not belong with the rest: contents, summaries by year, derived figures, and those in doubt."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from forecasting.errors import InputError
from forecasting.periods import FREQUENCIES
from forecasting.reading import limits, vocabulary
from forecasting.reading.cells.number_text import NUMBER
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.derived import derived_kind, kind_in_title, report_set_aside, subject_of
from forecasting.reading.files.grid import Integers
from forecasting.reading.joining import comparable
from forecasting.reading.layout.draft import NoValues
from forecasting.reading.layout.fitting import Misfit
from forecasting.reading.layout.missing_years import NoYear
from forecasting.reading.layout.outside_periods import NoPeriods
from forecasting.reading.log import Log, Place, naming
from forecasting.reading.options import FREQUENCY_ADJECTIVES, FREQUENCY_TITLES, Derived, Question, ReadOptions
from forecasting.reading.values.table import Table
from forecasting.text import Message, message

_MOSTLY_TEXT = 0.3
"""On a sheet of notes, under this share of the filled cells are numbers."""
_OUTWEIGHS = 4
"""A doubt about this many times the cells that could be read is about the file's main table."""
_LARGEST_USUAL_GROWTH = 500
_TITLE_ROWS = 10
_LONGEST_CODE = 2
_LARGEST_CONTENTS, _MOST_PAGES = 20_000, 200


def is_side_sheet(cells: Cells) -> bool:
    """Whether a sheet is about the data, as contents and notes are."""
    name = vocabulary.folded(cells.grid.name)
    top = (cells.row_text(row, range(cells.codes.shape[1])) for row in range(min(len(cells.codes), _TITLE_ROWS)))
    if (
        vocabulary.SIDE_SHEET.search(name)
        or kind_in_title(name)
        or kind_in_title(next(filter(None, top), "")) == "sampling_errors"
    ):
        return True
    return bool((cells.kinds == NUMBER).sum() < _MOSTLY_TEXT * np.count_nonzero(cells.kinds))


def is_contents(cells: Cells, other_sheets: Sequence[str]) -> bool:
    """Whether a sheet lists the others, with no figures but their numbers or pages."""
    numbers = cells.codes[cells.values_in(...)] if cells.codes.size <= _LARGEST_CONTENTS else None
    if numbers is None or len(other_sheets) < 2 or len(numbers) > 2 * (len(other_sheets) + 1):
        return False
    values = cells.plain_values(numbers)
    pages = values[values <= _MOST_PAGES]
    if len(pages) < len(values) - 1 or (pages % 1).any() or np.count_nonzero(cells.codes) < len(other_sheets) / 3:
        return False
    texts = {text.casefold().lstrip("0") for text in cells.texts(np.setdiff1d(cells.codes, _unordered_numbers(cells)))}
    listed = [name for name in other_sheets if name.strip().casefold().lstrip("0") in texts]
    # A table whose rows are numbered also lists sheets that are, but has more beside each than a page.
    numbers_its_rows = all(name.strip().isdigit() for name in listed) and len(numbers) > 2 * (len(listed) + 1)
    return len(listed) >= max(2, len(other_sheets) / 3) and not numbers_its_rows


def _unordered_numbers(cells: Cells) -> Integers:
    """The numbers that are in no rising column. They may be small counts, and only happen to be sheets' names."""
    is_value = cells.values_in(...)
    columns = [codes[values] for codes, values in zip(cells.codes.T, is_value.T, strict=True)]
    rising = [code for codes in columns if (np.diff(cells.plain_values(codes)) > 0).all() for code in codes]
    return np.setdiff1d(cells.codes[is_value], rising)


def report_side_sheet(log: Log) -> None:
    log.note(
        message("values.side_sheet", "This seems to be about the data, as contents or notes are, and was set aside.")
    )


def is_asked_for(sheet: str, options: ReadOptions) -> bool:
    return sheet.strip().casefold() in {name.strip().casefold() for name in options.add_sheets}


class Doubt(NamedTuple):
    """A sheet or table that could not be read, with its count of numbers. A `settled` layout is the user's own."""

    cells: Cells
    place: Place
    cause: InputError
    numbers: int
    settled: bool = False


def settle_doubts(doubts: list[Doubt], tables: list[Table], options: ReadOptions, log: Log) -> None:
    """What is in doubt is set aside, unless it was asked for, or is all or most of its file."""
    read, unread = Counter[int](), Counter[int]()
    for draft in (draft for table in tables for draft in (table.draft, *table.others)):
        read[draft.surroundings.origin.position] += draft.size
    for doubt in doubts:
        unread[doubt.cells.grid.origin.position] += doubt.numbers
    # The refusal that says most about the file comes first.
    doubts.sort(key=lambda one: (isinstance(one.cause, NoValues), isinstance(one.cause, NoPeriods), -one.numbers))
    for cells, place, cause, numbers, settled in doubts:
        file, is_empty = cells.grid.origin.position, isinstance(cause, NoValues)
        outweighs = unread[file] > _OUTWEIGHS * read[file] and not isinstance(cause, NoValues | NoPeriods)
        insisted = is_asked_for(cells.grid.name, options) or (settled and not is_empty)
        nothing_read = not (tables if is_empty and numbers else read[file])
        if nothing_read or outweighs or insisted or isinstance(cause, limits.OverLimit | Misfit):
            with naming(replace(place, file=cells.grid.origin.name)):
                raise cause
        if is_empty:
            log.at(place).note(message("reading.no_table", "There is no table of periods and values here."))
        else:
            # A doubt about one thing names its own cause. Numbers with no periods may be the rest of the data.
            finding = message(
                "values.in_doubt", "This was set aside, and the rest read. {reason}", reason=cause.message
            )
            _set_aside(cells, finding, numbers if isinstance(cause, NoPeriods | NoYear) else 0, log.at(place))


def _set_aside(cells: Cells, finding: Message, numbers: int, log: Log) -> None:
    if is_side_sheet(cells):
        report_side_sheet(log)
    else:
        log.warn(finding)
        log.count_unused(numbers)
    if log.place.sheet:
        log.offer("add_sheets", log.place.sheet)


def without_side_tables(tables: list[Table], options: ReadOptions, log: Log) -> list[Table]:
    if len(tables) == 1:
        return tables
    return _of_one_frequency(_without_lists(_without_derived(tables, options, log), options, log), options, log)


def _without_derived(tables: list[Table], options: ReadOptions, log: Log) -> list[Table]:
    shared = set.intersection(*(set(table.texts) for table in tables))
    titled = {table: [text for text in table.texts if text not in shared and kind_in_title(text)] for table in tables}
    plain = [table for table in tables if not titled[table] and not table.timing.beside_months]
    if not plain:
        return tables
    texts = {text for table in plain for text in (*table.texts, *table.dataset.key_names, *table.dataset.names[:100])}
    levels = [subject_of(text) for text in texts]
    kept = []
    found: dict[Derived, list[str]] = {}
    for table in tables:
        kinds = (
            (kind, text) for text in titled[table] if (kind := derived_kind(text, levels)) and _could_be(kind, table)
        )
        kind, title = next(kinds, (None, ""))
        if initials := _initials_of_errors(table, plain):
            kind, title = "sampling_errors", initials
        if table.timing.beside_months and table.draft.named_part:
            kind, title = "running_totals", table.draft.named_part.clue.text
        if kind is None or kind in options.include or is_asked_for(table.draft.surroundings.sheet, options):
            kept.append(table)
        else:
            found.setdefault(kind, []).append(title)
    for kind, titles in found.items():
        report_set_aside(kind, titles, log)
    return kept


def _initials_of_errors(table: Table, plain: list[Table]) -> str:
    """A title such as "CV" or "SE", if it stands over small fractions, and not among the codes of places."""
    found = (text for text in table.texts if vocabulary.SAMPLING_ERROR_INITIALS.fullmatch(vocabulary.folded(text)))
    if not (initials := next(found, "")):
        return ""
    titles = {other: [vocabulary.folded(text) for text in other.texts] for other in plain}
    others = [other for other in plain if not any(map(vocabulary.SAMPLING_ERROR_INITIALS.fullmatch, titles[other]))]
    if any(len(text) <= _LONGEST_CODE and text.isalpha() for other in others for text in titles[other]):
        return ""
    seen = table.dataset.values[~np.isnan(table.dataset.values)]
    is_small = any(2 * np.median(seen) < np.nanmedian(other.dataset.values) for other in others)
    return initials if is_small and seen.min() >= 0 and (seen % 1).any() else ""


def _could_be(kind: Derived, table: Table) -> bool:
    """A title such as "Arrivals and their growth" may stand over the levels themselves, so the numbers must agree."""
    values = table.dataset.values
    seen = values[~np.isnan(values)]
    if kind == "growth":
        percentages = np.median(np.abs(seen)) < _LARGEST_USUAL_GROWTH and (seen % 1).any()
        return bool(percentages or (seen < 0).any() or np.median(seen) < 100)
    if kind == "shares":
        return bool(seen.min() >= 0 and seen.max() <= 100)
    if kind == "running_totals":
        steps = np.diff(values)
        return bool((steps < 0).sum() <= (~np.isnan(steps)).sum() / 4)
    return True


def _without_lists(tables: list[Table], options: ReadOptions, log: Log) -> list[Table]:
    """A table of contents can pass for data: it lists series, each with a date and a count."""
    uses = Counter(comparable(name) for table in tables for name in table.dataset.names)

    def is_list(table: Table) -> bool:
        lone = (~np.isnan(table.dataset.values)).sum(axis=1).max() <= 1
        joins_none = lone and all(uses[comparable(name)] == 1 for name in table.dataset.names)
        return bool(joins_none) and not is_asked_for(table.draft.surroundings.sheet, options)

    lists = [table for table in tables if is_list(table)]
    if len(lists) == len(tables):
        return tables
    finding = message("values.list", "This table has one value for each name, and joins no other. It was left out.")
    for table in lists:
        _set_aside(table.draft.frame.cells, finding, table.draft.size, log.at(table.draft.place))
    return [table for table in tables if table not in lists]


def _of_one_frequency(tables: list[Table], options: ReadOptions, log: Log) -> list[Table]:
    finest = max((table.dataset.frequency for table in tables), key=lambda frequency: frequency.per_year)
    # Tables that are finer than the frequency asked for will all be brought to it.
    least = min(finest.per_year, FREQUENCIES[options.frequency].per_year) if options.frequency else finest.per_year
    kept = [table for table in tables if table.dataset.frequency.per_year >= least]
    names = {comparable(name) for table in kept for name in table.dataset.names} if len(kept) < len(tables) else set()
    # A summary by year explains itself, but several for the same years and names are more likely months.
    alike = Counter((table.dataset.start, frozenset(table.dataset.names)) for table in tables if table not in kept)
    for table in (table for table in tables if table not in kept):
        other, around = table.dataset.frequency, table.draft.surroundings
        frequencies = {"frequency": FREQUENCY_ADJECTIVES[finest], "other_frequency": FREQUENCY_ADJECTIVES[other]}
        if is_asked_for(around.sheet, options) or not any(
            around.origin == one.draft.surroundings.origin for one in kept
        ):
            question = message(
                "values.frequencies_differ",
                "{first} is {frequency}, but {other} is {other_frequency}. Load them separately, or set the frequency "
                "to {other_frequency}.",
                first=kept[0].draft.place.label,
                other=table.draft.place.label,
                **frequencies,
            )
            raise Question(question, "frequency", {other.name: FREQUENCY_TITLES[other.name]})
        finding = message(
            "values.other_frequency",
            "This table is {other_frequency} and the rest {frequency}, so it was left out.",
            **frequencies,
        )
        own = log.at(table.draft.place)
        is_only_one = alike[table.dataset.start, frozenset(table.dataset.names)] == 1
        new = (name for name in table.dataset.names if not vocabulary.TOTAL.fullmatch(vocabulary.folded(name)))
        if is_only_one and names.issuperset(map(comparable, new)):
            own.note(finding)
        else:
            # So does a table for one year under a title of its own.
            titled = table.draft.borrowed_period and [one.titles for one in tables].count(table.titles) == 1
            _set_aside(table.draft.frame.cells, finding, 0 if titled else table.draft.size, own)
    return kept
