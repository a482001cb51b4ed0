"""How the level restarts after each disruption, and what is assumed while a recovery is unfinished."""

from dataclasses import dataclass

import numpy as np

from forecasting.events.findings import Findings
from forecasting.events.profile import deseasonalised
from forecasting.series import Floats, Series


@dataclass(frozen=True, eq=False)
class Levels:
    past: Floats
    per_year: int = 12
    now: float = 0.0
    unsure: float = 0.0

    def future(self, horizon: int) -> Floats:
        return np.full(horizon, self.now)

    def doubt(self, point: Floats) -> Floats:
        loadings = np.tri(len(point)) * point[:, None] * self.unsure / np.sqrt(self.per_year)
        return loadings @ loadings.T


def measure_levels(series: Series, findings: Findings, relative: bool) -> Levels:
    past = np.zeros(len(series))
    if not findings.disruptions:
        return Levels(past)
    normal = ~findings.excluded(series)
    levels = deseasonalised(series.values, series.season_length, normal, relative)
    if relative:
        levels = np.log(levels + 0.002 * np.nanmean(series.values) + 1e-300)
    usual = np.where(normal, levels, np.nan)
    span = max(series.frequency.per_year // 2, 1)
    now = unsure = 0.0
    for disruption in findings.disruptions:
        window = disruption.positions(series)
        before, after = (part[~np.isnan(part)] for part in (usual[: window.start], usual[window.stop :]))
        if before.size and after.size:
            past[: window.start] += before[-span:].mean() - after[:span].mean()
        elif before.size:
            now, unsure = float(levels[~np.isnan(levels)][-1] - before[-span:].mean()), 1.0
    return Levels(past, series.frequency.per_year, now, unsure)
