import numpy as np
import pandas as pd
import pytest

from forecasting.errors import InputError
from forecasting.reading import Correction, Edits, Sum
from forecasting.series import Dataset

DATASET = Dataset(
    np.array([[1, np.nan, 5, 7], [np.nan, 10, 20, np.nan]]),
    pd.Period("2024-01"),
    ("state", "town"),
    (("East", "Ash"), ("East", "Elm")),
)


@pytest.mark.parametrize(("rule", "filled"), [("missing", np.nan), ("interpolate", 3), ("zero", 0)])
def test_only_inner_gaps_are_filled(rule, filled):
    np.testing.assert_array_equal(Edits(gaps=rule).apply(DATASET).values, [[1, filled, 5, 7], DATASET.values[1]])


def test_sums_see_corrections_and_the_span_comes_last():
    edits = Edits(sums=(Sum(name="Both", members=DATASET.names),), start="2024-02", end="2024-03")
    edits = edits.with_correction("East / Ash", "2024-02", 9).with_correction("East / Ash", "2024-02", 4)
    assert edits.apply(DATASET).series("Both").values.tolist() == [14, 25]
    assert edits.describe()[0] == "East / Ash, Feb 2024: the value was set to 4."
    assert len(edits.describe()) == 4
    assert Edits.model_validate_json(edits.model_dump_json()) == edits


def test_a_span_leaves_out_series_with_nothing_in_it():
    assert Edits(start="2024-04").apply(DATASET).names == ("East / Ash",)


@pytest.mark.parametrize(
    ("edits", "cause"),
    [
        (Edits(corrections=(Correction(series="East / Ash", period="2030-01", value=1),)), "not a period of this data"),
        (Edits(corrections=(Correction(series="Oak", period="2024-01", value=1),)), "no series named"),
        (Edits(sums=(Sum(name="East / Ash", members=DATASET.names),)), "another name"),
        (Edits(start="2025-01"), "holds no data"),
    ],
)
def test_edits_that_do_not_fit_are_refused(edits, cause):
    with pytest.raises(InputError, match=cause):
        edits.apply(DATASET)
