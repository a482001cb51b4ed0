"""Add newer data to the dataset in use, and say what came of it."""

import contextlib
from dataclasses import replace
from functools import partial

import streamlit as st

from forecasting.errors import InputError
from forecasting.planning.track_record import last_score
from forecasting.reading import Reading
from forecasting.text import phrase, sentences, worded
from forecasting.workspace import Workspace
from forecasting.workspace.new_data import Update, add_reading
from forecasting.workspace.recording import RECORDING, record_forecasts
from forecasting.workspace.server_memory import check_room
from parts.compute import working
from parts.messages import Stopped, escape, show_warnings

_MOST_SHOWN = 6
_NEWS = "news of the update"


class LastRecorded:
    """The data and choices whose forecasts were last put on record, so that saving need not do it again."""

    _state: tuple[object, ...] = ()

    def note(self, space: Workspace) -> None:
        self._state = (space.dataset, space.spec, space.saved_forecasts)

    def holds_for(self, space: Workspace) -> bool:
        return self._state == (space.dataset, space.spec, space.saved_forecasts)


def add_newer(space: Workspace, reading: Reading, title: str, anyway: bool = False) -> None:
    """If it is refused, nothing changes."""
    newer = space.snapshot()
    update = add_reading(newer, reading, title, anyway)
    check_room(title, newer)
    # A model that cannot run leaves no forecast to keep, and the page says why.
    with contextlib.suppress(InputError):
        try:
            with working(RECORDING, spinner=False):
                record_forecasts(newer, space)
            newer.scratch(LastRecorded).note(newer)
        except Stopped:
            stopped = phrase("Stopped. The data is in, but only this series' forecast went on record.")
            update = replace(update, warnings=(stopped, *update.warnings))
            record_forecasts(newer, space, [newer.series_name])
    update = replace(update, warnings=(*newer.archive.warnings, *update.warnings))
    scored = last_score(newer.comparable_archive, newer.series) if newer.series.end > space.series.end else ()
    space.become(newer)
    st.session_state[_NEWS] = update, scored


def show_news() -> None:
    """In every run until it is closed, since the browser's answer to a large change starts another."""
    if news := st.session_state.get(_NEWS):
        close = partial(st.session_state.pop, _NEWS, None)
        st.dialog(worded(phrase("The new data is in")), width="medium", on_dismiss=close)(_show_update)(*news)


def _show_update(update: Update, scored: tuple[str, ...]) -> None:
    st.markdown(escape(sentences(update.sentence, *scored)))
    show_warnings(update.warnings[:_MOST_SHOWN])
    for overtaken in update.overtaken[:_MOST_SHOWN]:
        st.markdown(escape(overtaken))
    st.caption(escape(phrase("Save the project to keep it. Undo, in the sidebar, takes it out again.")))
