"""Regions that split or merge. The oracle is the same made-up demand, had the boundaries always been today's."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.hierarchy_situations import CHANGES, redrawn
from benchmarks.splits import INNOCENT, files_in, trials
from forecasting import Events, make_model, read
from forecasting.hierarchy import backtest_hierarchy, build_hierarchy, forecast_hierarchy
from tests.hierarchy.builders import assert_adds_up, dataset, noisy

A, B, C, D, E = noisy(5)
TIMES = np.arange(40)
NAIVE, OFF = make_model("seasonal_naive"), Events.off()


def until(position, row, pad=np.nan):
    return np.where(position > TIMES, row, pad)


def since(position, row, pad=np.nan):
    return np.where(position <= TIMES, row, pad)


def described(hierarchy):
    return [note.values for note in hierarchy.notes if note.code == "hierarchy.boundaries_changed"]


@pytest.mark.parametrize("change", CHANGES)
def test_the_history_is_restated_as_it_would_have_been_and_the_neighbours_are_untouched(change):
    right = []
    for seed in range(30):
        case = redrawn(change, seed)
        hierarchy = build_hierarchy(case.data)
        np.testing.assert_allclose(hierarchy.values[0], np.nansum(case.data.values, axis=0))
        history = {name: hierarchy.restated.series(name).values for name in case.truth}
        right.append(
            len(hierarchy.boundary_changes) == 1
            and all(np.array_equal(history[name], case.data.series(name).values) for name in case.neighbours)
            and all(
                history[name].sum() == pytest.approx(true[:-12].sum(), rel=0.2) for name, true in case.truth.items()
            )
        )
    assert np.mean(right) >= 0.9


def test_a_place_that_opens_or_falls_behind_is_no_change_of_boundaries():
    found = []
    for seed in range(100):
        rows, position = noisy(6, seed=seed), 12 + seed % 27
        rows[0] = (since if seed % 2 else until)(position, rows[0])
        found += build_hierarchy(dataset({f"r{n}": row for n, row in enumerate(rows)})).boundary_changes
    assert not found


@pytest.mark.parametrize("kind", INNOCENT)
def test_no_change_is_invented_in_real_files(shared_data, kind):
    assert set(trials(files_in(shared_data), kind, False, 36, 7)) == {"none"}


def test_sources_that_begin_and_end_together_are_no_split(shared_data):
    data = read(shared_data / "series" / "world_panel.csv").dataset
    assert not build_hierarchy(data.between(None, data.periods[-37])).boundary_changes


@pytest.mark.parametrize(("name", "falls", "found"), [("Cape", 32, True), ("Cape", 33, False), ("Bay East", 33, False)])
def test_a_neighbour_must_step_on_the_very_date(name, falls, found):
    rows = {"Bay": np.where(falls > TIMES, A, 0.2 * A), name: since(32, 0.8 * A), "Lake": B, "Hills": C}
    assert bool(build_hierarchy(dataset(rows)).boundary_changes) == found


@pytest.mark.parametrize(("name", "found"), [("Bay City", True), ("Cape", False)])
def test_a_successor_is_given_a_past_only_by_its_name_and_nothing_is_counted_twice(name, found):
    hierarchy = build_hierarchy(dataset({"Bay": until(38, A), name: since(38, A), "Lake": 20 * B}))
    assert bool(hierarchy.boundary_changes) == found
    np.testing.assert_allclose(hierarchy.values[0], A + 20 * B)
    np.testing.assert_allclose(
        forecast_hierarchy(NAIVE, hierarchy, 4, "bottom_up", OFF).node_frame("Bay")["forecast"], 0
    )


@pytest.mark.parametrize("pad", [np.nan, 0])
def test_the_halves_share_the_wholes_forecast_and_the_whole_gets_none(pad):
    rows = {"Bay": until(38, A, pad), "Lake": B, "East": since(38, 0.6 * A, pad), "West": since(38, 0.4 * A, pad)}
    hierarchy = build_hierarchy(dataset(rows))
    forecast = forecast_hierarchy(NAIVE, hierarchy, 4, "ols", OFF)
    np.testing.assert_allclose(forecast.point, np.array([A + B, 0 * A, B, 0.6 * A, 0.4 * A])[:, -4:])
    (note,) = hierarchy.notes
    assert note.startswith("In 2019 Q3, Bay became East and West.")
    assert not build_hierarchy(dataset(rows), fixed_boundaries=True).boundary_changes


def test_a_split_of_a_split_a_move_and_a_crossed_column():
    rows = {
        ("N", "Bay", "work"): until(20, A),
        ("N", "Bay", "play"): until(20, B),
        ("N", "Bay Cape", "work"): since(20, 0.45 * A),
        ("N", "Bay Cape", "play"): since(20, 0.1 * B),
        ("N", "Bay Dune", "work"): until(30, since(20, 0.55 * A)),
        ("N", "Bay Dune", "play"): since(20, 0.9 * B),
        ("N", "Bay Dune Fell", "work"): since(30, 0.25 * A),
        ("N", "Bay Dune Glen", "work"): since(30, 0.3 * A),
        ("N", "Isle", "work"): until(35, C),
        ("S", "Isle", "work"): since(35, C),
    }
    restated = build_hierarchy(dataset(rows, ("state", "region", "purpose"))).restated
    for name, true in {"N / Bay Cape / play": 0.1 * B, "N / Bay Dune Glen": 0.3 * A, "N": A + B, "S": C}.items():
        np.testing.assert_allclose(restated.series(name).values, true)


def test_a_whole_that_is_still_published_gives_its_parts_their_past():
    rows = {"Bay": A + C, "East": since(24, A), "West": since(24, C), "Lake": B, "Hills": D}
    hierarchy = build_hierarchy(dataset(rows))
    np.testing.assert_allclose(hierarchy.values[0], A + B + C + D)
    assert described(hierarchy)[0]["after"] == ("East", "West")


def test_a_test_does_not_know_of_a_later_split_and_does_not_score_across_it():
    rows = {"Bay": until(38, A), "Lake": B, "East": since(38, 0.6 * A), "West": since(38, 0.4 * A)}
    test = backtest_hierarchy(NAIVE, build_hierarchy(dataset(rows)), 4, method="bottom_up", events=OFF)
    assert not test.forecasts[0].hierarchy.boundary_changes
    np.testing.assert_array_equal(test.node_outcomes("Bay").actual[0], [*A[36:38], np.nan, np.nan])
    assert np.isnan(test.node_outcomes("East").actual).all()
    np.testing.assert_allclose(test.node_outcomes("Total").actual[0], (A + B)[36:])
    assert test.notes[-1].values["count"] == 3


def test_a_node_that_later_gave_up_land_is_scored_on_what_was_published_before_that():
    rows = {"Bay": np.where(np.arange(40) < 38, A, 0.6 * A), "Lake": B, "Bay West": since(38, 0.4 * A)}
    hierarchy = build_hierarchy(dataset(rows))
    assert hierarchy.is_restated[1]
    test = backtest_hierarchy(NAIVE, hierarchy, 4, method="bottom_up", events=OFF).of_node(1)
    for outcomes in (test.multi_step, test.one_step):
        np.testing.assert_array_equal(outcomes.actual[0], [*A[36:38], np.nan, np.nan])
        np.testing.assert_allclose(outcomes.forecast[0], A[32:36])
    np.testing.assert_array_equal(test.training.actual[0], A[:36])
    assert "test.missing" not in [note.code for note in test.notes]


def test_papuas_new_provinces_come_from_the_two_old_ones(shared_data):
    data = read(*sorted((shared_data / "exports").glob("bps_wisnus_tujuan_20*.csv"))).dataset
    hierarchy = build_hierarchy(data)
    assert {(note["period"], note["before"], len(note["after"])) for note in described(hierarchy)} == {
        (pd.Period("2024-01"), ("PAPUA BARAT",), 2),
        (pd.Period("2024-01"), ("PAPUA",), 4),
    }
    np.testing.assert_allclose(hierarchy.restated.values[0], data.series("INDONESIA").values, rtol=1e-3)
    assert_adds_up(hierarchy.tree, hierarchy.restated.values)
