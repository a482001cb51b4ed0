"""A split with no hierarchy of record. The oracle is the made-up demand, of which Bay has always had 60%."""

import io
import runpy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from forecasting.export.briefing import Briefing
from forecasting.export.reproduction import script
from forecasting.measures import Measure
from forecasting.models import make_model
from forecasting.reading import Edits
from forecasting.reading.edits import Sum
from forecasting.run import Spec, run
from forecasting.run.latest import Latest
from forecasting.series import Dataset
from forecasting.workspace import Data, Workspace
from tests.support.commands import musim, rows
from tests.support.pages import run_page, text_of

MONTHS = pd.period_range("2008-01", "2018-12", freq="M", name="period")
_STEPS, _NOISE = np.arange(len(MONTHS)), np.random.default_rng(3).normal(1, 0.005, (2, len(MONTHS)))
WHOLE = pd.Series(10_000 * 1.06 ** (_STEPS / 12) * (1 + 0.2 * np.sin(_STEPS * np.pi / 6)) * _NOISE[0], MONTHS)
HILL = pd.Series(7_000 * 1.05 ** (_STEPS / 12) * (1 + 0.1 * np.cos(_STEPS * np.pi / 6)) * _NOISE[1], MONTHS)
SHARES = {"Bay": 0.6, "Bay East": 0.4}
NAIVE = Spec(make_model("seasonal_naive"))


def published(last="2017-09", before=np.nan):
    """Bay East is carved out of Bay in January 2017."""
    is_split = MONTHS >= "2017-01"
    east = (0.4 * WHOLE).where(is_split, before)
    return pd.DataFrame({"Bay": WHOLE * np.where(is_split, 0.6, 1), "Bay East": east, "Hill": HILL})[:last]


def dataset(table):
    return Dataset(table.T.to_numpy(), table.index[0], ("region",), tuple((name,) for name in table))


def written(table, path):
    table.rename_axis(columns="region").stack().dropna().rename("value").to_csv(path)
    return path


def total(first, last=None):
    return WHOLE[first : last or first].sum()


TO_DATE = 100 * (total("2017-01", "2017-09") / total("2016-01", "2016-09") - 1)


@pytest.fixture
def path(tmp_path):
    return written(published(), tmp_path / "trips.csv")


@pytest.mark.parametrize("before", [np.nan, 0.0])
def test_every_command_compares_the_same_area_and_forecasts_it(tmp_path, before):
    path = written(published(before=before), tmp_path / "trips.csv")
    overview, latest, outlook, forecast = (
        rows(musim(command, path, *flags)).set_index("series")
        for command, *flags in (["overview"], ["latest"], ["outlook", "--years", 2], ["forecast", "--horizon", 15])
    )
    for name, share in SHARES.items():
        row, years = overview.loc[name], outlook[outlook["case"] == "base"].loc[name].set_index("year")
        assert [row["year_to_date_change"], latest.loc[name, "year_to_date_change"]] == pytest.approx([TO_DATE] * 2)
        assert latest.loc[name, "year_before"] == pytest.approx(share * total("2016-09"))
        assert row["forecast"] == pytest.approx(share * total("2018"), rel=0.02)
        assert [row["forecast"], row["change"]] == pytest.approx(list(years.loc[2018, ["total", "change"]]))
        assert row["forecast"] == pytest.approx(forecast.loc[name, "forecast"].iloc[3:].sum())
        assert years.loc[2017, "change"] == pytest.approx(100 * (total("2017") / total("2016") - 1), abs=0.5)
        assert pd.isna(row["attention"])
        assert "changed in January 2017" in row["remarks"]
    assert pd.isna(overview.loc["Hill", "remarks"])


def test_fixed_boundaries_give_the_published_figures_without_a_hierarchy(path):
    for command in ("overview", "latest"):
        table = rows(musim(command, path, "--series", "Bay", "--fixed-boundaries"))
        assert table["year_to_date_change"].item() == pytest.approx(0.6 * (100 + TO_DATE) - 100)


def test_the_history_is_the_same_with_a_hierarchy_of_record_and_the_data_stays_as_published():
    alone, together = (run(dataset(published()), replace(NAIVE, reconciled=choice)) for choice in (False, True))
    for name, share in SHARES.items():
        for results in (alone, together):
            np.testing.assert_allclose(results[name].series.values, share * WHOLE[:"2017-09"])
            assert [one.code for one in results[name].departures].count("record.restated") == 1
        np.testing.assert_array_equal(alone.series(name).values, published()[name].dropna())


def test_running_totals_are_restated_as_amounts():
    table = published()
    results = run(dataset(table.groupby(table.index.year).cumsum()), NAIVE)
    for name, share in SHARES.items():
        np.testing.assert_allclose(results[name].series.values, share * WHOLE[:"2017-09"])


def test_each_measure_is_restated():
    table = published().T.to_numpy()
    keys = tuple((measure, name) for measure in ("Guests", "Nights") for name in published())
    measures = tuple(Measure(unit=key[0].lower()) for key in keys)
    results = run(Dataset(np.vstack([table, 3 * table]), MONTHS[0], ("measure", "region"), keys, measures), NAIVE)
    latest = Latest(results, Workspace(Data("", results.dataset)).archive)
    for name in ("Guests / Bay", "Nights / Bay"):
        assert [results[name].year_to_date.change, latest.rows[name].to_date.change] == pytest.approx([TO_DATE] * 2)


def test_a_filled_gap_is_filled_on_the_new_boundaries():
    table = published()
    table.loc["2016-05", "Bay"] = np.nan
    space = Workspace(Data("Trips", dataset(table)))
    space.edit(Edits(gaps="interpolate"))
    filled = space.results.history("Bay").to_pandas()["2016-05"]
    assert filled == pytest.approx(0.3 * (total("2016-04") + total("2016-06")))


def test_a_test_from_before_the_split_does_not_know_of_it_and_is_scored_up_to_it():
    results = run(dataset(published()), replace(NAIVE, events=NAIVE.events.off()))
    test = results["Bay"].holdout_test
    for outcomes in (test.multi_step, test.one_step):
        np.testing.assert_allclose(outcomes.actual[0], [*WHOLE["2016-10":"2016-12"], *[np.nan] * 9])
        np.testing.assert_allclose(outcomes.forecast[0, :3], WHOLE["2015-10":"2015-12"])
    assert [note.code for note in test.notes] == ["test.redrawn"]
    assert results["Bay East"].reliability.level == "untested"


@pytest.mark.parametrize("name", SHARES)
def test_held_out_shares_do_not_reach_a_test(name):
    table, other = published("2018-12"), published("2018-12")
    other.loc["2018-07":, "Bay East"] *= 1.1
    spec = replace(NAIVE, test=replace(NAIVE.test, holdout=6))
    first, second = (run(dataset(one), spec)[name].test for one in (table, other))
    np.testing.assert_array_equal(first.fits[-1].series.values, second.fits[-1].series.values)
    np.testing.assert_allclose(first.fits[-1].series.values, SHARES[name] * WHOLE[:"2018-06"])


@pytest.mark.parametrize("pad", [np.nan, 0.0])
def test_a_region_that_is_gone_keeps_its_own_past(pad):
    table = published().assign(**{"Bay West": lambda table: table["Bay"]["2017":], "Bay": WHOLE[:"2016-12"]})
    results = run(dataset(table.fillna(pad)), NAIVE)
    np.testing.assert_allclose(results["Bay"].series.values, WHOLE[:"2016-12"])
    assert results["Bay West"].year_to_date.change == pytest.approx(TO_DATE)
    assert not results["Bay"].departures


@pytest.mark.parametrize("members", [("Bay", "Hill"), ("Bay East", "Hill"), ("Bay", "Bay East")])
def test_a_sum_that_the_user_made_adds_up_with_its_parts(members):
    space = Workspace(Data("Trips", dataset(published())))
    space.edit(Edits(sums=(Sum(name="Ours", members=members),)))
    results = space.results
    parts = sum(results.history(name).values for name in members)
    np.testing.assert_allclose(results["Ours"].series.values, parts)
    assert results["Ours"].holdout_test
    assert Latest(results, space.archive).rows["Ours"].now.before == pytest.approx(parts[-13])
    earlier = Latest(results, space.archive, pd.Period("2016-12")).rows["Ours"]
    assert earlier.now.value == pytest.approx(published().loc["2016-12", list(members)].sum())


def test_an_update_ends_at_the_same_forecast_and_a_lost_area_is_no_miss(tmp_path, path):
    old, new = tmp_path / "old.musim.json", tmp_path / "new.musim.json"
    musim("forecast", written(published("2016-11"), tmp_path / "old.csv"), "--output", old)
    year = rows(musim("update", old, path, "--output", new)).set_index(["series", "year"]).loc["Bay"]
    outlook = rows(musim("outlook", path, "--series", "Bay", "--years", 1)).set_index("case")
    assert year.loc[2017, "current"] == pytest.approx(outlook.loc["base", "total"])
    assert year.loc[2016, "current"] == pytest.approx(0.6 * total("2016"))
    assert year.loc[2016, "from_revised_data"] == pytest.approx(-0.4 * total("2016-01", "2016-11"))
    now, then = (rows(musim("latest", new, "--period", one)).set_index("series") for one in ("2017-09", "2016-12"))
    assert set(now["expected"].dropna().index) == {"Hill"}
    assert then.loc["Bay", "value"] == pytest.approx(total("2016-12"))
    assert then.loc["Bay", "expected"] == pytest.approx(total("2016-12"), rel=0.03)


def test_a_lost_area_is_no_effect_of_an_event(path):
    across = musim("impact", path, "--series", "Bay", "--from", "2016-12", "--to", "2017-03")
    assert across.exit_code
    assert "Its boundaries changed in Jan 2017" in across.stderr
    after = rows(musim("impact", path, "--series", "Bay", "--from", "2017-07", "--to", "2017-09"))
    assert abs(after["effect_percent"].iloc[-1]) < 2


def test_the_pages_and_the_script_give_the_same_figures(capsys, tmp_path):
    space = Workspace(Data("Trips", dataset(published())))
    space.series_name = "Bay"
    assert f"{TO_DATE:.1f}%" in text_of(run_page("plan", space))
    for page in ("forecast", "compare", "explore"):
        assert not run_page(page, space).error
    (tmp_path / "bay.py").write_text(script(Briefing(space)))
    runpy.run_path(str(tmp_path / "bay.py"))
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out))
    np.testing.assert_allclose(printed["forecast"], space.record.forecast.point)


def test_west_papua_grew_as_its_whole_former_area_did(shared_data):
    path = shared_data / "series" / "indonesia_trips_by_province.csv"
    table = pd.read_csv(path).pivot(index="period", columns="province", values="value")
    area = table[["PAPUA BARAT", "PAPUA BARAT DAYA"]].sum(axis=1)
    growth = 100 * (area["2024-01":"2024-09"].sum() / area["2023-01":"2023-09"].sum() - 1)
    overview, latest = (
        rows(musim(command, path, "--end", "2024-09", "--series", "PAPUA BARAT"))["year_to_date_change"].item()
        for command in ("overview", "latest")
    )
    assert overview == latest == pytest.approx(growth, abs=2)
