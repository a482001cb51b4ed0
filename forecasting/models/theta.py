"""The Theta method: SES on the seasonally adjusted series, drifting at half the slope of its straight-line trend."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from forecasting.events import Training
from forecasting.kernels.smoothing import LEVEL
from forecasting.models.base import Model
from forecasting.models.estimate import Estimate, ahead
from forecasting.models.recursion import Form, Recursion, trace
from forecasting.seasons import seasonal_indices, seasonal_strength
from forecasting.series import Floats, Series
from forecasting.settings import setting

_SEASONAL_ENOUGH = 0.15


@dataclass(frozen=True, kw_only=True, eq=False)
class ThetaEstimate(Estimate):
    vector: Floats
    drift: float
    indices: Floats
    multiplicative: bool

    def _level(self, values: Floats) -> Floats:
        """The forecast of each period before its season is put back."""
        season = np.resize(self.indices, len(values))
        smoothed = trace(values / season if self.multiplicative else values - season, self.vector, False)[LEVEL]
        return smoothed + self.drift * np.cumsum((1 - self.vector[0]) ** np.arange(len(smoothed)))

    def rolling(self, values: Floats, horizon: int) -> Floats:
        line = self._level(values)[:, None] + self.drift * np.arange(horizon)
        season = ahead(np.resize(self.indices, len(values) + horizon), len(line), horizon)
        return line * season if self.multiplicative else line + season

    def components(self, values: Floats) -> dict[str, Floats]:
        season = {"season": np.resize(self.indices, len(values))} if len(self.indices) > 1 else {}
        return {"level": self._level(values)[1:] - self.drift, **season}


class Theta(Model):
    name: ClassVar[str] = "theta"
    title: ClassVar[str] = "Theta"
    summary: ClassVar[str] = "Takes the season out, smooths the level and adds half of the long-run trend."

    alpha: float | None = setting(None, "Level weight (alpha)", "Higher follows the latest values more closely.", 0, 1)

    def obstacle(self, series: Series) -> str | None:
        return self.too_short(series, 3, "Use SES.")

    def estimate(self, training: Training) -> ThetaEstimate:
        values, length = training.series.values, training.series.season_length
        seasonal = seasonal_strength(values, length) > _SEASONAL_ENOUGH
        multiplicative = seasonal and np.nanmin(values) >= 0 and seasonal_indices(values, length, True).min() > 0.02
        indices = seasonal_indices(values, length, multiplicative) if seasonal else np.zeros(1)
        season = np.resize(indices, len(values))
        adjusted = values / season if multiplicative else values - season

        problem = Recursion(adjusted, Form(), fixed={} if self.alpha is None else {"alpha": self.alpha})
        # At alpha 0 the drift would build up from the first period, and be counted twice.
        problem.lower[:] = 0.1
        vector = problem.in_data_units(problem.least_squares(tolerance=1e-6)[0])
        times = np.flatnonzero(training.series.observed)
        drift = float(np.polyfit(times, adjusted[times], 1)[0] / 2)
        kind = "A multiplicative" if multiplicative else "An additive" if seasonal else "No"
        return ThetaEstimate(
            label=self.title,
            parameter_count=2 + len(indices),
            parameters={"alpha": float(vector[0]), "starting level": float(vector[4]), "drift": drift},
            chosen={"alpha": float(vector[0])},
            notes=(f"{kind} season was taken out, and the level drifts by {drift:,.4g} a period.",),
            vector=vector,
            drift=drift,
            indices=indices,
            multiplicative=bool(multiplicative),
        )
