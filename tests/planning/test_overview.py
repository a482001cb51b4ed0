"""The Overview: its rows and its command."""

import numpy as np
import pandas as pd
import pytest

from forecasting import Dataset
from forecasting.planning import Plan, Target
from forecasting.planning.overview import overview_table
from forecasting.reading import Edits
from forecasting.simulation import simulate
from forecasting.workspace import Data, Workspace
from forecasting.workspace.overview_rows import KeptRows, overview_rows
from tests.support.commands import musim, rows
from tests.support.fits import counting_fits

START, TIMES = pd.Period("2018-01"), np.arange(96)


def plain(seed):
    return simulate(seed, "2018-01", 96, noise=0.02, wander=0.003).values


SERIES = {
    "plain": plain(1),
    "typo": np.where(TIMES == 95, plain(2) // 10, plain(2)),
    "closed": plain(3) * np.where(TIMES >= 90, 0.1, 1),
    "stale": np.where(TIMES >= 88, np.nan, plain(4)),
    "new": np.where(TIMES < 89, np.nan, plain(5)),
    "turning": plain(6) * np.exp(np.interp(TIMES, [0, 85, 95], [0, 0.5, 0.3])),
}


def space_of(series=SERIES):
    keys = tuple((name,) for name in series)
    return Workspace(Data("Test", Dataset(np.array(list(series.values())), START, ("place",), keys)))


@pytest.fixture(scope="module")
def table():
    space = space_of(SERIES | {"empty": TIMES * np.nan})
    return overview_table([row for _, row in overview_rows(space, space.dataset.names)]).set_index("series")


@pytest.mark.parametrize(
    ("name", "codes"),
    [
        ("typo", {"suspect_value"}),
        ("closed", {"break"}),
        ("stale", {"stale"}),
        ("new", {"short"}),
        ("turning", {"turn", "break"}),
        ("empty", {"failed"}),
    ],
)
def test_what_needs_attention(table, name, codes):
    assert codes.intersection(table["attention"][name].split(";"))
    assert table["remarks"][name]


def test_plain_series_seldom_need_attention():
    space = space_of({f"s{seed}": simulate(seed, "2018-01", 96).values for seed in range(30)})
    assert sum(bool(row.attention) for _, row in overview_rows(space, space.dataset.names)) <= 3


def test_a_row_is_the_forecast_of_record(table):
    space = space_of()
    space.series_name = "plain"
    record, row = space.record, table.loc["plain"]
    headline = record.headline
    assert row[["forecast", "lower_80", "upper_80"]].tolist() == [headline.value, headline.low, headline.high]
    assert (row["year"], row["reliability"], row["attention"]) == ("2026", record.reliability.level, "")
    this_year, last_year = SERIES["plain"][-12:].sum(), SERIES["plain"][-24:-12].sum()
    assert row["change"] == pytest.approx(100 * (row["forecast"] / this_year - 1))
    assert row["year_to_date_change"] == pytest.approx(100 * (this_year / last_year - 1))


def test_a_change_to_one_series_redoes_only_its_row():
    space, kept = space_of({"a": plain(1), "b": plain(2)}), KeptRows()
    kept.current(space)
    for name, row in overview_rows(space, space.dataset.names):
        kept.add(space, name, row)
    space.series_name = "b"
    assert list(kept.current(space)) == ["a", "b"]
    space.plans["a"] = Plan(target=Target(year=2026, value=5))
    assert list(kept.current(space)) == ["b"]
    space.edit(Edits().with_correction("a", "2020-01", 5))
    with counting_fits("auto") as fitted:
        dict(overview_rows(space, space.dataset.names))
    assert set(fitted) == {"a"}
    space.model_name = "theta"
    assert not kept.current(space)


@pytest.fixture
def path(tmp_path):
    pd.DataFrame(SERIES, pd.period_range(START, periods=96, name="period")).to_csv(tmp_path / "places.csv")
    return tmp_path / "places.csv"


def test_the_command_gives_the_contracts_columns(path, table):
    printed = rows(musim("overview", path)).set_index("series")
    contract = "unit,kind,year,forecast,lower_80,upper_80,change,typical_error,reliability,attention"
    assert list(printed.columns[:10]) == contract.split(",")
    np.testing.assert_allclose(printed["forecast"], table["forecast"][list(SERIES)], rtol=1e-6)
    assert printed["reliability"]["new"] == "untested"
    pd.read_csv(path)[["period", "plain"]].to_csv(path, index=False)
    alone = musim("overview", path, "--kind", "level")
    assert "Warning:" not in alone.stderr
    assert rows(alone)["forecast"].item() == pytest.approx(table["forecast"]["plain"] / 12, rel=0.03)


def test_the_command_with_levels_gives_the_reconciled_figures(path):
    flags = ["--levels", "auto", "--reconcile", "top_down", "--leave-out", "new", "--leave-out", "stale"]
    years = rows(musim("forecast", path, *flags)).groupby("series")["forecast"].sum()
    printed = rows(musim("overview", path, *flags, "--series", "plain"))
    assert printed["forecast"].item() == pytest.approx(years["plain"])


def test_the_command_warns_only_of_the_series_that_was_asked_for(path):
    assert "Warning:" not in musim("overview", path, "--series", "plain").stderr
    assert "Suspect value in typo" in musim("overview", path, "--series", "typo").stderr


def test_a_series_alone_is_still_stale_beside_the_others(path):
    assert "stale" in rows(musim("overview", path, "--series", "stale"))["attention"].item()
