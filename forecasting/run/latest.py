"""What happened in one period, for a run's total and every series. Only `adjusted` needs a model."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
import pandas as pd

from forecasting.errors import InputError
from forecasting.hierarchy import Hierarchy
from forecasting.hierarchy.notes import boundary_notes, few, weights_note
from forecasting.hierarchy.totals import short_names
from forecasting.periods import period_code
from forecasting.planning.archive import Archive
from forecasting.planning.latest import Standing
from forecasting.planning.lazy import lazy
from forecasting.planning.seasonal import Seasonal
from forecasting.planning.years import label_of, normal_year
from forecasting.run.contributions import Contributions, contributions
from forecasting.run.results import Results
from forecasting.run.seasonal import adjusted_seasonally
from forecasting.series import Dataset, Flags, Series, has_ended
from forecasting.text import Message, message, phrase


@dataclass(frozen=True, eq=False)
class Latest:
    """The total is the hierarchy's, whether or not that is of record. Data that has none is led by one series."""

    results: Results
    archive: Archive
    chosen: pd.Period | None = None

    @lazy
    def hierarchy(self) -> Hierarchy | None:
        try:
            return self.results.hierarchy
        except InputError:
            return None

    @property
    def is_newest(self) -> bool:
        return self.chosen is None or self.chosen >= replace(self, chosen=None).period

    @lazy
    def total(self) -> str:
        """Its id. An average that the office has published is quoted before Musim's own."""
        hierarchy, dataset = self.hierarchy, self.results.dataset
        if not hierarchy:
            return dataset.foremost
        source = hierarchy.weights.source if hierarchy.weights and hierarchy.weights.implied else None
        return next((one.id for one in hierarchy.set_aside if one.name == source and one.id), hierarchy.ids[0])

    @lazy
    def _members(self) -> Dataset:
        return self.hierarchy.parts if self.hierarchy else self.results.dataset.select([self.total])

    @lazy
    def periods(self) -> pd.PeriodIndex:
        """Those that may be chosen."""
        dataset = self.results.dataset
        return dataset.periods[~np.isnan(dataset.values).all(axis=0)]

    @lazy
    def period(self) -> pd.Period:
        """By default the last that at least half of the total's current parts have, so a few may run ahead."""
        if self.chosen is None:
            values = self._members.values
            current = ~np.isnan(values[~has_ended(values, self._members.frequency.per_year)])
            counts = current.sum(axis=0)
            return self._members.periods[2 * counts >= max(counts.max(), 1)][-1]
        if self.chosen.freq != self.periods.freq or self.chosen not in self.periods:
            template = "The data has no values for {period}. Choose a period from {first} to {last}."
            span = {"period": self.chosen, "first": self.periods[0], "last": self.periods[-1]}
            raise InputError(message("latest.no_such_period", template, **span))
        return self.chosen

    @property
    def year_before(self) -> pd.Period:
        return self.period - self._members.frequency.per_year

    @lazy
    def _position(self) -> int:
        return int(self.period.ordinal - self._members.start.ordinal)

    @lazy
    def _then(self) -> Hierarchy | None:
        """On the boundaries that held in the period."""
        hierarchy = self.hierarchy
        if hierarchy and any(change.position > self._position >= 0 for change in hierarchy.boundary_changes):
            return hierarchy.head(self._position + 1)
        return hierarchy if self._position >= 0 else None

    @lazy
    def moves(self) -> Contributions | None:
        hierarchy = self._then
        if not hierarchy or not hierarchy.frequency.per_year <= self._position < len(hierarchy.periods):
            return None
        return contributions(hierarchy.restated, hierarchy.restated.parts.values, self._position)

    @lazy
    def _parts(self) -> dict[str, list[int]]:
        """By id, the rows of the total's parts that a series is made of."""
        hierarchy = self.hierarchy
        return hierarchy.members | {self.total: list(range(len(hierarchy.parts)))} if hierarchy else {}

    def parts_of(self, name: str) -> list[str]:
        """The dataset's series that make up one, which may be only itself."""
        names = [self._members.names[row] for row in self._parts[name]] if name in self._parts else [name]
        return [one for one in names if one in self.results.dataset]

    @lazy
    def levels(self) -> dict[str, tuple[str, ...]]:
        """By each level's title, the ids of series that make up the total: its own, and branches that end above it."""
        if not (hierarchy := self.hierarchy):
            return {}
        tree = hierarchy.tree
        return {
            title: tuple(
                np.array(hierarchy.ids, object)[(tree.depths == depth) | tree.is_bottom & (tree.depths < depth)]
            )
            for depth, title in enumerate(tree.levels)
            if depth
        }

    @lazy
    def labels(self) -> dict[str, str]:
        """By id, what the levels' series are called in a sentence: as the user says, or such as Batam (sea)."""
        if not (hierarchy := self.hierarchy):
            return {}
        return {
            name: self.results.spec.of(name).title
            or (phrase("{name} ({parents:commas})", name=path[-1], parents=path[:-1]) if len(path) > 1 else whole)
            for name, whole, path in zip(hierarchy.ids, hierarchy.names, hierarchy.tree.paths, strict=True)
        }

    def _series(self, name: str) -> Series:
        """On the boundaries that held in the period."""
        try:
            own = self.results.series(name).refilled().amounts()
        except InputError:
            return Series([math.nan], self.period, self.results.title(name), id=name)
        if not (redrawn := self.results.redrawn.get(name)) or not self._then:
            return own
        # A sum that the user made may be of another measure than this total's.
        return redrawn.restated(own, redrawn.hierarchy_in(self.period) if redrawn.summed else self._then)

    @lazy
    def measures(self) -> tuple[Latest, ...]:
        """Itself, and the same for each further measure whose series add up to a total of their own."""
        return (self, *(Latest(one, self.archive, self.period) for one in self.results.measures[1:]))

    @lazy
    def homes(self) -> dict[str, Latest]:
        """By id, from each total down, the one of the `measures` that speaks of a series."""
        homes = {self.total: self}
        for one in self.measures:
            for name in (one.total, *one.hierarchy.ids, *one.hierarchy.measured) if one.hierarchy else ():
                homes.setdefault(name, one)
        return homes | {name: self for name in self.results.all_ids if name not in homes}

    @lazy
    def rows(self) -> dict[str, Standing]:
        """Of every measure."""
        return {name: home.row(name) for name, home in self.homes.items()}

    @lazy
    def _standings(self) -> dict[str, Standing]:
        return {}

    @lazy
    def _comparable(self) -> Archive:
        return self.archive.comparable(self.results.redrawn)

    def _standing(self, name: str) -> Standing:
        if name not in self._standings:
            changes = redrawn.periods if (redrawn := self.results.redrawn.get(name)) else ()
            changed = max((one for one in changes if one <= self.period), default=None)
            known = self._comparable.expected(name, self.period), changed
            self._standings[name] = Standing.of(self._series(name), self.period, self.results.spec.first_month, *known)
        return self._standings[name]

    @lazy
    def _ranks(self) -> dict[str, float]:
        ranks = dict[str, float]()
        for peers in (self._members.names if self.hierarchy else (), *reversed(self.levels.values())):
            values = pd.Series({name: self._standing(name).now.value for name in peers if name in self.results})
            ranks = values.rank(method="min", ascending=False).to_dict() | ranks
        return ranks

    @lazy
    def _subtotals(self) -> set[str]:
        return {one.id for one in self.hierarchy.set_aside} if self.hierarchy else set()

    def row(self, name: str) -> Standing:
        """Against this total."""
        standing, whole = self._standing(name), self._standing(self.total).now
        is_summed = self.hierarchy is None or self.hierarchy.weights is None
        share = points = math.nan
        if is_summed and (name == self.total or name in self._parts or name in self._subtotals) and whole.value > 0:
            share = 100 * (standing.now.value / whole.value)
        if name == self.total:
            points = whole.move
        elif name in self._parts and self.moves:
            own = self.moves.points[self._parts[name]]
            points = float(np.nansum(own)) if np.isfinite(own).any() else math.nan
        elif name in self._subtotals and is_summed and math.isfinite(whole.move):
            points = 100 * (standing.now.value - standing.now.before) / whole.before
        return replace(standing, share=share, rank=self._ranks.get(name, math.nan), contribution=points)

    def adjusted(self, names: Sequence[str], quickly: bool = False) -> dict[str, Standing]:
        """The rows with their seasonal figures. Unless wanted `quickly`, a sum has the holidays of its parts too."""
        found = {name: self.rows[name] for name in names}
        for home in dict.fromkeys(self.homes[name] for name in names):
            found |= home._adjusted([row for name, row in found.items() if self.homes[name] is home], quickly)
        return found

    def _adjusted(self, rows: Sequence[Standing], quickly: bool) -> Iterator[tuple[str, Standing]]:
        """The total's parts are held to its last normal year, so that their recoveries can be compared."""
        is_summed = self.hierarchy is not None and self.hierarchy.weights is None
        parts = {row.id: self.parts_of(row.id) if is_summed and not quickly else [] for row in rows}
        every = adjusted_seasonally(self.results, [self.total, *parts, *chain(*parts.values())])
        found = {name: one for name, one in every.items() if isinstance(one, Seasonal)}
        first_month = self.results.spec.first_month
        years = {name: normal_year(one.series, one.findings, self.period, first_month) for name, one in found.items()}
        for row in rows:
            if row.id in found:
                year = (row.id in self._parts and years.get(self.total)) or years[row.id]
                yield row.id, row.adjusted(found[row.id], (found[one] for one in parts[row.id] if one in found), year)

    @property
    def doubts(self) -> tuple[str, ...]:
        """Whether the right series are added up. No measure is left out here if the others have their own totals."""
        doubts = self.hierarchy.warnings if self.hierarchy else ()
        settled = "hierarchy.one_measure" if len(self.measures) > 1 else None
        return tuple(doubt for doubt in doubts if getattr(doubt, "code", "") != settled)

    def _named(self, flags: Flags) -> tuple[str, ...]:
        """The largest first."""
        names, sizes = short_names(self._members), np.nansum(np.abs(self._members.values), axis=1)
        return few(names[row] for row in np.argsort(-sizes) if flags[row])

    @lazy
    def warnings(self) -> tuple[Message, ...]:
        """What makes the total's change something other than that of the same series in both periods."""
        if not (moves := self.moves):
            return ()
        values = {"period": self.period, "before": self.year_before}
        said, now = [], self._standing(self.total).now
        if not math.isfinite(now.value + now.before):
            template = (
                "A value is missing in {period} or {before} for {names:semicolons}. The comparison is of the others."
            )
            said.append(message("latest.left_out", template, names=self._named(moves.lacking), **values))
        elif self.total not in self.results.dataset:
            template = (
                "A value is missing in {period} or {before} for {names:semicolons}, so the total includes an estimate."
            )
            said.append(message("latest.estimated", template, names=self._named(moves.lacking), **values))
        template = "New since {before}, and so counted only in {period}: {names:semicolons}."
        said.append(message("latest.entered", template, names=self._named(moves.entered), **values))
        template = "Ended since {before}, and so not counted in {period}: {names:semicolons}."
        said.append(message("latest.left", template, names=self._named(moves.left), **values))
        return tuple(one for one in said if one.values["names"])

    @lazy
    def notes(self) -> tuple[str, ...]:
        """How the totals are made, and which series have no value or nothing to be compared with."""
        said = list[str]()
        for hierarchy in filter(None, (one._then for one in self.measures)):
            said += [weights_note(hierarchy.weights)] if hierarchy.weights else []
            said += boundary_notes(hierarchy.parts, hierarchy.boundary_changes)
        own = [self.rows[name] for name in self.results.dataset.names]
        absent = [row.series.name for row in own if math.isnan(row.now.value)]
        young = [row.series.name for row in own if math.isnan(row.last_year.before) and not math.isnan(row.now.value)]
        if absent:
            template = "No value for {period}: {names:semicolons}."
            said.append(message("latest.absent", template, period=self.period, names=few(absent)))
        if young:
            template = "Some comparisons are blank, for want of earlier values: {names:semicolons}."
            said.append(message("latest.young", template, names=few(young)))
        return tuple(dict.fromkeys(said))


def latest_table(rows: Iterable[Standing]) -> pd.DataFrame:
    """The columns of `musim latest`. Names and codes are the same in every language."""
    frame = pd.DataFrame(
        {
            "series": row.series.name,
            "period": period_code(row.now.first),
            "value": row.now.value,
            "change": row.now.move,
            "year_to_date": row.to_date.value,
            "last_12": row.last_year.value,
            "contribution": row.contribution,
            "change_unit": "points" if row.series.kind == "rate" else "percent",
            "year_before": row.now.before,
            "year_to_date_change": row.to_date.move,
            "last_12_change": row.last_year.move,
            "adjusted_change": row.adjusted_change,
            "normal_year": "" if row.normal_year is None else str(label_of(row.normal_year)),
            "normal_year_change": row.on_normal,
            "holiday": row.holiday,
            "share": row.share,
            "rank": row.rank,
            "record": row.record,
            **dict(zip(("expected", "lower_80", "upper_80"), row.expected or [math.nan] * 3, strict=False)),
            "outside": row.range_missed or math.nan,
        }
        for row in rows
    )
    return frame.astype({"rank": "Int64", "outside": "Int64"})
