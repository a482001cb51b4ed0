"""Does a series keep to a steady level? ADF assumes that it does not and KPSS that it does, so both are shown.

Both need an unbroken run of values.
"""

import numpy as np

from forecasting.diagnostics.verdict import SIGNIFICANCE, Verdict, obstacle, standardised
from forecasting.models.order_search import kpss_statistic
from forecasting.series import Floats

_FEWEST = 12
# Kwiatkowski, Phillips, Schmidt and Shin's table for stationarity round a level.
_KPSS_CRITICAL, _KPSS_P_VALUES = (0.347, 0.463, 0.574, 0.739), (0.1, 0.05, 0.025, 0.01)


def adf(values: Floats) -> Verdict:
    """The augmented Dickey-Fuller test with a constant, its lags chosen by AIC."""
    from statsmodels.tsa.stattools import adfuller

    name = "ADF"
    if reason := _obstacle(values):
        return Verdict.not_run(name, reason)
    scaled = standardised(values)
    # statsmodels' own limit, except on short series, where that leaves the regression almost no freedom.
    most_lags = min(int(np.ceil(12 * (len(values) / 100) ** 0.25)), len(values) // 4)
    if _follows_a_formula(scaled, most_lags):
        return Verdict.not_run(name, "The values follow an exact pattern without noise, so there is nothing to test.")
    result = adfuller(scaled, most_lags, result_object=True)
    sentence = (
        "The series is pulled back to a steady level (no unit root), so it needs no further difference."
        if result.pvalue < SIGNIFICANCE
        else "The series may wander without returning to a level (a unit root), which a difference would mend."
    )
    return Verdict(name, float(result.statistic), float(result.pvalue), sentence, f"lags: {result.lags}")


def kpss(values: Floats) -> Verdict:
    """The KPSS test round a level: the statistic that SARIMA's search uses too, at a level of its own."""
    name = "KPSS"
    if reason := _obstacle(values):
        return Verdict.not_run(name, reason)
    statistic = kpss_statistic(standardised(values))
    p_value = float(np.interp(statistic, _KPSS_CRITICAL, _KPSS_P_VALUES))
    bound = ">" if statistic < _KPSS_CRITICAL[0] else "<" if statistic > _KPSS_CRITICAL[-1] else ""
    sentence = (
        "The level drifts over time (not stationary), which a difference would mend."
        if p_value < SIGNIFICANCE
        else "There is no sign that the level drifts, so the series needs no further difference."
    )
    return Verdict(name, statistic, p_value, sentence, bound=bound)


def _obstacle(values: Floats) -> str | None:
    if missing := int(np.isnan(values).sum()):
        return f"This needs an unbroken run of values, and {missing} are missing. Fill them, or choose a fuller span."
    return obstacle(values, _FEWEST)


def _follows_a_formula(values: Floats, lags: int) -> bool:
    """Whether ADF's regression would be singular or fit perfectly."""
    rows = np.lib.stride_tricks.sliding_window_view(values, lags + 2)
    return bool(np.linalg.matrix_rank(np.column_stack([np.ones(len(rows)), rows]), tol=1e-7) < lags + 3)
