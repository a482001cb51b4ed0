"""Auto, the default: a robust combination of models that tend to be wrong in different ways."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from forecasting.events import Training
from forecasting.models.base import Model
from forecasting.models.estimate import Estimate
from forecasting.models.ets import AutomaticSmoothing
from forecasting.models.naive import SeasonalNaive
from forecasting.models.sarima import Sarima
from forecasting.models.theta import Theta
from forecasting.seasons import column_medians
from forecasting.series import Floats, Series


@dataclass(frozen=True, kw_only=True, eq=False)
class Combination(Estimate):
    parts: dict[str, Estimate]

    def rolling(self, values: Floats, horizon: int) -> Floats:
        return column_medians(np.array([part.rolling(values, horizon) for part in self.parts.values()]))

    def components(self, values: Floats) -> dict[str, Floats]:
        return {name: part.rolling(values, 1)[:-1, 0] for name, part in self.parts.items()}

    def members(self, values: Floats, horizon: int) -> dict[str, Floats]:
        return {name: part.rolling(values, horizon)[-1] for name, part in self.parts.items()}

    def shares(self, values: Floats, horizon: int) -> dict[str, float]:
        ranks = np.argsort(np.argsort(np.array(list(self.members(values, horizon).values())), axis=0), axis=0)
        middle = np.abs(ranks - (len(ranks) - 1) / 2) < 1
        return dict(zip(self.parts, (middle.sum(axis=1) / middle.sum()).tolist(), strict=True))


class Auto(Model):
    name: ClassVar[str] = "auto"
    title: ClassVar[str] = "Auto"
    summary: ClassVar[str] = "Combines several models and sets the extremes aside. The most accurate choice on average."

    def obstacle(self, series: Series) -> str | None:
        return self.too_short(series, 1)

    def estimate(self, training: Training) -> Combination:
        models = (AutomaticSmoothing(), Theta(), SeasonalNaive(), Sarima())
        parts = {model.title: model.estimate(training) for model in models if not model.obstacle(training.series)}
        return Combination(
            label=f"Auto ({len(parts)} models combined)",
            parameter_count=float(np.mean([part.parameter_count for part in parts.values()])),
            notes=(f"Auto took the middle of {len(parts)} forecasts in each period: {', '.join(parts)}.",),
            parts=parts,
        )
