"""Lesson 6: one fit scored in three ways, and study A's forecasts scored against the wrong month."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from forecasting.evaluation import Backtest, Outcomes
from forecasting.events import Events
from forecasting.lessons.material import SOUVENIRS
from forecasting.lessons.smoothing import STUDY_A_WEIGHTS
from forecasting.models import make_model

SCORE_TITLES = {"training": "Training fit", "one_step": "One step ahead", "multi_step": "Many steps ahead"}


def three_scores(test: Backtest) -> dict[str, Outcomes]:
    """By the keys of SCORE_TITLES and of the backtest's own labels."""
    return {"training": test.training, "one_step": test.one_step, "multi_step": test.multi_step}


@dataclass(frozen=True, eq=False)
class Leak:
    """By month: the sales, the forecast made before them, the one made after them, and each one's error in percent."""

    table: pd.DataFrame

    @property
    def published(self) -> float:
        """As the study has it: against the month just seen, and divided by one month more than there are errors."""
        return float(self.table["Error against it, %"].sum() / len(self.table))

    @property
    def recounted(self) -> float:
        return float(self.table["Error against it, %"].mean())

    @property
    def honest(self) -> float:
        return float(self.table["True error, %"].mean())


def study_a_leak(alpha: float = STUDY_A_WEIGHTS["alpha"], beta: float = STUDY_A_WEIGHTS["beta"]) -> Leak:
    series = SOUVENIRS.load().series
    model = make_model("holt", alpha=alpha, beta=beta, start="classical", allow_negative=True)
    fit = model.fit(series, Events.off())
    # The study's table starts in the second month, the first that has a trend.
    after = np.r_[np.nan, fit.fitted[2:], fit.forecast(1).point]
    columns = {
        "Sales": series.values,
        "Forecast made after seeing it": after,
        "Error against it, %": 100 * np.abs(1 - after / series.values),
        "Forecast made before it": fit.fitted,
        "True error, %": 100 * np.abs(1 - fit.fitted / series.values),
    }
    return Leak(pd.DataFrame(columns, index=series.periods))
