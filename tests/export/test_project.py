import base64
import json
import pickle
import zlib
from dataclasses import replace
from functools import reduce
from operator import getitem
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from forecasting.errors import InputError
from forecasting.events import Events
from forecasting.export import project, project_format
from forecasting.export.briefing import Briefing
from forecasting.export.project import drift_warning, keep_forecast, open_project, project_bytes
from forecasting.measures import Measure
from forecasting.models import MODELS, make_model
from forecasting.planning import Plan, Scenario, Target
from forecasting.series import Dataset, Series
from forecasting.text import message
from forecasting.workspace import Data, Workspace
from tests.support.archive import scored
from tests.support.documents import report_bytes
from tests.support.workspaces import planned_workspace

# Never write this file anew: it stands for those that users have saved.
VERSION_1 = (Path(__file__).with_name("format_1") / "quarterly.musim.json").read_bytes()


def version_2():
    space = open_project(VERSION_1)
    note = message("test.note", "{names} in {period}.", names=("a", "b"), period=space.series.end)
    dataset = space.data.dataset.with_measures({space.data.dataset.names[0]: Measure(unit="nights")})
    space.edit(space.edits, replace(space.data, notes=(note,), dataset=dataset))
    space.describe(title="Renamed", kind="level")
    return project_bytes(space)


VERSION_2 = version_2()


def edited(path, value, content=VERSION_1):
    """A file with one value replaced, and without the checksum that would give that away."""
    document = json.loads(content)
    del document["checksum"]
    reduce(getitem, path[:-1], document)[path[-1]] = value
    return json.dumps(document).encode()


def packed(*parts):
    return json.dumps({"format": "musim-project", "version": 2, "packed": parts}).encode()


def compressed(plain):
    return base64.b64encode(zlib.compress(plain, 1)).decode()


def places(node, path=()):
    children = node.items() if isinstance(node, dict) else enumerate(node[:2]) if isinstance(node, list) else ()
    return [place for key, child in children for place in [(*path, key), *places(child, (*path, key))]]


def test_a_reopened_project_has_every_choice_and_gives_the_same_numbers():
    space = planned_workspace('Île "=1"\n2')
    space.chosen_horizon, space.chosen_holdout, space.season_length = 7, 5, 6
    space.models |= {name: make_model(name, seed=3) for name in MODELS if name != space.model_name}
    before = Briefing(space)
    keep_forecast(space, before.fit)
    reopened = open_project(project_bytes(space))
    assert vars(reopened) | {"data": None, "_run": None, "_scratch": {}} == vars(space) | {"data": None, "_run": None}
    assert vars(reopened.data) == vars(space.data)
    after = Briefing(reopened)
    assert after.rows.equals(before.rows)
    assert drift_warning(reopened) is None


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(st.floats(-1e300, 1e300) | st.just(np.nan), max_size=6), st.text(min_size=1, max_size=8))
def test_values_and_names_survive_exactly(values, name):
    space = Workspace(Data(name, Dataset.of(Series([1.0, *values], "2020-Q3", name))))
    reopened = open_project(project_bytes(space))
    np.testing.assert_array_equal(reopened.dataset.values, space.dataset.values)
    assert reopened.series_name == name


def test_a_version_1_file_opens_with_all_that_it_holds():
    space = open_project(VERSION_1)
    assert (space.series_name, space.horizon, space.holdout, space.model_name) == ("Both", 6, 4, "ses")
    assert space.series.values[:3].tolist() == [102 + 50, 144 + 72, 186 + 93]
    assert (str(space.series.start), str(space.series.end)) == ("2019Q1", "2025Q2")
    assert [series.id for series in space.dataset if series.kind != "count"] == ["Coast / Occupancy"]
    assert space.events.disruption[0].last == "2021-Q1"
    assert (space.events.days("eid"), space.events.custom[0].name) == ((-2, 5), "Regatta")
    assert (space.settings_of("sarima").order, space.settings_of("holt_winters").tuning) == ((0, 1, 1), "pso")
    route = Scenario(name="New ferry", change=12.5, start="2026-Q1", length=4, fading=True)
    assert space.plan == Plan(target=Target(year=2025, value=1200), capacity=380, service_level=95, scenarios=(route,))
    assert space.data.options.decimal == "comma"
    assert [saved.forecast[0] for saved, _ in scored(space)] == [json.loads(VERSION_1)["forecasts"][0]["forecast"][0]]
    assert b"New ferry (assumption)" in report_bytes(Briefing(space))


def test_a_version_1_file_forecasts_as_its_settings_say():
    """With alpha at 1, simple smoothing repeats the last value, in this release and any other."""
    space = open_project(VERSION_1)
    assert space.model.fit(space.series, Events.off()).forecast(space.horizon).point == pytest.approx([290] * 6)


def test_every_setting_is_written_so_that_later_defaults_change_nothing():
    written = json.loads(project_bytes(planned_workspace()))["models"]["holt_winters"]
    assert set(written) == set(MODELS["holt_winters"].model_fields)


def test_a_forecast_that_this_release_does_not_reproduce_is_pointed_out():
    space = planned_workspace()
    fit = Briefing(space).fit
    keep_forecast(space, fit)
    (saved,) = space.saved_forecasts
    space.saved_forecasts = (saved.changed(forecast=[value * 1.03 for value in saved.forecast]),)
    assert "differs from the one saved" in drift_warning(open_project(project_bytes(space)))


def test_another_models_fit_can_be_put_on_record():
    space = planned_workspace()
    keep_forecast(space, make_model("ses", alpha=1).fit(space.series, Events.off()))
    assert list(space.saved_forecasts[0].forecast) == pytest.approx([space.series.values[-1]] * space.horizon)


def test_each_series_keeps_what_it_measures():
    nights = Measure(unit="nights", subject="Stays")
    measures = {"a": nights, "b": Measure(), "c": Measure(kind="rate", ceiling=1), "d": nights}
    dataset = Dataset.of(*(Series([0.5, 0.6], "2020", name, measure=measure) for name, measure in measures.items()))
    assert open_project(project_bytes(Workspace(Data("file", dataset)))).dataset.measures == tuple(measures.values())


def test_a_project_is_told_from_a_table_in_json():
    assert project_format.is_project(VERSION_1[:64])
    assert project_format.is_project(json.dumps(json.loads(VERSION_1), sort_keys=True).encode()[:64])
    assert not project_format.is_project(b'{"version": "2.0", "class": "dataset", "label": "Arrivals"')


def test_line_endings_and_a_byte_order_mark_do_no_harm():
    assert open_project(b"\xef\xbb\xbf" + VERSION_1.replace(b"\n", b"\r\n")).series == open_project(VERSION_1).series


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (VERSION_1[:-200], "damaged. It is cut short"),
        (VERSION_1.replace(b'"capacity": 380', b'"capacity": 330'), "its content has changed since it was saved"),
        (VERSION_1.replace(b'"version": 1', b'"version": 99'), "newer Musim.*Update Musim"),
        (edited(["version"], "1"), "no version number"),
        (edited(["choices", "horizon"], 10_000), "choices.horizon"),
        (edited(["choices", "series"], "Elsewhere"), "no series named"),
        (edited(["choices", "model"], "oracle"), "no model named"),
        (edited(["models", "holt_winters", "particles"], 10**6), "particles cannot be"),
        (edited(["models", "neural", "cycles"], 10**6), "cycles cannot be"),
        (edited(["data", "series", 0, "values"], [1.0]), "not all of one length"),
        (edited(["data", "series", 0, "values", 0], float("inf")), "finite"),
        (edited(["forecasts", 0, "lower_80"], [1.0]), "bounds are not as long"),
        (b"period,value\n2020-01,1", "not a Musim project.*Data page"),
        (b'{"format": "other"}', "not a Musim project"),
        (b"[" * 100_000, "not a Musim project"),
        (b"[" + b"[]," * 3_000_000 + b"[]]", "larger than any project"),
        (packed(compressed(b"[]," * 3_000_000)), "larger than any project"),
        (packed(compressed(VERSION_1)[:-8]), "cut short"),
        (packed(compressed(b"[1]")), "garbled"),
        (packed(7), "garbled"),
        (pickle.dumps({"version": 1}), "not a Musim project"),
        (b"", "not a Musim project"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_newer_or_foreign_file_is_refused_by_name(content, cause):
    with pytest.raises(InputError, match=f"^trip.json .*{cause}"):
        open_project(content, "trip.json")


@settings(max_examples=250, deadline=None, derandomize=True)
@given(
    st.sampled_from([(path, content) for content in (VERSION_1, VERSION_2) for path in places(json.loads(content))]),
    st.sampled_from([None, True, -1, 0, 1e308, 10**30, "", "x", "\ud800", "2999", [], [[]], {}, {"name": 1}]),
)
@example((("data", "read_options"), VERSION_2), None)
def test_any_one_fault_is_either_harmless_or_refused(place, value):
    try:
        space = open_project(edited(place[0], value, place[1]))
    except InputError:
        return
    assert open_project(project_bytes(space)).series == space.series


def test_a_large_project_is_compressed_within_its_json_and_holds_everything(monkeypatch):
    space = open_project(VERSION_2)
    plain = project_bytes(space)
    monkeypatch.setattr(project, "_MOST_PLAIN_BYTES", 0)
    content = project_bytes(space)
    monkeypatch.undo()
    assert project_format.is_project(content[:64])
    assert len(content) < len(plain)
    keys = {}
    for part in json.loads(content)["packed"]:
        keys |= json.loads(zlib.decompress(base64.b64decode(part)))
    assert keys | {"checksum": None} == json.loads(plain) | {"checksum": None}
    assert project_bytes(open_project(content)) == plain


@pytest.mark.parametrize("limit", ["_MAX_PACKED", "_MAX_MEMORY"])
def test_a_project_that_could_not_be_opened_again_is_refused_with_the_reason(monkeypatch, limit):
    space = Workspace(Data("file", Dataset.of(*(Series([1, 2, 3], "2020", name) for name in "abcde"))))
    monkeypatch.setattr(project_format, limit, 500)
    with pytest.raises(InputError, match=r"file is too large .* its 15 values"):
        project_bytes(space)
