"""The Australian study's 924 smoothing fits: our processor time against statsmodels', in the same run.

    python -m benchmarks.hierarchy_speed DATA_FOLDER

Both sides estimate weights and starting states by least squares and give their residuals, on one thread, with event
detection off. The two take turns, so that other load weighs on both alike. Forecasting six quarters is timed apart,
because ours also calibrates intervals and statsmodels' has none.
"""

import argparse
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from statsmodels.tsa.holtwinters import ExponentialSmoothing
from threadpoolctl import threadpool_limits

from benchmarks.hierarchy_study import HOLDOUT, STUDY_MODELS, study_hierarchy, training_part
from forecasting import Events, Series
from forecasting.series import Floats

PEER_FORMS = {
    "ses": {},
    "holt": {"trend": "add"},
    "holt_winters": {"trend": "add", "seasonal": "add", "seasonal_periods": 4},
}
EVENTS = Events.off()
TURN = 44


def ours(name: str, series: Series) -> tuple[Any, float]:
    fit = STUDY_MODELS[name].fit(series, EVENTS)
    return fit, float(np.sum(fit.residuals**2))


def theirs(name: str, series: Series) -> tuple[Any, float]:
    fit = ExponentialSmoothing(series.values, initialization_method="estimated", **PEER_FORMS[name]).fit()
    return fit, float(fit.sse)


def measure(name: str, members: list[Series]) -> tuple[Floats, Floats]:
    """Ours, then theirs: the seconds of fitting and of forecasting, and each fit's sum of squares."""
    seconds, squares = np.zeros((2, 2)), np.zeros((2, len(members)))
    for low in range(0, len(members), TURN):
        for side, fitting in enumerate((ours, theirs)):
            started = time.process_time()
            fits, squares[side, low : low + TURN] = zip(
                *(fitting(name, one) for one in members[low : low + TURN]), strict=True
            )
            fitted = time.process_time()
            for fit in fits:
                fit.forecast(HOLDOUT)
            seconds[side] += fitted - started, time.process_time() - fitted
    return seconds, squares


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="the folder that holds series/ and reference/")
    members = list(training_part(study_hierarchy(parser.parse_args().folder)).parts)
    warnings.simplefilter("ignore")
    totals, as_good, count = np.zeros((2, 2)), 0, len(members) * len(STUDY_MODELS)
    with threadpool_limits(1):
        for name in STUDY_MODELS:
            measure(name, members[:1])
            seconds, squares = measure(name, members)
            totals, as_good = totals + seconds, as_good + int(np.sum(squares[0] <= 1.001 * squares[1]))
            print(_line(name, *seconds[:, 0]))
    print(_line(f"all {count} fits", *totals[:, 0]))
    print(_line("with forecasts", *totals.sum(axis=1)))
    print(f"Our training SSE is at most 0.1% above statsmodels' on {as_good} of {count}.")


def _line(title: str, own: float, peer: float) -> str:
    return f"{title:<15} ours {own:6.2f} s   statsmodels {peer:6.2f} s   {peer / own:5.1f} times as fast"


if __name__ == "__main__":
    main()
