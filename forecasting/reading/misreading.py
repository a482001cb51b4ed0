"""The traces that a misreading leaves in a dataset, whatever the layout was."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from forecasting.periods import YEARLY
from forecasting.reading import vocabulary
from forecasting.reading.cells.calendars import Calendar
from forecasting.reading.cells.period_text import (
    DATE,
    FULL_YEAR,
    MONTH,
    QUARTER,
    SPAN,
    YEAR,
    period_within,
    read_period,
    tokens_of,
)
from forecasting.reading.layout.draft import Draft
from forecasting.reading.log import Log
from forecasting.reading.month_names import months_for
from forecasting.reading.options import ReadOptions
from forecasting.reading.table_layout import TIME
from forecasting.series import Dataset, Flags
from forecasting.text import Message, first_few, message, phrase

MISREAD = "reading.probably_misread"
"""The code of the warning. Its value `option` is the field of `ReadOptions` most likely to mend the reading."""

_MANY_SERIES, _VERY_MANY_SERIES, _FEW_POINTS = 12, 1000, 2
_MOST = 0.75
_HOLE_YEARS, _HOLE_YEARS_IN_YEARLY_DATA = 5, 30
_FEWEST_UNUSED, _UNUSED_SHARE = 8, 0.25
_FAR = 1.5
_NEAR_YEARS = 29
_MOST_LABELS, _PARTS_OF_A_YEAR = 400, (12, 13, 52, 53, 365, 366)
_NUMBERED_SHARE = 0.3
_FEWEST_PIECES, _PIECES_SHARE = 8, 0.4


class Trace(NamedTuple):
    finding: Message
    option: str

    @property
    def warning(self) -> Message:
        return message(
            MISREAD,
            "This file was probably misread. {finding} {remedy}",
            finding=self.finding,
            remedy=_REMEDIES[self.option],
            option=self.option,
        )


_REMEDIES = {
    "time_columns": phrase("Check the time columns."),
    "skip_columns": phrase("Leave out any row or column that describes periods or values rather than series."),
    "header": phrase("Check the header's rows."),
    "sheets": phrase("Choose the sheets that hold the data."),
    "month_from_names": phrase("If each table is about one month or quarter, have that taken from its name."),
}


def mending_option(warning: str) -> str:
    """The field of `ReadOptions` that a warning of a misreading points to. Empty for any other warning."""
    return warning.values["option"] if isinstance(warning, Message) and warning.code == MISREAD else ""


def find_traces(dataset: Dataset, drafts: list[Draft], options: ReadOptions, log: Log) -> list[Trace]:
    """What suggests that a reading is wrong, the most telling first."""
    seen = ~np.isnan(dataset.values)
    found = (
        _periods_in_names(dataset, drafts),
        _one_season_each(dataset, seen),
        _scraps(dataset, seen),
        _cut_in_pieces(dataset, seen),
        _year_among_values(dataset),
        _unnamed_series(dataset, options, log),
        _hole(dataset, seen, drafts),
        _numbers_unused(int(seen.sum()), drafts, log),
        _tables_disagree(seen, drafts, options, log),
    )
    return [trace for trace in found if trace]


def _periods_in_names(dataset: Dataset, drafts: list[Draft]) -> Trace | None:
    """Months or quarters among the names of yearly series, or years among those of any."""
    near = range(dataset.start.year - _NEAR_YEARS, dataset.periods[-1].year + _NEAR_YEARS + 1)
    # Once the user has said where the periods are, any others are names.
    if (
        all(
            any(band.told and band.role in TIME for band in (*one.frame.table.rows, *one.frame.table.columns))
            for one in drafts
        )
        and dataset.frequency is not YEARLY
    ):
        return None
    chosen = {line.name for draft in drafts for line in draft.row_keys if line.insisted}
    for name, column in zip(dataset.key_names, zip(*dataset.keys, strict=True), strict=True):
        labels = [label for label in dict.fromkeys(column) if label]
        if name in chosen or not 2 <= len(labels) <= _MOST_LABELS:
            continue
        yearly = dataset.frequency is YEARLY
        named = yearly or FULL_YEAR.search(labels[0])
        calendar = Calendar(months_for(token for label in labels for token in tokens_of(label)) if named else {})
        written = _differing_parts(labels) if yearly and len(drafts) > 1 else labels
        periods = [period_within(label, calendar)[0] if yearly else read_period(label, calendar) for label in written]
        periods += [read_period(own[0], calendar) for own in map(FULL_YEAR.findall, labels) if len(own) == 1]
        parts = [period for period in periods if period.form in (MONTH, QUARTER, SPAN) and (yearly or period.year)]
        years = {period for period in periods if period.form == YEAR and period.year in near}
        # Two terminals may be called T1 and T2.
        few_quarters = all(period.form == QUARTER for period in parts) and len(parts) < 3
        numbers = [re.sub(r"^\D{0,2}0*", "", label) for label in labels]
        counted = yearly and len(labels) in _PARTS_OF_A_YEAR and numbers == list(map(str, range(1, len(labels) + 1)))
        if counted or len(years) + len(parts) * (not few_quarters and len(set(parts)) > 1) >= _MOST * len(labels):
            finding = message(
                "trace.periods_in_names",
                "Series are named after periods, such as {names:quoted}.",
                names=tuple(labels[:2]),
            )
            return Trace(finding, "month_from_names" if yearly and len(drafts) > 1 else "time_columns")
    return None


def _differing_parts(labels: list[str]) -> list[str]:
    """Labels without the terms that they all have, as "Arrivals in January" and "Arrivals in February" do."""
    shared = set.intersection(*(set(label.split()) for label in labels))
    return [" ".join(term for term in label.split() if term not in shared) for label in labels]


def _one_season_each(dataset: Dataset, seen: Flags) -> Trace | None:
    """As when the month, or something that follows from it, was taken for a key."""
    per_year = dataset.frequency.per_year
    if per_year == 1 or len(dataset) < 3:
        return None
    parts = np.arange(seen.shape[1]) % per_year
    held = np.column_stack([seen[:, parts == part].any(axis=1) for part in range(per_year)])
    recurs = seen.sum(axis=1) > held.sum(axis=1)
    narrow = (3 * held.sum(axis=1) <= held.any(axis=0).sum()) & (recurs | (held.sum(axis=1) == 1))
    if narrow.mean() < _MOST:
        return None
    finding = message(
        "trace.one_season_each",
        "Most series, such as {name:quoted}, have values for only one part of the year.",
        name=dataset.names[narrow.argmax()],
    )
    return Trace(finding, "skip_columns")


def _scraps(dataset: Dataset, seen: Flags) -> Trace | None:
    """Many series of a point or two. A bulletin has such series too, but all for the same periods."""
    short = int((seen.sum(axis=1) <= _FEW_POINTS).sum())
    scattered = seen.any(axis=0).sum() >= 3 * _FEW_POINTS
    if short < max(_MOST * len(dataset), _MANY_SERIES if scattered else _VERY_MANY_SERIES):
        return None
    finding = message(
        "trace.scraps", "{count} of its {total} series have only one or two values.", count=short, total=len(dataset)
    )
    return Trace(finding, "skip_columns" if scattered else "time_columns")


def _cut_in_pieces(dataset: Dataset, seen: Flags) -> Trace | None:
    """Many series that take up where another with nearly the same name leaves off, as when a rank is in the names."""
    partial_rows = np.flatnonzero(seen.sum(axis=1) < seen.any(axis=0).sum())
    enough = max(_FEWEST_PIECES, _PIECES_SHARE * len(dataset))
    for place in range(len(dataset.key_names)) if len(dataset.key_names) > 1 and len(partial_rows) >= enough else ():
        labels = {key[place] for key in dataset.keys}
        if len(labels) <= _FEWEST_PIECES and any(
            vocabulary.FORECAST.fullmatch(vocabulary.folded(one)) for one in labels
        ):
            continue
        alike: dict[tuple[str, ...], list[int]] = {}
        for row in partial_rows.tolist():
            alike.setdefault(dataset.keys[row][:place] + dataset.keys[row][place + 1 :], []).append(row)
        pieces = [
            rows
            for others, rows in alike.items()
            if any(others) and len(rows) > 1 and seen[rows].sum(axis=0).max() == 1
        ]
        if sum(map(len, pieces)) >= enough:
            finding = message(
                "trace.pieces",
                "Many series seem to be cut in pieces, such as {names:quoted}.",
                names=tuple(dataset.names[row] for row in pieces[0][:2]),
            )
            return Trace(finding, "skip_columns")
    return None


def _year_among_values(dataset: Dataset) -> Trace | None:
    """A header that was read as values: the period's own year, or the one beside it, far from the series' others."""
    values, years = dataset.values, dataset.periods.year.to_numpy()
    like_years = (values >= years - 1) & (values <= years + 1)
    for row in np.flatnonzero(like_years.any(axis=1)).tolist():
        own = like_years[row] & (values[row] % 1 == 0)
        others = values[row, ~own & ~np.isnan(values[row])]
        apart = not ((others > years.min() / _FAR) & (others < years.max() * _FAR)).any()
        only_years = not others.size and own.sum() >= 3 and len(set(values[row, own] - years[own])) == 1
        on_one_side = others.size >= 3 and (others.min() > years.max() or others.max() < years.min())
        if own.any() and (only_years or (apart and on_one_side)):
            finding = message(
                "trace.year_among_values",
                "{name:quoted} has {value:.0f} among its values, which looks like a year.",
                name=dataset.names[row],
                value=float(values[row, own.argmax()]),
            )
            return Trace(finding, "header")
    return None


def _unnamed_series(dataset: Dataset, options: ReadOptions, log: Log) -> Trace | None:
    """Names that had to be made up, such as "Column D", or numbered because many were the same."""
    if options.header:
        return None
    unnamed = {name for finding in log.findings("keys.unnamed") for name in finding.values["made_up"]}
    numbered = {name for finding in log.findings("keys.same_name") for name in finding.values["made_up"]}
    made_up = [name for name, key in zip(dataset.names, dataset.keys, strict=True) if unnamed.intersection(key)]
    repeated = [name for name, key in zip(dataset.names, dataset.keys, strict=True) if numbered.intersection(key)]
    if names := made_up or repeated * (len(repeated) >= max(_NUMBERED_SHARE * len(dataset), 2)):
        return Trace(
            message(
                "trace.unnamed", "Some series have no name of their own: {names:quoted}.", names=first_few(names, 2)
            ),
            "header",
        )
    return None


def _hole(dataset: Dataset, seen: Flags, drafts: list[Draft]) -> Trace | None:
    used = np.flatnonzero(seen.any(axis=0))
    steps = np.diff(used)
    years = _HOLE_YEARS_IN_YEARLY_DATA if dataset.frequency is YEARLY else _HOLE_YEARS
    if steps.max(initial=0) <= years * dataset.frequency.per_year:
        return None
    before = dataset.start + int(used[steps.argmax()])
    if any(_lists_periods_between(draft, before, before + int(steps.max())) for draft in drafts):
        return None
    finding = message(
        "trace.hole",
        "No series has a value between {before} and {after}.",
        before=before,
        after=before + int(steps.max()),
    )
    return Trace(finding, "sheets" if len({draft.place.sheet for draft in drafts}) > 1 else "time_columns")


def _lists_periods_between(draft: Draft, before: pd.Period, after: pd.Period) -> bool:
    """A table that has the periods, and no values for them, has a real hole."""
    for form, code in ((YEAR, "Y"), (QUARTER, "Q"), (MONTH, "M"), (DATE, "D")):
        counts = draft.counts[draft.forms == form]
        if ((counts > before.asfreq(code, "end").ordinal) & (counts < after.asfreq(code, "start").ordinal)).any():
            return True
    return False


def _numbers_unused(used: int, drafts: list[Draft], log: Log) -> Trace | None:
    unused, read = log.unused(), max(used, sum(draft.size for draft in drafts))
    if unused < max(_FEWEST_UNUSED, _UNUSED_SHARE * (unused + read)):
        return None
    finding = message(
        "trace.numbers_unused",
        "{count} of its numbers were not used, against {used} that were.",
        count=unused,
        used=read,
    )
    return Trace(finding, "sheets" if any(item.option == "add_sheets" for item in log.set_aside()) else "header")


def _tables_disagree(seen: Flags, drafts: list[Draft], options: ReadOptions, log: Log) -> Trace | None:
    """Tables of one file that overwrite each other were given the same periods by mistake."""
    count = sum(finding.values["count"] for finding in log.findings("join.disagreement"))
    one_file = len({draft.surroundings.origin for draft in drafts}) == 1
    if options.duplicates or not one_file or count < max(3, _UNUSED_SHARE * seen.sum()):
        return None
    return Trace(message("trace.tables_disagree", "Its tables disagree about {count} values.", count=count), "sheets")
