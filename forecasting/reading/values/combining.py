"""Make one dataset of all the tables that were found, across blocks, sheets and files."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from forecasting.periods import Frequency
from forecasting.reading.derived import growth_last
from forecasting.reading.edits import without_empty_series
from forecasting.reading.joining import comparable, join
from forecasting.reading.layout.derived_lines import RUNNING_TOTAL
from forecasting.reading.layout.labels import UNNAMED
from forecasting.reading.layout.surroundings import is_aside
from forecasting.reading.log import Log, Place, naming
from forecasting.reading.options import DUPLICATES, Question, ReadOptions
from forecasting.reading.values.aggregation import coarsened
from forecasting.reading.values.derived_series import without_derived_series
from forecasting.reading.values.nesting import with_one_nesting
from forecasting.reading.values.placeholders import without_placeholders
from forecasting.reading.values.shut import with_shut_seasons
from forecasting.reading.values.table import Table
from forecasting.series import Dataset, Floats
from forecasting.text import first_few, message, phrase

_LONGEST_NAME, _LONGEST_KEY = 100, 120
_NEIGHBOURS = 60
"""Each table is compared with this many before it."""
_FEWEST_SHARED_IN_A_FILE, _FEWEST_SHARED = 3, 6
_NEARLY_ALL, _MORE_THAN_A_REVISION = 0.9, 0.1
_SOURCES = {"measure": phrase("measure"), "table": phrase("table"), "sheet": phrase("sheet"), "file": phrase("file")}


def combine(tables: list[Table], options: ReadOptions, log: Log) -> Dataset:
    tables = _with_running_totals_apart(with_one_nesting(tables, log))
    if options.duplicates is None and len(tables) > 1:
        tables = _told_apart(tables, log)
    dataset = _joined(tables, options, log)
    one_year = dataset.values.shape[1] == 1 and dataset.frequency.per_year == 1
    if one_year and all(table.draft.borrowed_period for table in tables):
        raise Question(
            message(
                "values.only_a_year",
                "No periods were found in the table, only a year in its title or name. If its rows are consecutive "
                "periods, give the first one, such as 2019-01. Otherwise add the periods, or the other years' files.",
            ),
            "first_period",
        )
    if dataset.names == (UNNAMED,) and all(table.unnamed for table in tables):
        titles = (text for text in growth_last(tables[0].titles) if len(text) <= _LONGEST_NAME and not is_aside(text))
        dataset = replace(dataset, keys=((next(titles, UNNAMED),),))
    return _without_empty(dataset, log)


def _joined(tables: list[Table], options: ReadOptions, log: Log) -> Dataset:
    """Tables of one frequency are joined before they are made coarser, since each may hold only part of a year."""
    alike: dict[Frequency, list[Table]] = {}
    for table in tables:
        alike.setdefault(table.dataset.frequency, []).append(table)
    labels = {table: table.draft.place.label or table.draft.surroundings.origin.name for table in tables}
    parts = [
        _without_empty(_join([table.dataset for table in own], [labels[table] for table in own], options, log), log)
        for own in alike.values()
    ]
    with naming(Place(tables[0].draft.surroundings.origin.name if len(tables) == 1 else "")):
        parts = [without_placeholders(without_derived_series(part, options, log), log) for part in parts]
        parts = [coarsened(with_shut_seasons(part, log), options, log) for part in parts]
    return _join(parts, [labels[own[0]] for own in alike.values()], options, log)


def _join(datasets: list[Dataset], labels: list[str], options: ReadOptions, log: Log) -> Dataset:
    if len(datasets) == 1:
        return datasets[0]
    joined = join(*datasets, labels=labels, keep=options.duplicates or "last")
    for note in joined.notes:
        log.note(note)
    for warning in joined.warnings:
        log.warn(warning)
    return joined.dataset


def _with_running_totals_apart(tables: list[Table]) -> list[Table]:
    if not any(table.timing.beside_months for table in tables):
        return tables
    return [_prefixed(table, {"total": RUNNING_TOTAL if table.timing.beside_months else ""}) for table in tables]


def _shared_values(first: Table, second: Table, rows: Mapping[Table, dict[str, int]]) -> tuple[Floats, Floats]:
    """Both tables' values for the series and periods that both have."""
    one, other = first.dataset, second.dataset
    low = max(one.start.ordinal, other.start.ordinal)
    high = min(dataset.start.ordinal + dataset.values.shape[1] for dataset in (one, other))
    names = list(rows[first].keys() & rows[second].keys()) if low < high and one.frequency == other.frequency else []
    if not names:
        return np.zeros(0), np.zeros(0)
    mine, theirs = (
        table.dataset.values[
            [rows[table][name] for name in names],
            low - table.dataset.start.ordinal : high - table.dataset.start.ordinal,
        ]
        for table in (first, second)
    )
    shared = ~np.isnan(mine + theirs) & ((mine != 0) | (theirs != 0))
    return mine[shared], theirs[shared]


def _same_file(first: Table, second: Table) -> bool:
    return first.draft.surroundings.origin == second.draft.surroundings.origin


def _differing_fields(first: Table, second: Table) -> list[str]:
    return [name for name, value in first.fields.items() if second.fields.get(name, value) != value]


def _clash(first: Table, second: Table, rows: Mapping[Table, dict[str, int]]) -> bool:
    """Whether two tables use the same names for different things, as opposed to revising some values."""
    one, other = _shared_values(first, second, rows)
    if not one.size:
        return False
    apart = np.abs(one - other) / np.maximum(np.abs(one), np.abs(other))
    if not _same_file(first, second):
        return bool(
            one.size >= _FEWEST_SHARED and (apart > 0).mean() > _NEARLY_ALL and np.median(apart) > _MORE_THAN_A_REVISION
        )
    return bool(_differing_fields(first, second) or (one.size >= _FEWEST_SHARED_IN_A_FILE and (apart > 0).mean() > 0.5))


def _told_apart(tables: list[Table], log: Log) -> list[Table]:
    """Where tables clash, add to their keys whatever differs in their metadata, or else in their descriptions."""
    rows = {table: {comparable(name): row for row, name in enumerate(table.dataset.names)} for table in tables}
    clashes = [
        (first, second)
        for place, second in enumerate(tables)
        for first in tables[max(place - _NEIGHBOURS, 0) : place]
        if _clash(first, second, rows)
    ]
    if not clashes:
        return tables
    fields = _telling_fields(clashes)
    shared = set.intersection(*(set(table.titles) for table in tables))
    descriptions = {table: _descriptions(table, shared) for table in tables}
    for earlier, table in pairwise(tables):
        # A table with no title goes on from the one before it.
        if not table.titles and table.draft.frame.cells is earlier.draft.frame.cells and table.unnamed:
            descriptions[table] = descriptions[earlier]
    sources = _telling_descriptions([pair for pair in clashes if not _differing_fields(*pair)], descriptions)
    places = {"first": clashes[0][0].draft.place.label, "second": clashes[0][1].draft.place.label}
    if not fields and not sources:
        if any(_same_file(*pair) for pair in clashes):
            raise Question(
                message(
                    "values.tables_clash",
                    "{first} and {second} give different values for the same series and periods, and no title tells "
                    "them apart. Give each a title, or say what to do with duplicates.",
                    **places,
                ),
                "duplicates",
                DUPLICATES,
            )
        return tables
    keys = (*(_SOURCES[source] for source in sources), *(phrase("{name:quoted}", name=name) for name in fields))
    tell = log.note if all(_same_file(*pair) for pair in clashes) else log.warn
    tell(
        message(
            "values.kept_apart",
            "{first} and {second} disagree about most values of series with the same names, so they were kept apart by "
            "{keys}. To join them instead, say what to do with duplicates.",
            keys=keys,
            **places,
        )
    )
    names = {name for pair in clashes for table in pair for name in rows[table]}

    def added(table: Table) -> dict[str, str]:
        described = {source: descriptions[table][source] for source in sources}
        return described | {name: table.fields.get(name, "") for name in fields}

    return [_prefixed(table, added(table)) if names & rows[table].keys() else table for table in tables]


def _telling_fields(clashes: list[tuple[Table, Table]]) -> list[str]:
    """The rows of metadata that differ, in the order of the file."""
    differing = {name for pair in clashes for name in _differing_fields(*pair)}
    return list(dict.fromkeys(name for pair in clashes for name in pair[0].fields if name in differing))


def _descriptions(table: Table, shared_titles: set[str]) -> dict[str, str]:
    """What could tell a table from another with the same series, the most telling first."""
    draft = table.draft
    own = [title for title in table.titles if title not in shared_titles and not is_aside(title)]
    return {
        "measure": table.described(draft.captions[-1]) if draft.captions else "",
        "table": own[0] if own else "",
        "sheet": table.described(draft.surroundings.sheet),
        "file": table.described(draft.surroundings.file),
    }


def _telling_descriptions(
    clashes: list[tuple[Table, Table]], descriptions: Mapping[Table, dict[str, str]]
) -> list[str]:
    chosen: set[str] = set()
    for pair in clashes:
        first, second = (descriptions[table] for table in pair)
        differing = [source for source in first if first[source] != second[source]]
        # A sheet's name is shorter than its title, and as telling unless the spreadsheet made it up.
        sheets_are_named = not first["sheet"][-1:].isdigit() and not second["sheet"][-1:].isdigit()
        if differing and not chosen.intersection(differing):
            chosen.add("sheet" if sheets_are_named and "sheet" in differing else differing[0])
    return [source for source in reversed(_SOURCES) if source in chosen]


def _prefixed(table: Table, added: dict[str, str]) -> Table:
    """With more keys in front of its own."""
    dataset = table.dataset
    key_names, prefix = tuple(added), tuple(label[:_LONGEST_KEY] for label in added.values())
    if len(dataset) == 1 and dataset.names[0] in (UNNAMED, *prefix) and any(prefix):
        return replace(table, dataset=replace(dataset, key_names=key_names, keys=(prefix,)), unnamed=False)
    key_names += tuple(f"{name} 2" if name in key_names else name for name in dataset.key_names)
    return replace(
        table, dataset=replace(dataset, key_names=key_names, keys=tuple(prefix + key for key in dataset.keys))
    )


def _without_empty(dataset: Dataset, log: Log) -> Dataset:
    kept = without_empty_series(dataset)
    if len(kept) < len(dataset):
        names = set(kept.names)
        empty = tuple(name for name in dataset.names if name not in names)
        log.note(
            message(
                "values.empty_series",
                "Series with no values were left out: {names:quoted}.",
                names=first_few(empty, 3),
                series=empty,
            )
        )
    used = np.flatnonzero(~np.isnan(kept.values).all(axis=0))
    return kept.between(kept.start + int(used[0]), kept.start + int(used[-1]))
