"""How time and memory grow from 1,000 bottom series to 10,000.

    python -m benchmarks.hierarchy_scale [--model auto] [--reconcile auto]

Each size runs in a new process, on one core: finding totals, fitting every node, reconciling, and tabulating forecasts
with their intervals. The series are simulated: 48 quarters, forecast 8 ahead, in a tree of three levels. The defaults
take the costliest reconciliation, with a model that is quick enough not to hide it.
"""

import argparse
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from forecasting import Dataset, make_model
from forecasting.hierarchy import build_hierarchy, forecast_hierarchy

PERIODS, HORIZON = 48, 8


def simulated(count: int) -> Dataset:
    """Ten places a region and ten regions a state, with shocks shared within each state."""
    generator, times = np.random.default_rng(0), np.arange(PERIODS)
    shared = np.repeat(generator.normal(0, 0.02, (count // 100, PERIODS)).cumsum(axis=1), 100, axis=0)
    season = generator.uniform(0.05, 0.3, (count, 1)) * np.sin(times * np.pi / 2 + generator.normal(size=(count, 1)))
    logs = generator.normal(7, 1, (count, 1)) + shared + season + generator.normal(0, 0.08, (count, PERIODS))
    keys = tuple((f"state {row // 100}", f"region {row // 10}", f"place {row}") for row in range(count))
    return Dataset(np.exp(logs).round(), pd.Period("2010Q1"), ("state", "region", "place"), keys)


def measure(count: int, model_name: str, method: str) -> tuple[float, float, int]:
    """Processor seconds, the process's peak memory in megabytes, and the number of nodes."""
    model, dataset = make_model(model_name), simulated(count)
    with threadpool_limits(1):
        forecast_hierarchy(model, build_hierarchy(dataset.select(dataset.names[:3])), HORIZON, method).to_frame()
        started = time.process_time()
        forecast = forecast_hierarchy(model, build_hierarchy(dataset), HORIZON, method)
        forecast.to_frame()
        seconds = time.process_time() - started
    assert not forecast.failures
    np.testing.assert_allclose(forecast.point[0], forecast.point[-count:].sum(axis=0))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return seconds, peak, len(forecast.hierarchy)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--model", default="holt_winters")
    parser.add_argument("--reconcile", default="mint")
    asked, times = parser.parse_args(), []
    # The small size runs before and after the large one, since a machine's pace drifts.
    for count in (1_000, 10_000, 1_000):
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            seconds, peak, nodes = process.submit(measure, count, asked.model, asked.reconcile).result()
        print(f"{count:>6,} bottom series ({nodes:,} nodes): {seconds:6.1f} s, peak memory {peak:,.0f} MB", flush=True)
        times.append(seconds)
    ratio = times[1] / np.mean(times[::2])
    print(f"Ten times the series took {ratio:.1f} times as long ({asked.model}, {asked.reconcile}).")


if __name__ == "__main__":
    main()
