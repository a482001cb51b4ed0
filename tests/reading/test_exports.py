import json

import numpy as np
import pandas as pd
import pytest

from forecasting.periods import parse_period, period_code
from forecasting.reading import read


def faults(case, dataset):
    found = {"first": period_code(dataset.start), "last": period_code(dataset.periods[-1]), "series": len(dataset)}
    wrong = [f"{key} is {value}" for key, value in found.items() if case.get(key) not in (None, value)]
    for spot in case["spots"]:
        parts = [part.casefold() for part in spot["name_contains"]]
        rows = [row for row, name in enumerate(dataset.names) if all(part in name.casefold() for part in parts)]
        values = dataset.values[rows, parse_period(spot["period"]).ordinal - dataset.start.ordinal]
        if spot["value"] is None or spot["value"] == "any":
            holds = (np.isnan(values) == (spot["value"] is None)).any()
        else:
            holds = (values == spot["value"]).any()
        if not holds:
            wrong.append(f"{spot} has {values[:5]}")
    return wrong


def test_every_published_export_reads_with_no_option(shared_data):
    folder = shared_data / "exports"
    cases = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    outcomes = {case["name"]: faults(case, read(*(folder / name for name in case["files"])).dataset) for case in cases}
    assert outcomes
    assert {name: wrong for name, wrong in outcomes.items() if wrong} == {}


@pytest.mark.parametrize("name", ["australia_trips", "indonesia_arrivals_by_gate", "recovery_panel"])
def test_tidy_files_match_pandas(shared_data, name):
    path = shared_data / "series" / f"{name}.csv"
    table = pd.read_csv(path).dropna()
    dataset = read(path).dataset
    assert dataset.key_names == tuple(table.columns.drop(["period", "value"]))
    rows = [dataset.row(" / ".join(key)) for key in table[list(dataset.key_names)].itertuples(index=False)]
    columns = table["period"].map({period_code(period): place for place, period in enumerate(dataset.periods)})
    np.testing.assert_array_equal(dataset.values[rows, columns], table["value"])
    assert np.isfinite(dataset.values).sum() == len(table)


def test_a_lost_digit_is_pointed_out(shared_data):
    warnings = read(shared_data / "series" / "indonesia_airports.csv").warnings
    assert any("Juanda" in warning and "Nov 2024" in warning and "digits were lost" in warning for warning in warnings)
