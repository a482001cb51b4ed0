"""A hierarchy's part in a run: its forecast with the planner's own figures, its test, and what each node takes."""

from __future__ import annotations

from dataclasses import astuple, dataclass, replace
from functools import lru_cache, partial

import numpy as np

from forecasting.batch import Workers
from forecasting.errors import InputError
from forecasting.evaluation import Backtest
from forecasting.evaluation.origins import OriginChoices, Origins, as_far_as_possible
from forecasting.events import Events
from forecasting.events.shared import for_tests
from forecasting.hierarchy import (
    Hierarchy,
    HierarchyBacktest,
    HierarchyForecast,
    backtest_hierarchy,
    forecast_hierarchy,
)
from forecasting.hierarchy.notes import few, naming
from forecasting.hierarchy.overrides import hold
from forecasting.models import Model
from forecasting.planning import Override
from forecasting.planning.assumptions import Assumed
from forecasting.planning.lazy import lazy
from forecasting.planning.overrides import adjust
from forecasting.planning.record import Node, is_moved
from forecasting.run.assuming import Assuming
from forecasting.series import Dataset, Flags, Floats
from forecasting.text import Message, message

RECONCILED = message(
    "record.reconciled", "This is the hierarchy's reconciled forecast, as you chose: it adds up with the other series."
)
_AT_ZERO = message("record.at_zero", "It has ended or is always zero, so the hierarchy counts it as zero.")

# The planner's figures change neither of these.
_forecast, _test = lru_cache(maxsize=16)(forecast_hierarchy), lru_cache(maxsize=16)(backtest_hierarchy)


@dataclass(frozen=True)
class Shift:
    """What the overrides of a part, which is no node itself, add to each step of the `node` that it is in."""

    node: int
    part: str
    amounts: tuple[float, ...]


@dataclass(frozen=True)
class Reconciliation:
    """As a record's, its fields are all that it depends on. `overrides` are by node."""

    hierarchy: Hierarchy
    model: Model
    method: str
    events: Events
    horizon: int
    origin_choices: OriginChoices
    overrides: tuple[tuple[int, tuple[Override, ...]], ...]
    shifts: tuple[Shift, ...]
    workers: Workers
    assuming: Assuming | None = None
    voters: Dataset | None = None

    @lazy
    def forecast(self) -> HierarchyForecast:
        """Before any of the planner's figures."""
        return _forecast(self.model, self.hierarchy, self.horizon, self.method, self.events, self.workers)

    @lazy
    def _figures(self) -> tuple[Floats, Floats]:
        """The planner's values, and the points that a node's own overrides replaced. Both are NaN where none is set.

        From the lowest node up, so that a total's figure for a year is spread over what its parts have become.
        """
        forecast = self.forecast
        moves, replaced = np.zeros(forecast.point.shape), np.full(forecast.point.shape, np.nan)
        for shift in self.shifts:
            moves[shift.node] += shift.amounts
        held = np.where(moves != 0, forecast.point + moves, np.nan)
        for node, overrides in sorted(self.overrides, key=lambda each: -each[0]):
            series, point = self.hierarchy.brought_up_to_date(node), hold(forecast, held)[node]
            adjusted = adjust(series, point, overrides, forecast.base.floors[node])
            is_set = adjusted.fixed
            held[node, is_set], replaced[node, is_set] = adjusted.point[is_set], point[is_set]
        return held, replaced

    @lazy
    def point(self) -> Floats:
        """With everybody's overrides."""
        return hold(self.forecast, self._figures[0])

    @lazy
    def _fixed(self) -> Flags:
        """An override holds all that is under it."""
        tree, fixed = self.hierarchy.tree, ~np.isnan(self._figures[0])
        for layer in tree.layers:
            fixed[layer] |= fixed[tree.parents[layer]]
        return fixed

    @lazy
    def assumed(self) -> list[Assumed]:
        """By node, if anything is."""
        return self.assuming.together(self.hierarchy, self.point, self._fixed) if self.assuming else []

    def _named(self, cells: Flags) -> tuple[str, ...]:
        return few(self.hierarchy.names[node] for node in np.flatnonzero(cells.any(axis=1)))

    @property
    def notes(self) -> tuple[str, ...]:
        """How the forecasts were made to add up."""
        template = (
            "Your own figures are kept for {names:semicolons}. The series under them share the change, and the "
            "totals above them include it."
        )
        names = self._named(~np.isnan(self._figures[0]))
        return (*self.forecast.notes, *naming(message("hierarchy.overridden", template, names=names)))

    @property
    def conflicts(self) -> tuple[str, ...]:
        """A warning if the planner's figures cannot all hold."""
        template = (
            "Your own figures for {names:semicolons} cannot be met, given those of the series under them and the "
            "limits of what they measure. The lower ones were kept. Change or remove one of them."
        )
        names = self._named(np.abs(self.point - self._figures[0]) > 1e-6 * (1 + abs(self._figures[0])))
        return naming(message("hierarchy.overrides_conflict", template, names=names))

    def test_at(self, origins: Origins) -> HierarchyBacktest:
        events = for_tests(self.events, self.voters, origins.periods(self.hierarchy.series(0)))
        holdout, count, spacing = astuple(origins)
        return _test(self.model, self.hierarchy, holdout, count, self.method, events, self.workers, spacing)

    @lazy
    def origins(self) -> Origins:
        """The total's serve every node."""
        total = self.forecast.base.fits[0]
        return self.origin_choices.settled(total.series, total.events.disrupted(total.series))

    @lazy
    def test(self) -> HierarchyBacktest | InputError:
        try:
            is_chosen = bool(self.origin_choices.holdout)
            return as_far_as_possible(self.test_at, self.hierarchy.series(0), self.origins, is_chosen)
        except InputError as error:
            return error

    def _test_of(self, node: int) -> Backtest:
        if isinstance(self.test, InputError):
            raise InputError(self.test.message)
        if not (test := self.test.of_node(node)):
            raise InputError(message("test.not_begun", "It had not begun when the hierarchy's test was made."))
        return test

    @lazy
    def _nodes(self) -> dict[int, Node]:
        return {}

    def node(self, node: int) -> Node:
        if node not in self._nodes:
            forecast, point, replaced = self.forecast, self.point[node], self._figures[1][node]
            self._nodes[node] = Node(
                forecast.base.fits[node],
                replace(forecast.of_node(node), point=point),
                forecast.point[node],
                np.where(np.isnan(replaced), point, replaced),
                partial(self._test_of, node),
                (RECONCILED, *self._of_history(node), *self._moved_by(node)),
                self.conflicts if node in dict(self.overrides) else (),
                next((one.reason for one in forecast.failures if one.name == self.hierarchy.names[node]), ""),
                self._fixed[node],
            )
        return self._nodes[node]

    def _of_history(self, node: int) -> list[Message]:
        hierarchy = self.hierarchy
        if not hierarchy.active[node]:
            return [_AT_ZERO]
        if np.isnan(hierarchy.restated.values[node, -1]):
            template = "Its data ends in {last}, so its values up to {end} are estimates."
            last = hierarchy.restated.series(node).trimmed().end
            return [message("record.estimated", template, last=last, end=hierarchy.periods[-1])]
        return []

    def _moved_by(self, node: int) -> tuple[Message, ...]:
        """Whose figures, other than its own, have moved a node's forecast."""
        if not is_moved(self.point[node], self.forecast.point[node]):
            return ()
        tree, in_force = (
            self.hierarchy.tree,
            (one for one, _ in self.overrides if np.isfinite(self._figures[1][one]).any()),
        )
        setters = [(other, tree.names[other]) for other in sorted(in_force, reverse=True) if other != node]
        setters += [(shift.node, shift.part) for shift in self.shifts]
        related = few(name for other, name in setters if other in tree.line_to(node) or node in tree.line_to(other))
        return naming(message("record.moved", "It moves with your own figures for {names:semicolons}.", names=related))
