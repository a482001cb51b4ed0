"""Lesson 5: forecasts made for each series alone, how far they are from adding up, and what reconciling does."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from forecasting.errors import InputError
from forecasting.evaluation import Outcomes
from forecasting.events import Events
from forecasting.hierarchy import METHODS, HierarchyBacktest, backtest_hierarchy, build_hierarchy
from forecasting.models import Model
from forecasting.series import Dataset, Floats

MOST_SERIES = 400
UNRECONCILED = "Not reconciled"


@dataclass(frozen=True, eq=False)
class Reconciling:
    """Tables have one row a node, the total first, and one column a held-out period."""

    test: HierarchyBacktest

    @property
    def alone(self) -> Floats:
        return self.test.forecasts[-1].base.point

    @property
    def actual(self) -> Floats:
        return np.where(self.test.disrupted, np.nan, self.test.hierarchy.values)[:, -self.test.holdout :]

    @property
    def sizes(self) -> dict[str, int]:
        """How many series each level has."""
        tree = self.test.hierarchy.tree
        return {level: len(tree.paths[layer]) for level, layer in zip(tree.levels, tree.layers, strict=True)}

    def reconciled(self, method: str) -> Floats:
        return self.test.forecasts[-1].reconciled_by(method).point

    @property
    def mismatch(self) -> float:
        """Over the hold-out, by what percentage the lowest series' forecasts together exceed the total's own."""
        own, summed = self.alone[0].sum(), self.reconciled("bottom_up")[0].sum()
        return float(100 * (summed / own - 1)) if own else np.nan

    def first_period(self, method: str) -> pd.DataFrame:
        """The total, the sum of the level below it, and that level, in the first held-out period."""
        hierarchy = self.test.hierarchy
        parts = hierarchy.tree.layers[1]
        columns = {"Alone": self.alone, METHODS[method].title: self.reconciled(method), "Actual": self.actual}
        cells = {name: [table[0, 0], table[parts, 0].sum(), *table[parts, 0]] for name, table in columns.items()}
        return pd.DataFrame(cells, pd.Index(["The total", "Sum of its parts", *hierarchy.names[parts]], name="Series"))

    def errors(self) -> pd.DataFrame:
        """sMAPE on the hold-out, in percent: one row a method and one column a level."""
        forecasts = {UNRECONCILED: self.alone} | {each.title: self.reconciled(name) for name, each in METHODS.items()}
        tree, actual = self.test.hierarchy.tree, self.actual
        rows = [
            [Outcomes(actual[layer], points[layer], np.empty(0)).overall("smape") for layer in tree.layers]
            for points in forecasts.values()
        ]
        return pd.DataFrame(rows, pd.Index(forecasts, name="Method"), list(tree.levels))

    def squared_error_change(self, method: str) -> float:
        """The percentage change in the squared errors of all series together. OLS cannot raise it."""
        before, after = (np.nansum((points - self.actual) ** 2) for points in (self.alone, self.reconciled(method)))
        return float(100 * (after / before - 1)) if before else np.nan


def reconciling(dataset: Dataset, model: Model, events: Events, holdout: int, season_length: int) -> Reconciling:
    if len(dataset) > MOST_SERIES:
        raise InputError(
            f"The lesson takes up to {MOST_SERIES} series, and this data has {len(dataset):,}. Use the Hierarchy page."
        )
    hierarchy = build_hierarchy(dataset, season_length=season_length)
    return Reconciling(backtest_hierarchy(model, hierarchy, holdout, method="bottom_up", events=events))
