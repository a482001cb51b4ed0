"""Set aside the rows that are totals or subtotals of others, so that nothing is counted twice.

A row is a total if its values are the sum of other rows'. So is one whose key is empty or says "Total", where it is as
large as the rows under it; what it has beyond them becomes a series of its own, so that the published total is kept.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from forecasting.hierarchy.gaps import inner_gaps
from forecasting.hierarchy.sums import find_sums
from forecasting.hierarchy.tree import Path
from forecasting.series import NAME_SEPARATOR, Dataset, Floats

REST = "Rest of the total"

_TOTAL_WORDS = re.compile(
    r"\b(sub-?)?(total[es]?|totaal|totalt|jumlah|semua|gesamt|insgesamt|toplam|ogółem|всего|итого)\b"
    r"|^all\b(?![ -](other|inclusive))|合計|合计|总计|總計",
    re.IGNORECASE,
)
# How much of its parts' sum a row must reach to be their total, if its label says so or is only empty.
_LEAST_IF_WORDED, _LEAST_IF_EMPTY = 0.5, 0.9
_NEGLIGIBLE = 0.005
MOST_SERIES_SEARCHED_FULLY = 2000


@dataclass(frozen=True)
class SetAside:
    """A total that was left out. `covered` is the share of it that its `parts` listed series add up to."""

    name: str
    parts: int
    covered: float = 1.0

    @property
    def exact(self) -> bool:
        return abs(self.covered - 1) <= _NEGLIGIBLE

    @property
    def reason(self) -> str:
        if self.exact:
            return f"It is the sum of {self.parts:,} other series."
        rest = f" The difference is kept as “{REST}”." if self.covered < 1 else " They may overlap: check them."
        return f"It is the total of {self.parts:,} series, which add up to {self.covered:.1%} of it.{rest}"


def without_totals(dataset: Dataset) -> tuple[Dataset, tuple[SetAside, ...]]:
    """The series that can be added up, and the totals that were set aside, in the dataset's order."""
    columns, names = _varying(dataset), short_names(dataset)
    aside = {row: SetAside(names[row], count) for row, count in _by_sums(dataset, columns).items()}
    kept = {key: dataset.values[row] for row, key in enumerate(dataset.keys) if row not in aside}
    for open_columns, rows in _open_keys(dataset, columns, aside):
        fixed = [column for column in columns if column not in open_columns]
        claimants = {dataset.keys[row] for row in rows}
        groups = _grouped([key for key in kept if key not in claimants], fixed)
        for row in rows:
            key = dataset.keys[row]
            group = groups[_cells(key, fixed)]
            total, parts = kept[key], np.array([kept[part] for part in group])
            covered = _covered(total, parts) if group else np.nan
            if 0 < covered * (_LEAST_IF_WORDED if any(_cells(key, open_columns)) else _LEAST_IF_EMPTY) <= 1:
                aside[row] = SetAside(names[row], len(parts), covered)
                del kept[key]
                if covered < 1 - _NEGLIGIBLE and (rest := _rest_key(key, open_columns)) not in kept:
                    kept[rest] = _rest(total, parts)
                    group.append(rest)
    remaining = Dataset(np.array(list(kept.values())), dataset.start, dataset.key_names, tuple(kept))
    return remaining, tuple(aside[row] for row in sorted(aside))


def short_names(dataset: Dataset) -> list[str]:
    """Without the key values that every series shares."""
    columns = _varying(dataset)
    short = (NAME_SEPARATOR.join(filter(None, _cells(key, columns))) for key in dataset.keys)
    return [name or whole for name, whole in zip(short, dataset.names, strict=True)]


def _varying(dataset: Dataset) -> list[int]:
    return [column for column, cells in enumerate(zip(*dataset.keys, strict=True)) if len(set(cells)) > 1]


def _cells(key: Path, columns: Sequence[int]) -> Path:
    return tuple(key[column] for column in columns)


def _grouped(keys: Iterable[Path], columns: Sequence[int]) -> dict[Path, list[Path]]:
    groups = defaultdict(list)
    for key in keys:
        groups[_cells(key, columns)].append(key)
    return groups


def _by_sums(dataset: Dataset, columns: list[int]) -> dict[int, int]:
    """Each sum's number of parts: among rows that differ in one key, then among the rest. Empty keys wait."""
    aside: dict[int, int] = {}
    numbers = {key: row for row, key in enumerate(dataset.keys)}

    def search(rows: list[int], varying: list[int], any_subset: bool) -> None:
        for place, parts in find_sums(dataset.values[rows], any_subset).items():
            if all(_cells(dataset.keys[rows[place]], varying)):
                aside.setdefault(rows[place], len(parts))

    for column in columns:
        others = [other for other in columns if other != column]
        for siblings in _grouped(dataset.keys, others).values():
            search([numbers[key] for key in siblings], [column], len(dataset) <= MOST_SERIES_SEARCHED_FULLY)
    if len(columns) > 1:
        search([row for row in range(len(dataset)) if row not in aside], columns, False)
    return aside


def _open_keys(
    dataset: Dataset, columns: list[int], aside: dict[int, SetAside]
) -> list[tuple[tuple[int, ...], list[int]]]:
    """Rows by the key columns in which they stand for every value; those with the fewest such columns first."""
    labels = {key[column] for key in dataset.keys for column in columns}
    general = {label for label in labels if not label or _TOTAL_WORDS.search(label)}
    patterns = defaultdict(list)
    for row, key in enumerate(dataset.keys):
        if row not in aside and (pattern := tuple(column for column in columns if key[column] in general)):
            patterns[pattern].append(row)
    largest_first = -np.nansum(dataset.values, axis=1)
    return [(pattern, sorted(patterns[pattern], key=largest_first.item)) for pattern in sorted(patterns, key=len)]


def _comparable(total: Floats, parts: Floats) -> Floats:
    """The total, in the periods where no part has a gap."""
    return np.where(inner_gaps(parts).any(axis=0), np.nan, total)


def _covered(total: Floats, parts: Floats) -> float:
    seen = ~np.isnan(_comparable(total, parts))
    seen = (seen if seen.any() else ~np.isnan(total)) & ~np.isnan(parts).all(axis=0)
    size = total[seen].sum()
    return float(np.nansum(parts[:, seen]) / size) if size else np.nan


def _rest(total: Floats, parts: Floats) -> Floats:
    rest = np.maximum(_comparable(total, parts) - np.nansum(parts, axis=0), 0)
    return np.where(np.isnan(parts).all(axis=0), np.nan, rest)


def _rest_key(key: Path, open_columns: tuple[int, ...]) -> Path:
    labels = dict.fromkeys(open_columns, "") | {open_columns[0]: REST}
    return tuple(labels.get(column, cell) for column, cell in enumerate(key))
