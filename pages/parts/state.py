"""The visitor's workspace, and widgets that show and change it.

The workspace, not a widget, holds each choice, so choices survive a change of page and follow an opened project.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st

from forecasting.errors import InputError
from forecasting.samples import samples
from forecasting.workspace import Workspace
from parts.messages import escape


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = Workspace(next(iter(samples().values())).load())
    return st.session_state["workspace"]


def bound(key: str, value: Any, apply: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments that make a widget show `value` and hand a new one to `apply`. If that refuses, it springs back.

    st.slider("Horizon", 1, 60, **bound("horizon", space.horizon, set_horizon))
    """

    def changed() -> None:
        st.session_state["last changed"] = key
        with refusals_as_toasts():
            apply(st.session_state[key])

    # Sending a widget its own value back would undo what the visitor has done since, such as a second key press.
    if st.session_state.get("last changed") == key and st.session_state.get(key, object()) == value:
        del st.session_state["last changed"]
    else:
        st.session_state[key] = value
    return {"key": key, "on_change": changed}


@contextmanager
def refusals_as_toasts() -> Iterator[None]:
    """For callbacks, which run before there is a page to show an error on."""
    try:
        yield
    except InputError as error:
        st.toast(escape(str(error)), icon=":material/error:", duration="long")
