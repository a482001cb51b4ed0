import os
import sys
from pathlib import Path

import pandas as pd
import pytest

from forecasting.series import Series

SHARED_DATA = Path(os.environ.get("MUSIM_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))


@pytest.fixture(scope="session")
def shared_data():
    if not SHARED_DATA.is_dir():
        pytest.skip(f"The reference data is not ours to pass on, and is absent from {SHARED_DATA}.")
    return SHARED_DATA


@pytest.fixture(scope="session")
def shared_series(shared_data):
    """Load one monthly series from a tidy reference file, without going through the product's reader."""

    def load(name, **keys):
        table = pd.read_csv(shared_data / "series" / f"{name}.csv")
        for column, value in keys.items():
            table = table[table[column] == value]
        return Series.from_pandas(table.set_index(pd.PeriodIndex(table["period"], freq="M"))["value"].rename(name))

    return load


@pytest.fixture(autouse=True)
def _keep_the_main_module(monkeypatch):
    """AppTest leaves the page's script as __main__, and a process that a later test spawns would run it."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"A skip fails the run in CI: {report.longrepr}"
    return report
