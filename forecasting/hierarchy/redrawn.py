"""One series whose boundaries moved, and its history on the boundaries of any time."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from forecasting.hierarchy.structure import Hierarchy
from forecasting.series import Floats, Series, interpolated, opening_of, summed
from forecasting.text import Message, message


@dataclass(frozen=True)
class Redrawn:
    """A part or a node, by id, that gained or lost ground to a series outside it in each of these `periods`.

    It may also be a sum that the user made, of the parts and nodes in `summed`.
    """

    id: str
    periods: tuple[pd.Period, ...]
    # A record holds the restated values themselves, so a correction to an unrelated series need not change it.
    hierarchy: Hierarchy = field(compare=False)
    summed: tuple[str, ...] = ()

    @property
    def is_gone(self) -> bool:
        """Its past has gone to the series that took its place."""
        return bool(np.isnan(self._values(self.hierarchy.restated)).all())

    @property
    def note(self) -> Message:
        return redrawn_note(self.periods[-1])

    def _values(self, hierarchy: Hierarchy) -> Floats:
        parts = hierarchy.parts
        rows = [
            parts.values[parts.row(name)] if name in parts else hierarchy.values[hierarchy.ids.index(name)]
            for name in self.summed or (self.id,)
        ]
        return summed(np.array(rows), parts.frequency.per_year)

    def since_opening(self, series: Series) -> Series:
        """Without the past that it was given for the time before it began."""
        opening = opening_of(self._values(self.hierarchy), series.frequency.per_year)
        return series.between(self.hierarchy.periods[opening])

    def restated(self, series: Series, then: Hierarchy | None = None) -> Series:
        """On the boundaries of today, or of the hierarchy as it `then` stood. It has no values once those move."""
        then, series = then or self.hierarchy, series.amounts()
        known = self._values(then.restated)
        past = pd.Series(np.r_[known, self._values(self.hierarchy)[len(known) :]], self.hierarchy.periods)
        periods = pd.period_range(past.index[0], series.end)
        # A published subtotal need not be quite the sum of its parts, and stands where it is on today's boundaries.
        is_own = (periods >= self.periods[-1]) & (self.id not in self.hierarchy.parts)
        values = np.where(is_own, series.to_pandas().reindex(periods), past.reindex(periods))
        values = np.where(np.isin(periods.asi8, list(series.filled)), interpolated(values[None])[0], values)
        if later := [period for period in self.periods if period > then.periods[-1]]:
            values[periods >= later[0]] = np.nan
        return replace(series, values=values, start=periods[0])

    def known_in(self, period: pd.Period, series: Series) -> Series:
        """The restated `series` as a test's origin must see it: shares that were seen later would give it away."""
        return self.restated(series, self.hierarchy_in(period)).between(series.start)

    def hierarchy_in(self, period: pd.Period) -> Hierarchy:
        return self.hierarchy.head(max(period.ordinal - self.hierarchy.parts.start.ordinal, 0) + 1)


def redrawn_note(period: pd.Period) -> Message:
    template = "Its boundaries changed in {period:long}, so its earlier figures are estimates on the new ones."
    return message("record.restated", template, period=period)


def redrawn_in(hierarchy: Hierarchy, sums: Mapping[str, tuple[str, ...]]) -> dict[str, Redrawn]:
    """By id. A change gives another meaning to whatever holds only some of its rows."""
    if not hierarchy.boundary_changes:
        return {}
    found, members = {}, hierarchy.members
    sums = {name: parts for name, parts in sums.items() if all(part in members for part in parts)}
    for name in (*members, *sums):
        rows = {row for part in sums.get(name, (name,)) for row in members[part]}
        changes = (one for one in hierarchy.boundary_changes if 0 < len(rows.intersection(one.rows)) < len(one.rows))
        if periods := tuple(hierarchy.periods[one.position] for one in changes):
            found[name] = Redrawn(name, periods, hierarchy, sums.get(name, ()))
    return found
