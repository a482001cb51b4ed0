"""A regular series on periods, and a dataset of keyed series that share one time axis.

Both are immutable. A missing period is NaN, never an absent position.
"""

from __future__ import annotations

import difflib
import hashlib
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from forecasting.errors import InputError
from forecasting.measures import UNDECLARED, Kind, Measure, find_ceiling, find_kind, restarts
from forecasting.periods import Frequency, as_period, frequency_of, parse_period, periods_from
from forecasting.text import message
from forecasting.text.names import joined_name

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

MAX_SEASON_LENGTH = 120
# Series that begin just as others end cannot have taken their place if either side is this many times the other.
WIDEST_HANDOVER = 2.5


def _frozen(values: ArrayLike) -> Floats:
    array = np.array(values, dtype=np.float64, order="C")
    if np.isinf(array).any():
        raise InputError(
            message(
                "series.infinite_value", "The data holds an infinite value. Correct it, or leave that period empty."
            )
        )
    array.flags.writeable = False
    return array


def _digest(values: Floats, *description: object) -> str:
    return hashlib.blake2b(repr(description).encode() + values.tobytes(), digest_size=16).hexdigest()


def _span(start: pd.Period, length: int, first: pd.Period | str | None, last: pd.Period | str | None) -> slice:
    frequency = frequency_of(start)
    low = 0 if first is None else max(as_period(first, frequency).ordinal - start.ordinal, 0)
    high = length if last is None else min(as_period(last, frequency, end=True).ordinal - start.ordinal + 1, length)
    if low >= high:
        raise InputError(
            message(
                "series.empty_span",
                "The chosen span holds no data: the data runs from {first} to {last}. "
                "Choose a start and an end within that, the start first.",
                first=start,
                last=start + length - 1,
            )
        )
    return slice(low, high)


def _begun(values: Floats) -> Flags:
    return np.logical_or.accumulate(~np.isnan(values), axis=1)


def inner_gaps(values: Floats) -> Flags:
    """With a row a series: the values that are missing between two others."""
    return np.isnan(values) & _begun(values) & _begun(values[:, ::-1])[:, ::-1]


def interpolated(values: Floats) -> Floats:
    """With a row a series: a straight line across each of its inner gaps."""
    gaps, filled = inner_gaps(values), values.copy()
    for row in np.flatnonzero(gaps.any(axis=1)):
        seen = np.flatnonzero(~np.isnan(values[row]))
        filled[row, gaps[row]] = np.interp(np.flatnonzero(gaps[row]), seen, values[row, seen])
    return filled


def _emptied(values: Floats, start: pd.Period, ordinals: frozenset[int]) -> Floats:
    return np.where(np.isin(start.ordinal + np.arange(len(values)), list(ordinals)), np.nan, values)


def has_ended(values: Floats, per_year: int) -> Flags:
    """The rows that have no values, or stop over a year before the latest, or just as others of a like size begin.

    Those others may hold what they held, and an estimate of them would then count it twice.
    """
    rows, count = np.arange(len(values)), values.shape[1] + 1
    starts, lengths = np.argmax(~np.isnan(values), axis=1), _begun(values[:, ::-1]).sum(axis=1)
    arriving = np.bincount(starts, np.nan_to_num(values[rows, starts]), count)
    leaving = np.bincount(lengths, np.nan_to_num(values[rows, lengths - 1]), count)
    is_handover = (arriving < WIDEST_HANDOVER * leaving) & (leaving < WIDEST_HANDOVER * arriving)
    return (lengths == 0) | (lengths < lengths.max() - per_year) | is_handover[lengths]


def opening_of(row: Floats, per_year: int) -> int:
    """Where a series begins. Zeros may stand for "did not exist", but only if it has none in the year after them."""
    first = int(np.argmax(np.nan_to_num(row) != 0))
    return int(np.argmax(~np.isnan(row))) if np.any(row[first : first + max(per_year, 4)] == 0) else first


def missing_from_sums(values: Floats, per_year: int) -> Flags:
    """The values that a sum of the rows lacks. A row adds nothing before its first value, nor once it has ended."""
    return inner_gaps(values) | (np.isnan(values) & _begun(values) & ~has_ended(values, per_year)[:, None])


def summed(values: Floats, per_year: int) -> Floats:
    """The sum of the rows, missing wherever it would be partial."""
    complete = ~np.isnan(values).all(axis=0) & ~missing_from_sums(values, per_year).any(axis=0)
    return np.where(complete, np.nansum(values, axis=0), np.nan)


class _ByContent(ABC):
    """Equal when the contents are, so that it can be a cache's key."""

    @property
    @abstractmethod
    def fingerprint(self) -> str: ...

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ByContent) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)


@dataclass(frozen=True, eq=False, init=False)
class Series(_ByContent):
    """Values on consecutive periods. `season_length` defaults to the periods in a year.

    `filled` holds the ordinals of the periods whose values only stand in for gaps, and so depend on later ones.
    `name` is a label. Whatever is said about the series refers to its `id`, which is its first name unless given.
    """

    values: Floats
    start: pd.Period
    name: str
    season_length: int
    measure: Measure
    filled: frozenset[int]
    id: str

    def __init__(
        self,
        values: ArrayLike,
        start: pd.Period | str,
        name: str = "Series",
        season_length: int | None = None,
        measure: Measure = UNDECLARED,
        filled: frozenset[int] = frozenset(),
        id: str | None = None,
    ) -> None:
        first = parse_period(start) if isinstance(start, str) else start
        array = _frozen(values)
        if array.ndim != 1 or not array.size:
            raise InputError(
                message("series.no_values", "A series needs one column of values, with at least one value in it.")
            )
        if season_length is not None and season_length < 1:
            raise InputError(
                message(
                    "series.bad_season_length",
                    "A season cannot be {length} periods long. Use 1 for no season, or more.",
                    length=season_length,
                )
            )
        per_year = frequency_of(first).per_year
        self.__dict__.update(
            values=array,
            start=first,
            name=name,
            season_length=season_length or per_year,
            measure=measure,
            filled=filled,
            id=id or name,
        )

    @classmethod
    def from_pandas(cls, column: pd.Series) -> Series:
        """From a pandas series on a PeriodIndex. Periods that it skips become missing."""
        if not isinstance(column.index, pd.PeriodIndex) or column.index.has_duplicates or column.empty:
            raise InputError(
                message(
                    "series.no_period_index",
                    "The series needs a PeriodIndex with each period once. Use .to_period('M') on dates.",
                )
            )
        periods = pd.period_range(column.index.min(), column.index.max())
        name = "Series" if column.name is None else str(column.name)
        return cls(column.reindex(periods).to_numpy(dtype=float), periods[0], name)

    def to_pandas(self) -> pd.Series:
        return pd.Series(self.values, index=self.periods, name=self.name)

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def frequency(self) -> Frequency:
        return frequency_of(self.start)

    @cached_property
    def end(self) -> pd.Period:
        return self.start + (len(self) - 1)

    @property
    def periods(self) -> pd.PeriodIndex:
        return periods_from(self.start, len(self))

    @property
    def observed(self) -> Flags:
        return ~np.isnan(self.values)

    @cached_property
    def fingerprint(self) -> str:
        described = self.id, self.name, self.season_length, self.measure, sorted(self.filled)
        return _digest(self.values, str(self.start), *described)

    @cached_property
    def kind(self) -> Kind:
        """As declared, or else found from the id, the unit and the values."""
        return find_kind(self.measure, self.id, self.values, self.frequency.per_year)

    @property
    def ceiling(self) -> float:
        """The most that a value can be. Only a rate has one."""
        return find_ceiling(self.measure, self.id, self.values) if self.kind == "rate" else np.inf

    def fresh_starts(self, length: int) -> Flags:
        """Which of the first `length` periods begin a running total anew: the calendar year's first, or as it shows."""
        per_year = self.frequency.per_year
        first = restarts(self.values, per_year) if per_year > 1 else None
        if first is None and len(self) - self.observed.argmax() <= per_year > 1:
            first = -self.start.ordinal % per_year
        return np.arange(length) % per_year == (-1 if first is None else first)

    def amounts(self) -> Series:
        """A running total as the amounts between its values, which do add up. Any other series as it is."""
        if self.kind != "cumulative":
            return self
        values = np.where(self.fresh_starts(len(self)), self.values, np.diff(self.values, prepend=np.nan))
        return self.with_values(values).with_measure(self.measure.changed(kind="count"))

    def reported(self) -> Series:
        """With its filled gaps empty again."""
        return self.with_values(_emptied(self.values, self.start, self.filled)) if self.filled else self

    def refilled(self) -> Series:
        """With its gaps filled from its own values alone. One that the end of the series cuts short stays empty."""
        if not self.filled:
            return self
        reported = self.reported().values
        return self.with_values(np.where(self.observed, interpolated(reported[None])[0], np.nan))

    def future(self, horizon: int) -> pd.PeriodIndex:
        return periods_from(self.end + 1, horizon)

    def with_values(self, values: ArrayLike) -> Series:
        return replace(self, values=np.asarray(values))

    def with_measure(self, measure: Measure) -> Series:
        return replace(self, measure=measure)

    def with_season_length(self, season_length: int | None) -> Series:
        return replace(self, season_length=season_length or self.frequency.per_year)

    def section(self, low: int, high: int | None = None) -> Series:
        """The positions from `low` up to, but not including, `high`."""
        start = self.start + slice(low, high).indices(len(self))[0]
        return replace(self, values=self.values[low:high], start=start)

    def between(self, first: pd.Period | str | None = None, last: pd.Period | str | None = None) -> Series:
        span = _span(self.start, len(self), first, last)
        return self.section(span.start, span.stop)

    def since_opening(self) -> Series:
        """Without the zeros that some offices write for the time before a series existed."""
        return self.section(opening_of(self.values, self.frequency.per_year))

    def trimmed(self) -> Series:
        """Without the missing periods at either end."""
        seen = np.flatnonzero(self.observed)
        if not seen.size:
            raise InputError(
                message(
                    "series.nothing_in_span",
                    "{name} has no values in this span. Choose another series, or a wider span.",
                    name=self.name,
                )
            )
        return self.section(int(seen[0]), int(seen[-1]) + 1)


@dataclass(frozen=True, eq=False)
class Dataset(_ByContent):
    """Series that share a time axis: row i of `values` has the key values `keys[i]`, one for each of `key_names`.

    A key value may be empty, as in a total's row, but a series' name never is, and no two names are equal.
    `measures` has one for each row, or may be left out. `sums` names each series that a user made by adding up others,
    with those others, none of which is itself such a sum. Whatever adds up series must leave the sums out.
    `filled` is as for a series, by name.
    """

    values: Floats
    start: pd.Period
    key_names: tuple[str, ...]
    keys: tuple[tuple[str, ...], ...]
    measures: tuple[Measure, ...] = ()
    sums: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    filled: Mapping[str, frozenset[int]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", _frozen(self.values))
        if all(measure is UNDECLARED for measure in self.measures):
            object.__setattr__(self, "measures", (UNDECLARED,) * len(self.keys))
        if (
            self.values.ndim != 2
            or not self.values.size
            or not len(self.values) == len(self.keys) == len(self.measures)
        ):
            raise InputError(
                message(
                    "dataset.no_rows", "A dataset needs one row of values for each series, and at least one series."
                )
            )
        if any(len(key) != len(self.key_names) for key in self.keys):
            raise InputError(message("dataset.uneven_keys", "Every series needs one key value for each key column."))
        if "" in self._rows or len(self._rows) < len(self.keys):
            raise InputError(
                message(
                    "dataset.repeated_names",
                    "Every series needs a name of its own. Add a key column that tells them apart.",
                )
            )

    @classmethod
    def of(cls, *members: Series) -> Dataset:
        """Join series of one frequency, keyed by their names."""
        if len({member.frequency for member in members}) != 1:
            raise InputError(
                message(
                    "dataset.mixed_frequencies", "A dataset needs series of one frequency. Load the others separately."
                )
            )
        start = min(member.start for member in members)
        values = np.full((len(members), max(member.end for member in members).ordinal - start.ordinal + 1), np.nan)
        for row, member in zip(values, members, strict=True):
            offset = member.start.ordinal - start.ordinal
            row[offset : offset + len(member)] = member.values
        keys = tuple((member.name,) for member in members)
        return cls(values, start, ("series",), keys, tuple(member.measure for member in members))

    def __len__(self) -> int:
        return len(self.keys)

    def __contains__(self, name: object) -> bool:
        return name in self._rows

    def __iter__(self) -> Iterator[Series]:
        return (self.series(name) for name in self.names)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(map(joined_name, self.keys))

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.names)}

    @cached_property
    def fingerprint(self) -> str:
        filled = {name: sorted(ordinals) for name, ordinals in self.filled.items()}
        return _digest(self.values, str(self.start), self.key_names, self.keys, self.measures, self.sums, filled)

    @property
    def frequency(self) -> Frequency:
        return frequency_of(self.start)

    @property
    def periods(self) -> pd.PeriodIndex:
        return periods_from(self.start, self.values.shape[1])

    @cached_property
    def foremost(self) -> str:
        """The largest of the series that are still reported. Where a file has a total, this is it."""
        seen, per_year = ~np.isnan(self.values), self.frequency.per_year
        ends = np.where(seen.any(axis=1), seen.shape[1] - seen[:, ::-1].argmax(axis=1), 0)
        # The median, so that a few schedules that run into the future do not make all the others look out of date.
        current = ends > np.median(ends[ends > ends.max() - 3 * per_year]) - per_year
        sizes = np.nansum(np.abs(self.values), axis=1)
        return self.names[int(np.argmax(np.where(current, sizes, -1)))]

    def row(self, name: str) -> int:
        if name not in self._rows:
            near = [other for other in self.names if name.casefold() in other.casefold()]
            near = near or difflib.get_close_matches(name, self.names, cutoff=0.5) or list(self.names)
            raise InputError(
                message(
                    "dataset.unknown_series",
                    "There is no series named {name:repr}. Use a full name, such as {near:repr}.",
                    name=name,
                    near=near[0],
                )
            )
        return self._rows[name]

    def named(self, name: str) -> str:
        """A name from a link or a project as the dataset holds it: one that Musim gave can be translated."""
        return self.names[self._rows[name]] if name in self._rows else name

    def series(self, name: str) -> Series:
        """One series, from its first value to its last."""
        row = self.row(name)
        filled = self.filled.get(name, frozenset())
        return Series(
            self.values[row], self.start, self.names[row], measure=self.measures[row], filled=filled
        ).trimmed()

    def reported(self) -> Dataset:
        """With its filled gaps empty again."""
        if not self.filled:
            return self
        ordinals = (self.filled.get(name, frozenset()) for name in self.names)
        rows = [_emptied(row, self.start, own) for row, own in zip(self.values, ordinals, strict=True)]
        return replace(self, values=np.array(rows), filled={})

    def with_measures(self, measures: Mapping[str, Measure]) -> Dataset:
        """With these series' measures replaced, by name."""
        return replace(self, measures=tuple(map(measures.get, self.names, self.measures)))

    def select(self, names: Sequence[str]) -> Dataset:
        rows = [self.row(name) for name in dict.fromkeys(names)]
        keys, measures = tuple(self.keys[row] for row in rows), tuple(self.measures[row] for row in rows)
        sums = {name: self.sums[name] for name in names if name in self.sums}
        return replace(self, values=self.values[rows], keys=keys, measures=measures, sums=sums)

    def between(self, first: pd.Period | str | None = None, last: pd.Period | str | None = None) -> Dataset:
        span = _span(self.start, self.values.shape[1], first, last)
        return replace(self, values=self.values[:, span], start=self.start + span.start)

    def total(self, names: Sequence[str] | None = None, name: str = "Total") -> Series:
        """The sum of some series, or of all. It is missing wherever it would be partial, and so read as a fall."""
        values = self.values if names is None else self.select(names).values
        return Series(summed(values, self.frequency.per_year), self.start, name).trimmed()
