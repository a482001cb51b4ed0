"""What every statistical test gives back: its figures and one plain sentence, or the reason that it cannot run."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from forecasting.series import Floats

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Verdict:
    """`bound` is "<" or ">" where the p-value lies beyond the test's table. `detail` gives lags and the like."""

    name: str
    statistic: float
    p_value: float
    sentence: str
    detail: str = ""
    bound: str = ""

    @classmethod
    def not_run(cls, name: str, reason: str) -> Self:
        return cls(name, np.nan, np.nan, reason)

    @property
    def ran(self) -> bool:
        return not np.isnan(self.p_value)

    @property
    def rejects(self) -> bool:
        return self.p_value < SIGNIFICANCE

    @property
    def p_text(self) -> str:
        if self.bound:
            return f"p {self.bound} {self.p_value:g}"
        return "p < 0.001" if self.p_value < 0.001 else f"p = {self.p_value:.3f}"


def obstacle(values: Floats, needed: int) -> str | None:
    """Why values are too few or too still for a test, with the remedy; None if they will do."""
    seen = values[~np.isnan(values)]
    if len(seen) < needed:
        return f"This needs {needed} values, and there are {len(seen)}. Load more data."
    if np.ptp(seen) <= 1e-12 * np.abs(seen).max():
        return "Every value is the same, so there is no variation to test."
    return None


def standardised(values: Floats) -> Floats:
    """Mean 0 and standard deviation 1. No test here depends on the unit, and regressions are steadier without it."""
    return (values - np.nanmean(values)) / np.nanstd(values, ddof=1)


def without_rounding_error(values: Floats, size: float) -> Floats:
    """Differences that are equal but for rounding, against data of this size, made exactly equal."""
    seen = values[~np.isnan(values)]
    if not seen.size or np.ptp(seen) > 1e-9 * size:
        return values
    return np.where(np.isnan(values), np.nan, seen[0] if abs(seen[0]) > 1e-9 * size else 0.0)
