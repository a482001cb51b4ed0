"""The Forecast page's tab for drivers: choose them, say what is known of their future, and see what they do."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from forecasting.charts.driver_path import driver_chart
from forecasting.evaluation import Backtest
from forecasting.events import Driver, find_events
from forecasting.events.choices import MAX_LAG
from forecasting.events.drivers import DriverEffect
from forecasting.periods import period_code
from forecasting.planning import ForecastOfRecord
from forecasting.text import phrase, sentences, worded
from forecasting.workspace import Workspace
from forecasting.workspace.driver_choice import (
    copied_driver,
    future_sentence,
    future_text,
    is_copy_of,
    likeliest_first,
    paired_drivers,
    pairing_label,
    read_future,
    with_added,
    with_typed,
)
from parts.compute import working
from parts.display import show_chart, worded_options
from parts.messages import escape, show_warnings, showing_errors
from parts.state import bound, open_datasets, refusals_as_toasts

DRIVERS_TAB = phrase("Drivers")
_FUTURES = {"given": phrase("From the file, or typed"), "forecast": phrase("Forecast it")}
_INVITATION = phrase(
    "A driver is another series that moves this one, such as air seats or an exchange rate. Its effect is measured on "
    "the past, and what you know of its future then shapes the forecast. To use one from another file, load that on "
    "the Data page first."
)


def show_drivers(space: Workspace, record: ForecastOfRecord | None) -> None:
    """Without a `record` only the controls are shown, so that a driver that stops the forecast can be mended."""
    drivers = space.events.drivers_of(space.series_name)
    found = {effect.key: effect for effect in record.fit.events.drivers} if record else {}
    for number, driver in enumerate(drivers):
        effect = found.get(driver.key)
        controls, results = st.container(border=True).columns((2, 3), gap="medium")
        with controls.container(gap="xsmall"):
            _show_controls(space, driver, f"driver {number}", effect)
        if record and effect:
            with results.container(gap="xsmall"):
                _show_effect(effect, record, f"driver path {number}")
    if record and found and isinstance(test := record.test, Backtest):
        with working(phrase("Testing with and without drivers")):
            errors = record.driver_errors(test)
        st.markdown(escape(errors))
    if not drivers:
        st.markdown(escape(_INVITATION))
    _show_adding(space, drivers)


def _show_effect(effect: DriverEffect, record: ForecastOfRecord, key: str) -> None:
    said, *notes = effect.notes(record.series)
    st.markdown(f"**{escape(said)}** {escape(sentences(*notes))}")
    show_chart(driver_chart(effect, record.series, record.horizon), key, subject=effect.name)


def _show_controls(space: Workspace, driver: Driver, key: str, effect: DriverEffect | None) -> None:
    def change(**settings: Any) -> None:
        _replace(space, driver, driver.changed(**settings))

    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{escape(driver.name)}**", width="stretch")
        remove = partial(_remove, space, driver)
        st.button(worded(phrase("Remove")), f"{key} remove", type="tertiary", icon=":material/delete:", on_click=remove)
    if driver.copied_from:
        _show_origin(space, driver, key)
    count = space.series.frequency.count
    found = effect and driver.lag is None and phrase("From the data: {lag}", lag=count(effect.lag))
    most = max(min(MAX_LAG, 2 * space.series.frequency.per_year), driver.lag or 0)
    lags = {-1: found or phrase("From the data"), **{lag: count(lag) for lag in range(most + 1)}}
    st.selectbox(
        worded(phrase("Acts after (lag)")),
        **worded_options(lags),
        **bound(
            f"{key} lag", -1 if driver.lag is None else driver.lag, lambda lag: change(lag=None if lag < 0 else lag)
        ),
    )
    st.segmented_control(
        worded(phrase("Its future")),
        **worded_options(_FUTURES),
        required=True,
        help=worded(
            phrase("Tests know a future that is given just as far ahead. One that is forecast widens the range.")
        ),
        **bound(f"{key} future", driver.future.replace("hindsight", "given"), lambda future: change(future=future)),
    )
    if driver.future != "forecast" and effect:
        _show_typing(space, driver, key)


def _show_typing(space: Workspace, driver: Driver, key: str) -> None:
    """What was read is shown before it is used, and what is refused stays in the box to be mended."""
    first = space.series.end + 1
    known = future_text(driver, first)
    with showing_errors():
        text = st.text_area(
            worded(phrase("Values from {first}", first=first)),
            known,
            key=f"{key} typed {hash((driver.key, first, known))}",
            max_chars=10_000,
            placeholder=worded(phrase("Paste a column or a row, or write {code}: 1,250", code=period_code(first))),
        )
        said = st.empty()
        is_used = st.button(worded(phrase("Use these values")), f"{key} use typed")
        if text != known and (values := read_future(driver, text, first)):
            said.caption(escape(future_sentence(values)))
        if is_used:
            _replace(space, driver, with_typed(driver, text, first))
            st.rerun()


def _show_origin(space: Workspace, driver: Driver, key: str) -> None:
    st.caption(escape(phrase("A copy from {dataset}.", dataset=driver.copied_from)))
    for other in _other_datasets().values():
        if name := next((name for name in other.dataset.names if _is_copied(other, name, [driver])), None):
            if (fresh := driver.following(other.uncut().series_of(name)).changed(name=driver.name)) != driver:
                show_warnings([phrase("That dataset has changed since.")])
                update = partial(refusals_as_toasts()(_replace), space, driver, fresh)
                st.button(worded(phrase("Take its new values")), f"{key} update", on_click=update)
            return


def _is_copied(origin: Workspace, name: str, drivers: Sequence[Driver]) -> bool:
    return any(is_copy_of(driver, origin.data.title, origin.title_of(name)) for driver in drivers)


def _other_datasets() -> dict[str, Workspace]:
    return {key: other for key, other in open_datasets().spaces.items() if key != open_datasets().current_key}


def _show_adding(space: Workspace, drivers: Sequence[Driver]) -> None:
    row = st.container(horizontal=True, vertical_alignment="bottom")
    origin, others, like = space, _other_datasets(), space.results.parts_of(space.series_name)[0]
    if others:
        titles = {"": phrase("This dataset"), **{key: other.data.title for key, other in others.items()}}
        origin = others.get(
            row.selectbox(worded(phrase("From")), **worded_options(titles), key="driver dataset") or "", space
        )
    if origin is space:
        taken = {space.series.name, *(driver.name for driver in drivers)}
        names = [one for one in likeliest_first(space.dataset, like) if space.title_of(one) not in taken]
    else:
        names = [name for name in origin.dataset.names if not _is_copied(origin, name, drivers)]
    offered = {name: origin.title_of(name) for name in names}
    name = row.selectbox(
        worded(phrase("Driver")), **worded_options(offered), index=None, placeholder=worded(phrase("Choose a series"))
    )
    reaches = {"own": phrase("This series"), "all": phrase("Every series")}
    if label := pairing_label(space.dataset, name, like) if name and origin is space else None:
        reaches["pairs"] = phrase("Each series, with its own {label}", label=label)
    reach = row.selectbox(worded(phrase("Use it for")), **worded_options(reaches))
    add = partial(_add, space, origin, label if reach == "pairs" else None, name or "", reach == "all")
    row.button(worded(phrase("Add driver")), type="primary", disabled=name is None, on_click=add)


@refusals_as_toasts()
def _add(space: Workspace, origin: Workspace, label: str | None, name: str, for_all: bool) -> None:
    whole, series = origin.uncut(), space.series
    drives = () if for_all else (series.id,)
    if label:
        new = paired_drivers(whole.dataset, label, whole.series_of)
    elif origin is space:
        new = [Driver.of(whole.series_of(name), drives=drives, source=name)]
    else:
        title = str(origin.data.title)
        taken = {*space.dataset.names, *map(space.title_of, space.dataset.names)}
        taken |= {driver.name for driver in space.events.drivers if driver.copied_from != title}
        new = [copied_driver(whole.series_of(name), title, taken, drives)]
    # With no future to give, the tests must do without one too.
    new = [one if one.series.end > series.end else one.changed(future="forecast") for one in new]
    _use(space, with_added(space.events.drivers, new))


def _remove(space: Workspace, driver: Driver) -> None:
    """From this series alone, unless it drives every series."""
    others = tuple(name for name in driver.drives if name != space.series_name)
    kept = (
        one.changed(drives=others) if one == driver else one for one in space.events.drivers if one != driver or others
    )
    space.events = space.events.with_drivers(kept)


def _replace(space: Workspace, old: Driver, new: Driver) -> None:
    _use(space, [new if driver == old else driver for driver in space.events.drivers])


def _use(space: Workspace, drivers: Sequence[Driver]) -> None:
    """Refused, with nothing changed, if their effect on this series cannot be measured."""
    events = space.events.with_drivers(drivers)
    find_events(space.history, events)
    space.events = events
