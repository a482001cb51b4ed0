"""From a dataset to a hierarchy: its tree, every node's history, and what was done to get there."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from forecasting.errors import InputError
from forecasting.hierarchy import gaps, remarks
from forecasting.hierarchy.levels import column_numbers, propose_levels
from forecasting.hierarchy.totals import SetAside, without_totals
from forecasting.hierarchy.tree import Path, Tree
from forecasting.periods import Frequency, frequency_of
from forecasting.series import Dataset, Flags, Floats, Series

UNSPECIFIED = "(unspecified)"


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """`parts` are the series that are added up, and `homes` gives the path of the bottom node that each belongs to.

    A bottom node has several parts when a key column is not one of the levels.
    """

    tree: Tree
    parts: Dataset
    homes: tuple[Path, ...]
    season_length: int | None = None
    set_aside: tuple[SetAside, ...] = ()
    summed_over: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.tree)

    @property
    def names(self) -> tuple[str, ...]:
        return self.tree.names

    @property
    def levels(self) -> tuple[str, ...]:
        return self.tree.levels

    @property
    def outline(self) -> str:
        """Such as "Total (1) > state (7) > region (77)"."""
        layers = zip(self.levels, self.tree.layers, strict=True)
        return " > ".join(f"{level} ({layer.stop - layer.start:,})" for level, layer in layers)

    @property
    def periods(self) -> pd.PeriodIndex:
        return self.parts.periods

    @property
    def frequency(self) -> Frequency:
        return frequency_of(self.parts.start)

    @cached_property
    def _full(self) -> tuple[Tree, list[int], list[int]]:
        """The tree with each part as a leaf of its own, the parts in its order, and where this tree's nodes are."""
        leaves = {(*home, str(row)): row for row, home in enumerate(self.homes)}
        tree = Tree.of((*self.levels[1:], "part"), leaves)
        order = [leaves[path] for path, bottom in zip(tree.paths, tree.is_bottom, strict=True) if bottom]
        return tree, order, [tree.numbers[path] for path in self.tree.paths]

    @cached_property
    def values(self) -> Floats:
        """One row a node and one column a period."""
        tree, order, nodes = self._full
        return gaps.sum_with_gaps(tree, self.parts.values[order], self.frequency.per_year)[nodes]

    @cached_property
    def active(self) -> Flags:
        """The nodes that get a forecast. The others have ended, have not begun or are always zero, and stay at zero."""
        tree, order, nodes = self._full
        values = self.parts.values[order]
        live = ~gaps.has_ended(values, self.frequency.per_year) & np.nan_to_num(values).any(axis=1)
        return tree.sum_up(live)[nodes] > 0

    def series(self, node: int | str) -> Series:
        """A node's history, by name or number, from its first value to the hierarchy's last period."""
        row = self.tree.node(node) if isinstance(node, str) else node
        whole = Series(self.values[row], self.parts.start, self.names[row], self.season_length)
        return whole.section(int(whole.observed.argmax()))

    def head(self, length: int) -> Hierarchy:
        """As it stood after `length` periods. Gaps are estimated afresh, so that nothing later reaches the sums."""
        return replace(self, parts=replace(self.parts, values=self.parts.values[:, :length]))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        summed = [f"Not among the levels, and so added up: {', '.join(self.summed_over)}."] if self.summed_over else []
        return (*remarks.totals_notes(self.set_aside), *summed, *remarks.coverage_notes(self.parts))

    @cached_property
    def suspects(self) -> tuple[str, ...]:
        """Labels of nodes that look like subtotals of their neighbours, though they are not their sums."""
        return remarks.suspected_subtotals(self.tree, self.values)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to doubt that these series can be added up."""
        return (*remarks.suspects_warning(self.suspects), *remarks.units_warning(self.parts))


def build_hierarchy(
    dataset: Dataset,
    levels: Sequence[str] | None = None,
    *,
    where: Mapping[str, str] | None = None,
    leave_out: Sequence[str] = (),
    keep_totals: bool = False,
    season_length: int | None = None,
) -> Hierarchy:
    """`levels` are key columns, top first; None takes the proposal.

    `where` keeps one value of some key columns. `leave_out` drops the series that have one of its labels as a key.
    """
    parts = _with_values(_matching(_without(dataset, leave_out), where or {}))
    parts, set_aside = (parts, ()) if keep_totals else without_totals(parts)
    if len(parts) < 2:
        raise InputError(
            "A hierarchy needs two or more series that add up to a total, and this data has one. "
            "Load a table with a column such as region or market."
        )
    columns = column_numbers(parts, propose_levels(parts) if levels is None else levels)
    if not columns:
        raise InputError(f"A hierarchy needs at least one level. Use any of: {', '.join(parts.key_names)}.")
    homes = _homes([tuple(key[column] for column in columns) for key in parts.keys])
    tree = Tree.of([parts.key_names[column] for column in columns], homes)
    return Hierarchy(tree, _with_values(parts), homes, season_length, set_aside, _summed_over(parts, homes))


def _without(dataset: Dataset, labels: Sequence[str]) -> Dataset:
    if unknown := sorted(set(labels).difference(*dataset.keys)):
        raise InputError(f"No series has {unknown[0]!r} as a key, so it cannot be left out. Check its spelling.")
    names = [name for name, key in zip(dataset.names, dataset.keys, strict=True) if set(labels).isdisjoint(key)]
    if not names:
        raise InputError("That leaves out every series. Leave out fewer.")
    return dataset.select(names)


def _matching(dataset: Dataset, where: Mapping[str, str]) -> Dataset:
    for column, wanted in zip(column_numbers(dataset, list(where)), where.values(), strict=True):
        names = [name for name, key in zip(dataset.names, dataset.keys, strict=True) if key[column] == wanted]
        if not names:
            offered = remarks.listed(list(dict.fromkeys(key[column] for key in dataset.keys if key[column])))
            raise InputError(f"No series has {wanted!r} as its {dataset.key_names[column]}. Use one of: {offered}.")
        dataset = dataset.select(names)
    return dataset


def _with_values(dataset: Dataset) -> Dataset:
    """Without the periods at either end in which no series has a value."""
    seen = np.flatnonzero(~np.isnan(dataset.values).all(axis=0))
    if not seen.size:
        raise InputError("These series have no values in this span. Choose others, or a wider span.")
    return dataset.between(dataset.start + int(seen[0]), dataset.start + int(seen[-1]))


def _homes(keys: list[Path]) -> tuple[Path, ...]:
    """A branch ends where its keys run out, unless others go on below that point."""
    paths = []
    for key in keys:
        depth = max((place + 1 for place, cell in enumerate(key) if cell), default=0)
        paths.append(tuple(cell or UNSPECIFIED for cell in key[:depth]))
    inner = {(), *(path[:depth] for path in paths for depth in range(len(path)))}
    for row in range(len(paths)):
        while paths[row] in inner:
            paths[row] += (UNSPECIFIED,)
    return tuple(paths)


def _summed_over(parts: Dataset, homes: tuple[Path, ...]) -> tuple[str, ...]:
    varying = (len(set(zip(homes, cells, strict=True))) > len(set(homes)) for cells in zip(*parts.keys, strict=True))
    return tuple(name for name, varies in zip(parts.key_names, varying, strict=True) if varies)
