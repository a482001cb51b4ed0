"""Run one model over every node of a hierarchy, each on its own. These are the base forecasts, before reconciling.

Only small arrays are kept from each fit. Where the model fails, seasonal naive stands in, and the node is named.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np

from forecasting.batch import Failure, Workers, run_batch
from forecasting.errors import InputError
from forecasting.events import Events
from forecasting.hierarchy.reconciliation import Reconciler
from forecasting.hierarchy.structure import Hierarchy
from forecasting.models import Fit, Model
from forecasting.models.fit import MAX_HORIZON
from forecasting.models.forecast import LEVELS
from forecasting.models.naive import SeasonalNaive
from forecasting.series import Flags, Floats, Series

STAND_IN = SeasonalNaive
# Errors older than this say little about today's, and would cost memory for every node.
_RESIDUAL_PERIODS = 180
# The width of a normal 80% interval, in standard deviations.
WIDTH_80 = 2.563

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class BaseForecasts:
    """One row a node. `offsets` runs from the point to each bound: by node, interval level, side and step.

    `residuals` are the latest one-step errors, and `disrupted` marks the periods of history that no score counts.
    """

    hierarchy: Hierarchy
    model: Model
    point: Floats
    offsets: Floats
    residuals: Floats
    disrupted: Flags
    labels: tuple[str, ...]
    warnings: tuple[tuple[str, ...], ...]
    failures: tuple[Failure, ...]

    @property
    def spreads(self) -> Floats:
        """Each forecast's standard deviation, as its 80% interval implies."""
        return (self.offsets[:, 0, 1] - self.offsets[:, 0, 0]) / WIDTH_80

    @property
    def floors(self) -> Floats:
        """Zero for the nodes that have no negative series under them, else minus infinity."""
        tree = self.hierarchy.tree
        signed = tree.sum_up(np.sum(self.hierarchy.values[tree.is_bottom] < 0, axis=1)) > 0
        return np.where(signed | self.model.allow_negative, -np.inf, 0.0)

    def reconciler(self, method: str) -> Reconciler:
        hierarchy = self.hierarchy
        return Reconciler.of(hierarchy.tree, method, self.residuals, hierarchy.active, self.spreads[:, 0] ** 2)


@dataclass(frozen=True, eq=False)
class _Node:
    point: Floats
    offsets: Floats
    residuals: Floats
    disrupted: Flags
    label: str
    warnings: tuple[str, ...]


def forecast_nodes(
    model: Model, hierarchy: Hierarchy, horizon: int, events: Events | None = None, workers: Workers | None = None
) -> BaseForecasts:
    if not 1 <= horizon <= MAX_HORIZON:
        raise InputError(f"The horizon cannot be {horizon}. Choose 1 to {MAX_HORIZON} periods.")
    count, length = hierarchy.values.shape
    point, offsets = np.zeros((count, horizon)), np.zeros((count, len(LEVELS), 2, horizon))
    residuals, disrupted = empty_residuals(hierarchy), np.zeros((count, length), dtype=bool)
    labels, warnings = ["Held at zero"] * count, [tuple[str, ...]()] * count
    members = {int(node): hierarchy.series(int(node)) for node in np.flatnonzero(hierarchy.active)}
    failures = []
    for node, result, failure in run_nodes(partial(_forecast, horizon), model, events, members, workers):
        point[node], offsets[node] = result.point, result.offsets
        residuals[node, -len(result.residuals) :] = result.residuals
        disrupted[node, -len(result.disrupted) :] = result.disrupted
        labels[node], warnings[node] = result.label, result.warnings
        failures += [failure] if failure else []
    if failures and len(failures) == len(members):
        raise InputError(f"{model.title} failed on every series. {failures[0].name}: {failures[0].reason}")
    named = tuple(Failure(one.name, f"{one.reason} {STAND_IN.title} stood in for it.") for one in failures)
    return BaseForecasts(hierarchy, model, point, offsets, residuals, disrupted, tuple(labels), tuple(warnings), named)


def run_nodes(
    task: Callable[[Model, Events, Series], Result],
    model: Model,
    events: Events | None,
    members: dict[int, Series],
    workers: Workers | None,
) -> Iterator[tuple[int, Result, Failure | None]]:
    """Each node's number and result, and why its model failed if that result is the stand-in's."""
    results = run_batch(partial(task, model, events or Events()), list(members.values()), workers)
    for result, (node, series) in zip(results, members.items(), strict=True):
        if not isinstance(result, Failure):
            yield node, result, None
            continue
        try:
            stand_in = task(STAND_IN(allow_negative=model.allow_negative), Events.off(), series)
        except InputError as error:
            raise InputError(f"{series.name} has too many gaps to forecast. Fill them, or leave it out.") from error
        yield node, stand_in, result


def empty_residuals(hierarchy: Hierarchy) -> Floats:
    return np.full((len(hierarchy), min(len(hierarchy.periods), _RESIDUAL_PERIODS)), np.nan)


def latest_residuals(fit: Fit) -> Floats:
    """Without those of outliers, any one of which would pass for a correlation with every other series."""
    return np.where(fit.events.excluded(fit.series), np.nan, fit.residuals)[-_RESIDUAL_PERIODS:]


def _forecast(horizon: int, model: Model, events: Events, series: Series) -> _Node:
    fit = model.fit(series, events)
    forecast = replace(fit.forecast(horizon), floor=-np.inf)
    offsets = np.array([forecast.interval(level) for level in LEVELS]) - forecast.point
    if not np.isfinite(offsets).all():
        raise InputError(f"{fit.label} gives no finite forecast of this series. Use another model.")
    return _Node(forecast.point, offsets, latest_residuals(fit), fit.events.disrupted(series), fit.label, fit.warnings)
