"""The results of a run, by series id. Nothing is worked out until it is asked for."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any, TypeVar

import numpy as np

from forecasting.batch import Failure, Workers, run_batch
from forecasting.errors import InputError
from forecasting.evaluation.backtest import USUAL_PERIODS
from forecasting.events import Events
from forecasting.events.shared import shared_holidays, voters_of
from forecasting.hierarchy import Hierarchy
from forecasting.hierarchy.drivers_of_totals import with_node_drivers
from forecasting.hierarchy.measures import measure_columns
from forecasting.hierarchy.notes import few
from forecasting.hierarchy.redrawn import Redrawn, redrawn_in
from forecasting.models.horizon import MAX_HORIZON
from forecasting.planning import ForecastOfRecord, Override, Scenario, planning_horizon
from forecasting.planning.lazy import lazy
from forecasting.planning.record import usual_horizon
from forecasting.run.arranging import arranged_as_possible
from forecasting.run.assuming import Assuming, Coverage, coverage_of
from forecasting.run.reconciling import Reconciliation, Shift
from forecasting.run.spec import Spec
from forecasting.series import Dataset, Series
from forecasting.text import message, phrase
from forecasting.text.names import key_title

T = TypeVar("T")


def run(dataset: Dataset, spec: Spec | None = None, workers: Workers | None = None, misread: bool = False) -> Results:
    """`misread` says that the reader doubted the file, which casts doubt on every forecast."""
    return Results(dataset, spec or Spec(), workers or Workers(), misread)


@lru_cache(maxsize=32)
def _first_of_its_like(work: T) -> T:
    """Equal work gives equal figures, and the one that came first has some of them already."""
    return work


@dataclass(frozen=True, eq=False)
class Results:
    """The series are the dataset's, and the totals that its hierarchy adds."""

    dataset: Dataset
    spec: Spec
    workers: Workers
    misread: bool

    def __getitem__(self, name: str) -> ForecastOfRecord:
        """Raises an InputError if the series cannot be forecast."""
        record = _first_of_its_like(self.record(name))
        _ = record.forecast
        return record

    def __contains__(self, name: str) -> bool:
        return name in self.dataset or name in self._nodes

    def changed(self, **choices: Any) -> Results:
        """The run of the same data under other choices. It shares every fit that they leave alone."""
        return replace(self, spec=replace(self.spec, **choices))

    @lazy
    def ids(self) -> tuple[str, ...]:
        """The rows of a table of every series. Totals are among them where they add up with their parts."""
        return self.all_ids if self.spec.reconciled else self.dataset.names

    @lazy
    def all_ids(self) -> tuple[str, ...]:
        """From the total down, and then the dataset's own series."""
        return (*(name for name in self._nodes if name not in self.dataset), *self.dataset.names)

    def each(
        self, task: Callable[[ForecastOfRecord], T], names: Sequence[str] | None = None, tested: bool = False
    ) -> Iterator[T | Failure]:
        """The task's result for each series in turn, by default for all `ids`, spread over the workers."""
        names, records = self.ids if names is None else names, list[ForecastOfRecord | Failure]()
        self.prepare(names, tested)
        for name in names:
            try:
                records.append(self.record(name))
            except InputError as error:
                records.append(Failure.of(self.title(name), error))
        ready = [record for record in records if isinstance(record, ForecastOfRecord)]
        # The hierarchy has spread its own fits, and what is left of a node's work cannot leave this process.
        workers = Workers() if any(record.node for record in ready) else self.workers
        done = run_batch(partial(_on_a_copy, task), ready, workers)
        for record in records:
            yield record if isinstance(record, Failure) else next(done)

    def prepare(self, names: Sequence[str], tested: bool = False) -> None:
        """Do what these series share, with its progress shown: a hierarchy's forecast, and if asked its test."""
        if any(map(self.is_reconciled, names)):
            _ = self._of_record.test if tested else self._of_record

    def title(self, name: str) -> str:
        if title := self.spec.of(name).title:
            return title
        if name in self.dataset and not self.spec.node_names:
            return self.dataset.named(name)
        # An id from a link or a project is plain text, and the hierarchy's own can be translated.
        if (node := self._nodes.get(name)) is None:
            return self.dataset.named(name)
        return (self.hierarchy.names if self.spec.node_names else self.hierarchy.ids)[node]

    def series(self, name: str) -> Series:
        """A series' own values, under its title. Those of the dataset are as published."""
        if name not in self._series:
            if name in self.dataset or name not in self._nodes:
                own = self.dataset.series(name).with_season_length(self.spec.season_length)
            else:
                own = self.hierarchy.restated.series(self._nodes[name]).trimmed()
            self._series[name] = self._described(own)
        return self._series[name]

    @lazy
    def _series(self) -> dict[str, Series]:
        return {}

    def history(self, name: str) -> Series:
        """What is forecast, and what growth is measured on: after a split or a merger, on today's boundaries."""
        series, redrawn = self.series(name), self.redrawn.get(name)
        if not redrawn:
            return series
        # Zeros that stand for a region that is gone are no fall in its visitors.
        return (
            series.between(None, redrawn.periods[-1] - 1) if redrawn.is_gone else redrawn.restated(series)
        ).trimmed()

    @lazy
    def redrawn(self) -> dict[str, Redrawn]:
        """By id, the series whose boundaries moved, whether or not a hierarchy is of record."""
        # Boundaries move only where a series begins or ends, and a large file's hierarchy takes seconds to build.
        if (np.nan_to_num(self.dataset.values[:, [0, -1]]).all() and not self.spec.reconciled) or not self.has_totals:
            return {}
        sums = self.dataset.sums
        further = (pair for one in self.measures[1:] for pair in redrawn_in(one.hierarchy, sums).items())
        return {name: one for name, one in further if name in self.dataset} | redrawn_in(self.hierarchy, sums)

    def _described(self, series: Series) -> Series:
        """The dataset has its own series' kinds and units already."""
        said = self.spec.of(series.id)
        changes = {field: value for field in ("kind", "unit") if (value := getattr(said, field)) is not None}
        measure = series.measure.changed(**changes) if changes and series.id not in self.dataset else series.measure
        return replace(series, name=self.title(series.id), measure=measure)

    def parts_of(self, name: str) -> tuple[str, ...]:
        """The dataset's series that a total is made of, or one of the dataset's own by itself."""
        if name in self.dataset:
            return (name,)
        parts = (self.hierarchy.parts.names[row] for row in self.hierarchy.members[name])
        return tuple(part for part in parts if part in self.dataset)

    def horizon(self, series: Series) -> int:
        if self.spec.horizon == "budget_year":
            return usual_horizon(series, self.spec.first_month)
        return USUAL_PERIODS[series.frequency.per_year] if self.spec.horizon == "usual" else self.spec.horizon

    def is_reconciled(self, name: str) -> bool:
        """A hierarchy of record that can no longer be built is an error, and no reason to forecast alone."""
        return self.spec.reconciled and (name in self._nodes or isinstance(self._arranged, InputError))

    def reconciling(self, names: Sequence[str]) -> Hierarchy | None:
        """The hierarchy, if any of these series takes its forecast from it."""
        return self.hierarchy if any(map(self.is_reconciled, names)) else None

    def record(self, name: str) -> ForecastOfRecord:
        """With nothing worked out yet, but for a node its hierarchy's forecast."""
        if not self.is_reconciled(name):
            return self.alone(name)
        whole, node = self._of_record, self._nodes[name]
        series = self._described(whole.hierarchy.brought_up_to_date(node))
        own = self._record_of(series, whole.events)
        if whole.assuming:
            own = replace(own, assumed=whole.assumed[node], marks=whole.assuming.marks(name, True))
        return replace(own, model=whole.model, tested=whole.model, node=whole.node(node))

    def alone(self, name: str) -> ForecastOfRecord:
        """As if no hierarchy were of record."""
        own = self._record_of(self.history(name), self._events if name in self.dataset else self._node_events)
        if not (assuming := self.assuming):
            return own
        return replace(own, assumed=assuming.alone(name), marks=assuming.marks(name, False))

    @property
    def has_totals(self) -> bool:
        return bool(self._nodes)

    @lazy
    def measures(self) -> tuple[Results, ...]:
        """Itself, and a run for each further measure whose series add up to a total of their own."""
        if not self.has_totals:
            return (self,)
        spec, dataset = self.spec.hierarchy, self.dataset
        named = [dataset.key_names[column] for column in measure_columns(dataset)] if spec.where else []
        where = tuple((column, value) for column, value in spec.where if column not in named)
        rest = replace(spec, where=where, leave_out=(*spec.leave_out, *self.hierarchy.measured))
        following = self.changed(hierarchy=rest, reconciled=False, node_names=False, assumptions=())
        return (self, *following.measures) if following.has_totals else (self,)

    @lazy
    def coverage(self) -> Coverage:
        return coverage_of(self.dataset, self.hierarchy if self.has_totals else None)

    def scope_title(self, scope: str) -> str:
        """Of what an assumption or a scenario covers."""
        if scope in self:
            return self.title(scope)
        column, is_key, value = scope.partition("=")
        if is_key:
            return phrase("{value} ({column})", value=value, column=key_title(column))
        return scope or (phrase("Every series") if len(self.dataset) > 1 else self.title(self.dataset.names[0]))

    @lazy
    def assuming(self) -> Assuming | None:
        if not (assumptions := self.spec.assumptions):
            return None
        periods, first_month = self.dataset.periods, self.spec.first_month
        said = tuple(one.describe(self.scope_title(one.covers), first_month) for one in assumptions)
        years = range(periods[0].year, periods[-1].year + MAX_HORIZON // self.dataset.frequency.per_year + 2)
        return Assuming(assumptions, said, self.coverage, years, first_month)

    @lazy
    def scenarios(self) -> tuple[Scenario, ...]:
        """All of them, each with what it covers. Those of one name make one case."""
        own = (
            one.model_copy(update={"covers": name}) for name, said in self.spec.series for one in said.plan.scenarios
        )
        return (*self.spec.scenarios, *own)

    def _record_of(self, series: Series, events: Events) -> ForecastOfRecord:
        spec, said, redrawn = self.spec, self.spec.of(series.id), self.redrawn.get(series.id)
        is_restated = redrawn and not redrawn.is_gone
        return ForecastOfRecord(
            series,
            model=said.model or spec.model,
            tested=spec.model,
            events=events.bearing_on(series.id),
            plan=said.plan,
            horizon=self.horizon(series),
            first_month=spec.first_month,
            origin_choices=spec.test,
            misread=self.misread,
            voters=self._voters,
            redrawn=redrawn if is_restated else None,
        )

    @lazy
    def _voters(self) -> Dataset | None:
        return voters_of(self.dataset) if self.spec.events.holidays == "auto" else None

    @lazy
    def _events(self) -> Events:
        events = self.spec.events
        return events.model_copy(update={"shared": shared_holidays(self._voters)}) if self._voters else events

    @lazy
    def _arranged(self) -> Hierarchy | InputError:
        try:
            return arranged_as_possible(self.dataset, self.spec.hierarchy, self.spec.season_length)
        except InputError as error:
            return error

    @property
    def hierarchy(self) -> Hierarchy:
        """Raises an InputError if the series do not add up to anything."""
        if isinstance(self._arranged, InputError):
            raise InputError(self._arranged.message)
        return self._arranged

    @lazy
    def _nodes(self) -> dict[str, int]:
        if len(self.dataset) < 2 or isinstance(self._arranged, InputError):
            return {}
        return {name: node for node, name in enumerate(self._arranged.ids)}

    @lazy
    def _node_events(self) -> Events:
        return with_node_drivers(self._events, self.hierarchy)

    @lazy
    def reconciliation(self) -> Reconciliation:
        """Whether or not it is of record. It runs far enough to total any year that a page speaks of."""
        spec, total = self.spec, self.hierarchy.series(0)
        reach = max([self.horizon(total), *(said.plan.reach(total) for _, said in spec.series)])
        horizon = planning_horizon(total, reach, spec.first_month)
        overrides = tuple((self._nodes[name], own) for name, own in self._overrides.items() if name in self._nodes)
        shifts = tuple(filter(None, (self._shift(name, horizon) for name in self._overrides if self._is_carried(name))))
        chosen = spec.hierarchy.model, spec.hierarchy.method, self._node_events, horizon, spec.test
        return _first_of_its_like(
            Reconciliation(self.hierarchy, *chosen, overrides, shifts, self.workers, self.assuming, self._voters)
        )

    @property
    def _of_record(self) -> Reconciliation:
        try:
            _ = self.reconciliation.forecast
        except InputError as error:
            template = (
                "The hierarchy is your forecast of record, and it cannot be forecast now. Mend it or turn that off, on "
                "the Hierarchy page. {reason}"
            )
            raise InputError(message("hierarchy.record_unavailable", template, reason=error.message)) from error
        return self.reconciliation

    @lazy
    def _overrides(self) -> dict[str, tuple[Override, ...]]:
        return {name: said.plan.overrides for name, said in self.spec.series if said.plan.overrides}

    def _is_carried(self, name: str) -> bool:
        """A part that lies below the lowest level passes its overrides up, as amounts."""
        return name not in self._nodes and name in self.hierarchy.parts and self.hierarchy.weights is None

    def _shift(self, name: str, horizon: int) -> Shift | None:
        hierarchy, own = self.hierarchy, self.alone(name)
        moves = own.adjusted.point - own.unadjusted.point
        behind = hierarchy.periods[-1].ordinal - own.series.end.ordinal
        amounts = np.r_[moves, np.zeros(behind + horizon)][behind : behind + horizon]
        node = hierarchy.homes[hierarchy.parts.row(name)]
        return Shift(node, own.name, tuple(amounts.tolist())) if amounts.any() else None

    @property
    def hierarchy_notes(self) -> tuple[str, ...]:
        """Its levels, what was done to its rows, and how they were made to add up."""
        levels = message("hierarchy.levels", "Levels: {outline}.", outline=self.hierarchy.outline)
        return (levels, *self.hierarchy.notes, *self.reconciliation.notes)

    @property
    def hierarchy_warnings(self) -> tuple[str, ...]:
        """About the whole hierarchy: its rows, and those of the planner's figures that it cannot hold."""
        hierarchy = self.hierarchy
        within = {*hierarchy.parts.names, *(total.id for total in hierarchy.set_aside)}
        outside = (name for name in self._overrides if name not in self._nodes and not self._is_carried(name))
        template = (
            "Your own figures for {names:semicolons} play no part here, since these levels have no such series. "
            "They are kept, and act again when their level is put back."
        )
        lost = few(self.title(name) for name in outside if name in within or name not in self.dataset)
        idle = [message("hierarchy.overrides_idle", template, names=lost)] if lost else []
        return (*hierarchy.warnings, *idle, *self.reconciliation.conflicts)


def _on_a_copy(task: Callable[[ForecastOfRecord], T], record: ForecastOfRecord) -> T:
    """A record keeps its paths once it has drawn them, and thousands of records have no room for those."""
    return task(replace(record))
