"""Forecasts of a whole hierarchy that add up, with intervals at every level."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from forecasting import progress
from forecasting.batch import Failure, Workers
from forecasting.errors import InputError
from forecasting.events import Events
from forecasting.hierarchy.choice import Choice, choose_method
from forecasting.hierarchy.intervals import reconciled_offsets
from forecasting.hierarchy.nodes import STAND_IN, BaseForecasts, forecast_nodes
from forecasting.hierarchy.reconciliation import METHODS, Reconciler, check_method
from forecasting.hierarchy.remarks import listed
from forecasting.hierarchy.structure import Hierarchy
from forecasting.models import Model
from forecasting.models.forecast import LEVELS
from forecasting.periods import period_code
from forecasting.series import Floats


@dataclass(frozen=True, eq=False)
class HierarchyForecast:
    """Tables have one row a node and one column a step. `choice` is there if a trial was run to choose the method."""

    base: BaseForecasts
    method: str
    choice: Choice | None = None

    @property
    def hierarchy(self) -> Hierarchy:
        return self.base.hierarchy

    @property
    def failures(self) -> tuple[Failure, ...]:
        return self.base.failures

    @property
    def periods(self) -> pd.PeriodIndex:
        return pd.period_range(self.hierarchy.periods[-1] + 1, periods=self.base.point.shape[1])

    def reconciled_by(self, method: str) -> HierarchyForecast:
        """The same base forecasts under another method. Nothing is refitted."""
        check_method(method)
        if method != "auto":
            return replace(self, method=method)
        if self.choice is None:
            raise InputError("No trial was run to choose a method. Name one, or forecast again with auto.")
        return replace(self, method=self.choice.method)

    @cached_property
    def _reconciler(self) -> Reconciler:
        return self.base.reconciler(self.method)

    @cached_property
    def point(self) -> Floats:
        return self._reconciler.forecasts(self.base.point, self.base.floors)

    @cached_property
    def _bounds(self) -> Floats:
        bounds = self.point[:, None, None] + reconciled_offsets(self.base, self._reconciler)
        return np.maximum(bounds, self.base.floors[:, None, None, None])

    def interval(self, level: int = 80) -> tuple[Floats, Floats]:
        """Lower and upper bounds. They do not add up, since the parts' errors partly cancel."""
        if level not in LEVELS:
            raise InputError(f"A hierarchy has no {level}% interval. Use {' or '.join(map(str, LEVELS))}.")
        bounds = self._bounds[:, LEVELS.index(level)]
        return bounds[:, 0], bounds[:, 1]

    @property
    def notes(self) -> tuple[str, ...]:
        """How the forecasts were made to add up. What was done to the data is in the hierarchy's own notes."""
        method = METHODS[self.method]
        chosen = [self.choice.note] if self.choice and self.choice.method == self.method else []
        return (f"Reconciled by {method.title}, which {method.summary}.", *chosen)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Each warning of the fits once, with the nodes that it is about."""
        owners: dict[str, list[str]] = {}
        for name, warnings in zip(self.hierarchy.names, self.base.warnings, strict=True):
            for warning in warnings:
                owners.setdefault(warning, []).append(name)
        return tuple(f"{listed(names)}: {warning}" for warning, names in owners.items())

    def node_frame(self, name: str) -> pd.DataFrame:
        """One node, laid out as a single series' `Forecast.to_frame`."""
        node = self.hierarchy.tree.node(name)
        columns = {title: table[node] for title, table in self._columns().items()}
        return pd.DataFrame(columns, index=self.periods.rename("period"))

    def to_frame(self) -> pd.DataFrame:
        """Every node from the total down, in the command line's columns. A stand-in goes by its own name."""
        names, horizon = self.hierarchy.names, len(self.periods)
        failed = {failure.name for failure in self.failures}
        models = [STAND_IN.name if name in failed else self.base.model.name for name in names]
        labels = {
            "series": np.repeat(np.array(names, dtype=object), horizon),
            "model": np.repeat(np.array(models, dtype=object), horizon),
            "period": [period_code(period) for period in self.periods] * len(names),
        }
        return pd.DataFrame(labels | {title: table.ravel() for title, table in self._columns().items()})

    def _columns(self) -> dict[str, np.ndarray]:
        steps = np.broadcast_to(np.arange(1, len(self.periods) + 1), self.point.shape)
        columns: dict[str, np.ndarray] = {"step": steps, "forecast": self.point}
        for level in LEVELS:
            columns[f"lower_{level}"], columns[f"upper_{level}"] = self.interval(level)
        return columns


def forecast_hierarchy(
    model: Model,
    hierarchy: Hierarchy,
    horizon: int,
    method: str = "auto",
    events: Events | None = None,
    workers: Workers | None = None,
) -> HierarchyForecast:
    """Fit every node and reconcile. "auto" fits every node a second time, for the trial that chooses the method."""
    check_method(method)
    with progress.stage(0, 2 if method == "auto" else 1, f"Forecasting {len(hierarchy):,} series"):
        base = forecast_nodes(model, hierarchy, horizon, events, workers)
    if method != "auto":
        return HierarchyForecast(base, method)
    with progress.stage(1, 2, "Testing the ways to make them add up"):
        choice = choose_method(base, events, workers)
    return HierarchyForecast(base, choice.method, choice)
