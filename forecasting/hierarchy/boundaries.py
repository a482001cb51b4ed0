"""Regions that split or merge, and their history restated on today's boundaries.

When a boundary moves, some series end, some begin and some may step up or down, but their sum goes on as before. That
is the one test, and the less their names link them, the more clearly they must pass it: an invented change rewrites
innocent series. The sum's earlier values are then shared among today's series as the later ones are, so that each has
a whole history and nothing is counted twice.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from forecasting.numerics.seasons import by_season, column_means, column_medians
from forecasting.series import WIDEST_HANDOVER, Dataset, Floats, missing_from_sums, opening_of

Rows = tuple[int, ...]

_YEARS_COMPARED = 3
# After this long, the new series have history enough of their own.
_YEARS_SEARCHED = 6
_LEAST_NOISE = 0.03
# A step within this many standard errors is no step.
_CONTINUOUS = 3.0
# How clear a change must be with nothing else to link its series. Each namesake lowers that, down to the least.
_CLEAR_FOR_A_STRANGER, _PER_NAMESAKE, _LEAST_CLEAR = 2.5, 0.4, 0.5
# In logs: the step to expect where some series only happen to end as others begin.
_CHANCE_HANDOVER = 0.36
_MOST_NEIGHBOURS_TRIED, _MOST_LABELS_KEPT = 10, 20_000
_FEWEST_FOR_A_COMMON_MOVE, _ENOUGH_FOR_A_COMMON_MOVE, _FEWEST_FOR_A_SPREAD = 3, 400, 8


@dataclass(frozen=True)
class BoundaryChange:
    """Rows of a dataset. At `position`, some `ended` or `begun`, and the `altered` ones went on with other bounds."""

    position: int
    ended: Rows
    begun: Rows
    altered: Rows = ()

    @property
    def before(self) -> Rows:
        return self.altered + self.ended

    @property
    def after(self) -> Rows:
        return self.altered + self.begun

    @property
    def rows(self) -> Rows:
        return self.altered + self.ended + self.begun


def restate(parts: Dataset, averaged: bool) -> tuple[tuple[BoundaryChange, ...], Floats]:
    """The changes, earliest first, and the values on the latest boundaries. A series that is gone has none."""
    values, per_year = parts.values.copy(), parts.frequency.per_year
    changes: list[BoundaryChange] = []
    earliest = values.shape[1] - _YEARS_SEARCHED * max(per_year, 2)
    events = {at: rows for at, rows in _ends_and_beginnings(values, per_year).items() if at >= earliest}
    families = _families(parts) if events else []
    for position, (ended, begun) in sorted(events.items()):
        moment = _Moment(values, position, per_year, averaged)
        for change in list(_changes_at(moment, parts, families, BoundaryChange(position, ended, begun))):
            _share_history(values, change, per_year, averaged)
            changes.append(change)
    return tuple(changes), values


def _ends_and_beginnings(values: Floats, per_year: int) -> dict[int, tuple[Rows, Rows]]:
    """By position, the rows that have no value from there on, and those whose first value is there."""
    length, published = values.shape[1], np.flatnonzero(~np.isnan(values).all(axis=0))
    events: dict[int, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    present = np.nan_to_num(values) != 0
    for row in np.flatnonzero(present.any(axis=1) & ~present[:, [0, -1]].all(axis=1)).tolist():
        first, stop = opening_of(values[row], per_year), length - opening_of(values[row, ::-1], per_year)
        if first > published[0]:
            events[first][1].append(row)
        if stop <= published[-1]:
            events[int(published[np.searchsorted(published, stop)])][0].append(row)
    return {position: (tuple(ended), tuple(begun)) for position, (ended, begun) in events.items()}


def _families(parts: Dataset) -> list[tuple[int, list[int]]]:
    """Rows that differ in one key column only, with that column. The finest columns come first."""
    families = []
    counts = [len(set(cells)) for cells in zip(*parts.keys, strict=True)]
    for column in sorted(range(len(counts)), key=lambda column: -counts[column]):
        groups = defaultdict(list)
        for row, key in enumerate(parts.keys):
            groups[key[:column] + key[column + 1 :]].append(row)
        families += [(column, rows) for rows in groups.values() if len(rows) > 1]
    return families


def _changes_at(
    moment: _Moment, parts: Dataset, families: list[tuple[int, list[int]]], event: BoundaryChange
) -> Iterator[BoundaryChange]:
    """Namesakes are tried first, then whole families, then places that pass to another parent under their own name."""
    waiting, taken = set(event.rows), set(event.rows)

    def among(rows: list[int]) -> BoundaryChange:
        ended, begun = (tuple(sorted(waiting.intersection(rows, side))) for side in (event.ended, event.begun))
        return BoundaryChange(event.position, ended, begun)

    for column, family in families:
        if not (moving := set(event.rows).intersection(family)):
            continue
        labels = {row: parts.keys[row][column] for row in family if row in waiting or moment.goes_on[row]}
        groups = _namesakes(labels, waiting)
        # One new name may hold an old one by chance. It is no chance if most of those that move at once do.
        named = sum(len(moving.intersection(rows)) for rows in groups)
        for group, namesakes in [*((rows, max(2 * named - len(moving), 1)) for rows in groups), (list(labels), 0)]:
            neighbours = [row for row in group if row not in taken]
            if (moved := among(group)).rows and (change := moment.explain(moved, neighbours, namesakes)):
                waiting -= set(change.rows)
                taken |= set(change.rows)
                yield change
    places = defaultdict(list)
    for row in sorted(waiting) if families else ():
        places[parts.keys[row][families[0][0]]].append(row)
    for rows in places.values():
        if change := moment.explain(among(rows), [], 1):
            yield change


@lru_cache(maxsize=_MOST_LABELS_KEPT)
def _words(label: str) -> frozenset[str]:
    return frozenset(re.findall(r"\w+", label.casefold()))


def _namesakes(labels: dict[int, str], moved: set[int]) -> list[list[int]]:
    """Each row that moved goes with the longest names that its own contains, as Bay East does with Bay."""
    words = {row: _words(label) for row, label in labels.items()}
    groups: list[set[int]] = []
    for row in sorted(moved.intersection(labels)):
        within = [other for other, own in words.items() if own and own < words[row]]
        longest = max((len(words[other]) for other in within), default=0)
        if group := {other for other in within if len(words[other]) == longest}:
            group = group.union({row}, *(known for known in groups if known & group))
            groups = [known for known in groups if not known & group] + [group]
    return [sorted(group) for group in groups]


class _Moment:
    """Steps at one position: growth on a year before, after it against before it, net of what all the series did."""

    def __init__(self, values: Floats, position: int, per_year: int, averaged: bool) -> None:
        self.lag = per_year if position >= per_year + 3 else 1
        self.year, self.averaged = max(per_year, 4), averaged
        first = max(position - self.lag - _YEARS_COMPARED * self.year, 0)
        self.values, self.position = values[:, first : position + self.lag], position - first
        positive = self.values > 0
        self.goes_on = np.logical_and(*(side.sum(axis=1) for side in np.split(positive, [self.position], axis=1)))
        rows = np.flatnonzero(self.goes_on)
        sample = self.values[rows[:: 1 + len(rows) // _ENOUGH_FOR_A_COMMON_MOVE]]
        growth = self._growth(sample)
        enough = np.sum(~np.isnan(growth), axis=0) >= _FEWEST_FOR_A_COMMON_MOVE
        self.common = np.where(enough, column_medians(growth), 0.0) if enough.any() else np.zeros(len(enough))
        # Where many series step at once, as when an office changes its method, one step says less.
        steps = self._steps(sample)[0]
        steps = np.abs(steps[np.isfinite(steps)])
        self.spread = 1.48 * float(np.median(steps)) if len(steps) >= _FEWEST_FOR_A_SPREAD else 0.0

    def explain(self, moved: BoundaryChange, neighbours: list[int], namesakes: int) -> BoundaryChange | None:
        """The change, with any neighbours that gave or took territory, if the sum goes on across it."""
        handover, combine = bool(moved.ended and moved.begun), np.mean if self.averaged else np.sum
        if not ((handover and namesakes) if self.averaged else (handover or neighbours)):
            return None
        ended, begun = (combine(self.values[list(rows)], axis=0) for rows in (moved.ended, moved.begun))
        joined = np.where(np.arange(len(ended)) < self.position, ended, begun)
        step, noise = self._steps(joined[None])
        # One stranger that follows another may just be the next on an office's list, and as large for that reason.
        is_clear = len(moved.rows) > 2 and _clarity(_CHANCE_HANDOVER, step, noise) > _CLEAR_FOR_A_STRANGER
        if handover and (namesakes or is_clear) and not abs(step) > _CONTINUOUS * noise:
            return moved
        # A handover among strangers that needs a neighbour too has so many sizes to play with that some would fit.
        may_alter = neighbours and not self.averaged and (namesakes or not handover)
        if may_alter and (altered := self._altered(joined, neighbours, namesakes)):
            return replace(moved, altered=altered)
        return moved if namesakes and abs(step) < np.log(WIDEST_HANDOVER) else None

    def _altered(self, joined: Floats, neighbours: list[int], namesakes: int) -> Rows:
        """The neighbours whose own step the series that moved clearly make up for."""
        stepped = np.argsort(-self._jumps(self.values[neighbours]))[:_MOST_NEIGHBOURS_TRIED]
        # Namesakes may have given or taken together. Among strangers, some group would always fit.
        sets = [[neighbours[place]] for place in stepped] + [neighbours] * bool(namesakes)
        own = np.array([self.values[rows].sum(axis=0) for rows in sets])
        alone, (together, noise) = self._steps(own)[0], self._steps(own + joined)
        clarity = _clarity(alone, together, np.maximum(noise, self.spread))
        # A boundary moves on its very date. A closure or a recovery in the same year does not.
        clarity *= (alone * (together - alone) < 0) & (2 * self._jumps(own + joined) < self._jumps(own))
        # The more neighbours, the larger the step that one of them takes by chance.
        needed = max(_CLEAR_FOR_A_STRANGER * len(neighbours) ** 0.25 * _PER_NAMESAKE**namesakes, _LEAST_CLEAR)
        return tuple(sets[clarity.argmax()]) if clarity.max() > needed else ()

    def _jumps(self, rows: Floats) -> Floats:
        """How far each row's growth moves between the last period before and the first one after."""
        at = self.position - self.lag
        if at < 1:
            return np.full(len(rows), np.nan)
        growth = self._growth(rows[:, at - 1 : self.position + 1]) - self.common[at - 1 : at + 1]
        return np.abs(growth[:, 1] - growth[:, 0])

    def _growth(self, rows: Floats) -> Floats:
        logs = np.log(np.where(rows > 0, rows, np.nan))
        return logs[:, self.lag :] - logs[:, : -self.lag]

    def _steps(self, rows: Floats) -> tuple[Floats, Floats]:
        """Each row's step in logs, and its standard error. NaN where there is too little to compare."""
        past, since = np.split((self._growth(rows) - self.common).T, [self.position - self.lag])
        if not len(past):
            return np.full(len(rows), np.nan), np.full(len(rows), np.nan)
        # A sum that truly goes on keeps its season too, so it is as steady since as it was before.
        scatter = np.maximum(*(1.48 * column_medians(np.abs(side - column_medians(side))) for side in (past, since)))
        before, after = (np.maximum(np.isfinite(side).sum(axis=0), 1) for side in (past, since))
        noise = np.maximum(scatter, _LEAST_NOISE) * np.sqrt((0.4 + 1.2 / after) * (1 + 6 / before))
        return column_medians(since) - column_medians(past[-self.year :]), noise


def _clarity(explained: Floats | float, left: Floats, noise: Floats) -> Floats:
    """The step that a change would explain, over what it leaves and the noise. Zero unless the sum goes on."""
    clarity = np.nan_to_num(np.abs(explained) / np.hypot(left, 2 * noise))
    return np.where(np.abs(left) < _CONTINUOUS * noise, clarity, 0.0)


def _share_history(values: Floats, change: BoundaryChange, per_year: int, averaged: bool) -> None:
    """Shares differ by season as far as the later values show it."""
    position, members = change.position, list(change.after)
    earlier = values[list(change.before), :position]
    later = values[members, position : position + _YEARS_COMPARED * per_year]
    complete = ~np.isnan(earlier).all(axis=0) & ~missing_from_sums(earlier, per_year).any(axis=0)
    whole = np.where(complete, column_means(earlier) if averaged else np.nansum(earlier, axis=0), np.nan)
    combine = np.mean if averaged else np.sum
    totals = combine(later, axis=0)
    sizes = column_means(later.T if np.isnan(totals).all() else later.T[~np.isnan(totals)], 0.0)
    overall = (
        sizes / combine(sizes) if combine(sizes) > 0 else np.full(len(members), 1 / combine(np.ones(len(members))))
    )
    seasons = (np.arange(position) - position) % per_year
    for row, usual, shares in zip(members, overall, later / np.where(totals > 0, totals, np.nan), strict=True):
        table = by_season(shares, per_year)
        seasonal = (np.nansum(table, axis=0) + usual) / (np.sum(~np.isnan(table), axis=0) + 1)
        values[row, :position] = whole * seasonal[seasons]
    values[list(change.ended)] = np.nan
