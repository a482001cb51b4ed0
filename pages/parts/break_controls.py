"""The sidebar's list of a series' breaks, where each can be changed, removed or added."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from forecasting.errors import InputError
from forecasting.events import Events, Window, find_events
from forecasting.events.breaks import BREAK_TITLES, INSTANT, BreakKind
from forecasting.periods import as_period
from forecasting.series import Series
from forecasting.text import message, phrase, worded
from forecasting.text.dates import period_label
from forecasting.workspace import Workspace
from parts.compute import working
from parts.display import worded_options
from parts.state import bound, refusals_as_toasts

MODES = {"auto": phrase("Detect"), "own": phrase("Choose"), "none": phrase("Off")}


def show_breaks(space: Workspace) -> None:
    given, windows = space.events.windows_for(space.series_name), _windows(space)
    mode = "none" if space.events.disruption == "none" else "auto" if given is None else "own"
    st.segmented_control(
        worded(phrase("Breaks in this series")),
        **worded_options(MODES),
        required=True,
        width="stretch",
        help=worded(
            phrase(
                "Models do not learn from a closure or a one-off value, and start afresh after a step. Detect finds "
                "them. Editing one switches this series to Choose. Off applies to every series."
            )
        ),
        **bound("disruption mode", mode, partial(_set_mode, space)),
    )
    if mode == "none":
        st.caption(worded(phrase("The models see every period as it is.")))
        return
    if not windows:
        st.caption(
            worded(phrase("None was found in this series.")) if mode == "auto" else worded(phrase("None is marked."))
        )
    for number in range(len(windows)):
        _show_break(space, windows, number)
    with (
        st.popover(worded(phrase("Add a break")), icon=":material/add:", width="stretch"),
        st.form("new window", border=False),
    ):
        st.selectbox(worded(phrase("Kind")), **worded_options(BREAK_TITLES), key="new window kind")
        for key, label in (("first", phrase("First period")), ("last", phrase("Last period"))):
            periods = list(space.dataset.periods)
            st.selectbox(
                worded(label),
                periods,
                None,
                period_label,
                key=f"new window {key}",
                placeholder=worded(phrase("Type or choose")),
            )
        st.caption(worded(phrase("A one-off value, a step and a new seasonal pattern need only their first period.")))
        st.form_submit_button(worded(phrase("Add")), type="primary", on_click=_add, args=(space, windows))
    if mode == "own" and len(space.dataset) > 1:
        st.checkbox(
            worded(phrase("Use for every series")),
            **bound("shared breaks", _is_shared(space), partial(_share, space, windows)),
        )


def _windows(space: Workspace) -> tuple[Window, ...]:
    if (given := space.events.windows_for(space.series_name)) is not None:
        return given
    with working(phrase("Looking for breaks")):
        return _found(space.history, space.alone.events)


def _found(series: Series, events: Events) -> tuple[Window, ...]:
    breaks = find_events(series, events).breaks(series)
    return tuple(_window(kind, series.start + first, series.start + last) for kind, first, last in breaks)


def _window(kind: BreakKind, first: pd.Period, last: pd.Period) -> Window:
    return Window(kind=kind, first=first, last=first if kind in INSTANT else last)


def _is_shared(space: Workspace) -> bool:
    is_marked = any(marked.series == space.series_name for marked in space.events.marked)
    return isinstance(space.events.disruption, tuple) and not is_marked


def _set_mode(space: Workspace, mode: str) -> None:
    """Choosing starts from what was found. Off keeps what was marked, so that it comes back."""
    events, name = space.events, space.series_name
    if mode == "none":
        space.events = events.changed(disruption="none")
    elif mode == "auto":
        space.events = events.changed(disruption="auto").with_breaks(name, None)
    elif (events := events.changed(disruption="auto")).windows_for(name) is None:
        space.events = events.with_breaks(name, _found(space.history, space.alone.events.changed(disruption="auto")))
    else:
        space.events = events


def _share(space: Workspace, windows: tuple[Window, ...], shared: bool) -> None:
    events = space.events.changed(disruption=windows if shared else "auto")
    space.events = events.with_breaks(space.series_name, None if shared else windows)


def _set(space: Workspace, windows: tuple[Window, ...]) -> None:
    events = space.events
    space.events = (
        events.changed(disruption=windows) if _is_shared(space) else events.with_breaks(space.series_name, windows)
    )


def _show_break(space: Workspace, windows: tuple[Window, ...], number: int) -> None:
    def replace(*window: Window) -> None:
        _set(space, (*windows[:number], *window, *windows[number + 1 :]))

    kind, frequency = windows[number].kind, space.dataset.frequency
    first, last = as_period(windows[number].first, frequency), as_period(windows[number].last, frequency, end=True)
    choices: dict[str, Any] = {"options": sorted({*space.dataset.periods, first, last}), "format_func": period_label}
    with st.container(border=True, gap="xsmall"):
        kinds = bound(f"window {number} kind", kind, lambda new: replace(_window(new, first, last)))
        st.selectbox(worded(phrase("Kind")), **worded_options(BREAK_TITLES), label_visibility="collapsed", **kinds)
        # An end that is moved past the other takes it along, so a window can be moved in either order.
        start = bound(f"window {number} first", first, lambda new: replace(_window(kind, new, max(new, last))))
        st.selectbox(worded(phrase("In")) if kind == "spike" else worded(phrase("From")), **choices, **start)
        if kind not in INSTANT:
            end = bound(f"window {number} last", last, lambda new: replace(_window(kind, min(first, new), new)))
            st.selectbox(worded(phrase("To")), **choices, **end)
        st.button(
            worded(phrase("Remove")),
            key=f"remove window {number}",
            icon=":material/delete:",
            type="tertiary",
            on_click=replace,
        )


@refusals_as_toasts()
def _add(space: Workspace, windows: tuple[Window, ...]) -> None:
    kind, first, last = (st.session_state[f"new window {key}"] for key in ("kind", "first", "last"))
    if first is None:
        raise InputError(message("events.no_first_period", "A break needs a start. Choose its first period."))
    _set(space, tuple(dict.fromkeys((*windows, _window(kind, first, last or first)))))
