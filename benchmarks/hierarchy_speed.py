"""The Australian study's 924 smoothing fits: our processor time against statsmodels', in the same run.

    python -m benchmarks.hierarchy_speed DATA_FOLDER

Both sides estimate weights and starting states by least squares and forecast six quarters, on one thread, with event
detection off. Ours also calibrates its intervals. The two take turns, so that other load weighs on both alike.
"""

import argparse
import time
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
from statsmodels.tsa.holtwinters import ExponentialSmoothing
from threadpoolctl import threadpool_limits

from benchmarks.hierarchy_study import HOLDOUT, STUDY_MODELS, study_hierarchy, training_part
from forecasting import Events, Series

PEER_FORMS = {
    "ses": {},
    "holt": {"trend": "add"},
    "holt_winters": {"trend": "add", "seasonal": "add", "seasonal_periods": 4},
}
EVENTS = Events.off()


def ours(name: str, series: Series) -> float:
    fit = STUDY_MODELS[name].fit(series, EVENTS)
    fit.forecast(HOLDOUT)
    return float(np.sum(fit.residuals**2))


def theirs(name: str, series: Series) -> float:
    fit = ExponentialSmoothing(series.values, initialization_method="estimated", **PEER_FORMS[name]).fit()
    fit.forecast(HOLDOUT)
    return float(fit.sse)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="the folder that holds series/ and reference/")
    members = list(training_part(study_hierarchy(parser.parse_args().folder)).parts)
    warnings.simplefilter("ignore")
    totals, as_good = Counter[str](), 0
    with threadpool_limits(1):
        for name in STUDY_MODELS:
            ours(name, members[0]), theirs(name, members[0])
            seconds = Counter[str]()
            for low in range(0, len(members), 44):
                squares = {}
                for side in (ours, theirs):
                    started = time.process_time()
                    squares[side] = np.array([side(name, series) for series in members[low : low + 44]])
                    seconds[side.__name__] += time.process_time() - started
                as_good += int(np.sum(squares[ours] <= 1.001 * squares[theirs]))
            totals.update(seconds)
            print(_line(name, seconds))
    print(_line("all fits", totals))
    print(f"Our training SSE is at most 0.1% above statsmodels' on {as_good} of {len(members) * len(STUDY_MODELS)}.")


def _line(title: str, seconds: Counter[str]) -> str:
    own, peer = seconds["ours"], seconds["theirs"]
    return f"{title:<13} ours {own:6.2f} s   statsmodels {peer:6.2f} s   {peer / own:5.1f} times as fast"


if __name__ == "__main__":
    main()
