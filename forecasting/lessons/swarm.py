"""Lesson 2: study B's tuning problem, searched by a swarm, a grid and a local search, and drawn as a surface."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from forecasting.diagnostics import prepare
from forecasting.errors import InputError
from forecasting.evaluation import METRICS, backtest
from forecasting.lessons.material import Material
from forecasting.models.recursion import Recursion
from forecasting.models.smoothing import Holt, HoltWinters
from forecasting.series import Floats
from forecasting.tuning.local import Minimum, grid_points, grid_search, local_search
from forecasting.tuning.swarm import SwarmResult, SwarmSettings, swarm_search

RUNS = 10
_SURFACE_POINTS = 31


@dataclass(frozen=True, eq=False)
class Landscape:
    """The loss of a model's weights on the training part of a series."""

    material: Material
    model: Holt
    problem: Recursion

    @property
    def names(self) -> tuple[str, ...]:
        return self.problem.names

    @property
    def loss_title(self) -> str:
        return f"Training {METRICS[self.model.loss].title}"

    def losses(self, positions: Floats) -> Floats:
        return self.problem.losses(positions, self.model.loss)

    def surface(self, across: str, up: str) -> pd.DataFrame:
        """The loss by two weights, `up` down the rows. Of a third weight, the best at each point is taken."""
        points = grid_points(self.problem.lower, self.problem.upper, _SURFACE_POINTS)
        losses = pd.DataFrame(points, columns=self.names).assign(loss=self.losses(points))
        return losses.groupby([up, across])["loss"].min().unstack().replace(np.inf, np.nan)

    def fly(self, settings: SwarmSettings, seed: int) -> SwarmResult:
        return swarm_search(self.losses, self.names, self.problem.lower, self.problem.upper, settings, seed)

    def compare(self, swarm: SwarmResult) -> pd.DataFrame:
        """What each search found, how many losses it worked out, and how its weights did on the hold-out."""
        lower, upper = self.problem.lower, self.problem.upper
        tried = [run.trail.shape[0] * run.trail.shape[1] for run in swarm.runs]
        found = {
            "Swarm, first run": Minimum(swarm.runs[0].position, swarm.runs[0].loss, tried[0]),
            f"Swarm, best of {len(swarm.runs)}": Minimum(swarm.best.position, swarm.best.loss, sum(tried)),
            "Grid, in steps of 0.1": grid_search(self.losses, lower, upper),
            "Local search": local_search(self.losses, lower, upper),
        }
        rows = [(*best.position, best.loss, best.evaluations, self._tested(best)) for best in found.values()]
        columns = [*self.names, self.loss_title, "Settings tried", f"One-step test {METRICS[self.model.loss].title}"]
        return pd.DataFrame(rows, pd.Index(found, name="Search"), columns)

    def _tested(self, best: Minimum) -> float:
        model, material = (
            self.model.changed(**dict(zip(self.names, best.position.tolist(), strict=True))),
            self.material,
        )
        return backtest(model, material.series, material.holdout, events=material.events).one_step.overall(model.loss)


def landscape(material: Material) -> Landscape:
    """Multiplicative Holt-Winters by MAPE from the classical start, or the nearest to it that the series allows."""
    series = prepare(material.training, material.events).series
    if np.nanmin(series.values) == np.nanmax(series.values):
        raise InputError("Every value is the same, so all weights are equally good. Use a series that varies.")
    positive = np.nanmin(series.values) > 0
    settings = {"start": "classical", "loss": "mape" if positive else "mae"}
    model: Holt = HoltWinters().changed(seasonal="multiplicative" if positive else "additive", **settings)
    if model.obstacle(series):
        model = Holt().changed(**settings)
    if model.obstacle(series):
        raise InputError("There are too few values before the hold-out to tune anything. Use a longer series.")
    return Landscape(material, model, model.recursion(series, model.forms(series)[0]))
