"""Lesson 1: a smoothing fit as a table of steps, and each step's numbers put into the equations.

The numbers are read from the fit and never recomputed here. Damped trends are not covered.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from forecasting.errors import InputError
from forecasting.kernels.smoothing import FITTED, LEVEL, SEASON, TREND
from forecasting.models import Fit
from forecasting.models.estimate import Constant
from forecasting.models.recursion import Form, SmoothingEstimate, trace
from forecasting.series import Floats

STUDY_A_WEIGHTS = {"alpha": 0.8, "beta": 0.6, "gamma": 0.3}

_SYMBOLS = {
    "times": r"\,",
    "alpha": r"\alpha",
    "beta": r"\beta",
    "gamma": r"\gamma",
    "value": "y_t",
    "forecast": "F_t",
    "error": "e_t",
    "level": "L_t",
    "trend": "T_t",
    "season": "S_t",
    "old_level": "L_{t-1}",
    "old_trend": "T_{t-1}",
    "old_season": "S_{t-m}",
}


@dataclass(frozen=True)
class Equation:
    """The same line of LaTeX twice: in symbols, and in one period's numbers."""

    title: str
    symbols: str
    numbers: str


class Walkthrough:
    """Rows are the periods that the model learned from, with events taken out."""

    def __init__(self, fit: Fit) -> None:
        if isinstance(fit.estimate, Constant):
            raise InputError("Every value is the same, so there are no steps to follow. Use a series that varies.")
        if not isinstance(fit.estimate, SmoothingEstimate) or fit.estimate.form.damped:
            raise InputError(f"The lesson cannot follow {fit.label}. Use SES, Holt or Holt-Winters, without damping.")
        self.fit, self.estimate, self.form = fit, fit.estimate, fit.estimate.form
        self.values = fit.adjustment.adjust(fit.series)
        self._states = trace(self.values, fit.estimate.vector, self.form.multiplicative)

    @cached_property
    def table(self) -> pd.DataFrame:
        """Each period's forecast and error, then the states as they stand after it."""
        forecasts = self.estimate.rolling(self.values, 1)[:-1, 0]
        states = {name.title(): part for name, part in self.estimate.components(self.values).items()}
        columns = {"Value": self.values, "Forecast": forecasts, "Error": self.values - forecasts, **states}
        return pd.DataFrame(columns, index=self.fit.series.periods[self.fit.adjustment.kept])

    @property
    def steps(self) -> pd.PeriodIndex:
        """The periods with an update to show: those with both a value and a forecast."""
        return self.table.index[self.table["Error"].notna()]

    def equations(self, period: pd.Period) -> list[Equation]:
        numbers = {name: _latex(value) for name, value in self._numbers(self.table.index.get_loc(period)).items()}
        numbers["times"] = r" \times "
        return [
            Equation(
                name.title(),
                f"{_SYMBOLS[name]} = {template.format(**_SYMBOLS)}",
                f"{template.format(**numbers)} = \\mathbf{{{numbers[name].strip('()')}}}",
            )
            for name, template in _templates(self.form).items()
        ]

    def _numbers(self, position: int) -> dict[str, float]:
        states, value = self._states, self.values[position]
        return dict(zip(STUDY_A_WEIGHTS, self.estimate.vector[:3], strict=True)) | {
            "value": value,
            "forecast": states[FITTED, position],
            "error": value - states[FITTED, position],
            "level": states[LEVEL, position + 1],
            "trend": states[TREND, position + 1],
            "season": states[SEASON, position + self.form.season_length],
            "old_level": states[LEVEL, position],
            "old_trend": states[TREND, position],
            "old_season": states[SEASON, position],
        }


def weights_on_the_past(alpha: float, count: int) -> Floats:
    """What SES's level owes to the latest value, the one before it, and so on."""
    return alpha * (1 - alpha) ** np.arange(count)


def memory(alpha: float, share: float = 0.9) -> float:
    """How many of the latest values carry this share of the weight; infinite if alpha is 0."""
    if alpha in (0, 1):
        return 1 if alpha else np.inf
    return float(np.ceil(round(np.log(1 - share) / np.log(1 - alpha), 9)))


def _templates(form: Form) -> dict[str, str]:
    """The right-hand sides, in the order in which a period uses them."""
    line = "({old_level} + {old_trend})" if form.trend else "{old_level}"
    forecast, evidence, shape = line.strip("()"), "{value}", ""
    if form.multiplicative:
        forecast, evidence, shape = line + "{times}{old_season}", "({value} / {old_season})", "({value} / {level})"
    elif form.season_length > 1:
        forecast, evidence, shape = forecast + " + {old_season}", "({value} - {old_season})", "({value} - {level})"
    templates = {"forecast": forecast, "error": "{value} - {forecast}", "level": _blend("{alpha}", evidence, line)}
    if form.trend:
        templates["trend"] = _blend("{beta}", "({level} - {old_level})", "{old_trend}")
    if shape:
        templates["season"] = _blend("{gamma}", shape, "{old_season}")
    return templates


def _blend(weight: str, new: str, old: str) -> str:
    return f"{weight}{{times}}{new} + (1 - {weight}){{times}}{old}"


def _latex(value: float) -> str:
    """Five significant digits, or every whole one, so that the arithmetic can be checked on a calculator."""
    digits = max(5, len(f"{abs(value):.0f}"))
    text = np.format_float_positional(abs(round(value, 12)), digits, fractional=False, trim="-")
    whole, point, fraction = text.partition(".")
    text = f"{int(whole):,}".replace(",", "{,}") + point + fraction
    return f"(-{text})" if round(value, 12) < 0 else text
