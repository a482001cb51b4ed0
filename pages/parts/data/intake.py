"""Take in files, from whichever page they are given on. Nothing that is loaded is replaced by them.

A file that is refused, or that could continue a loaded dataset, waits at the top of that page for an answer.
"""

import contextlib
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import streamlit as st

from forecasting.errors import InputError
from forecasting.export.project import drift_warning, open_project
from forecasting.export.project_format import ENDING, is_project
from forecasting.reading import Edits, Mark, Question, Reading, ReadOptions, Source, corrected, preview
from forecasting.reading.layout.fitting import Misfit
from forecasting.reading.limits import OverLimit
from forecasting.reading.previews import Preview
from forecasting.samples import recognised
from forecasting.text import message, phrase, plural, span_label, worded
from forecasting.workspace import Data, Workspace
from forecasting.workspace.continuation import Doubt, continues
from forecasting.workspace.new_data import later_options, read_newer
from forecasting.workspace.open_datasets import NoRoom, has_choices
from forecasting.workspace.server_memory import check_room
from parts.compute import working
from parts.data.options import show_options_form
from parts.data.sheet import Files, show_layout_files, show_sheet
from parts.messages import escape, say, show_error
from parts.state import open_datasets, refusals_as_toasts, workspace
from parts.streamlit_private import take_uploads
from parts.updating import add_newer

# A new dataset or project, a project only, newer data for the dataset in use (in spite of a doubt), or that dataset's
# own files again.
Purpose = Literal["any", "project", "newer", "newer anyway", "again"]

_ATTEMPT, _UPLOADS = "data attempt", "data uploads"
_SHEET_HEIGHT = 280
_ANYWAY = "anyway"
_TYPED_ANSWERS = {
    "first_period": (phrase("First period"), phrase("2019-01, 2019-Q1 or 2019")),
    "encoding": (phrase("Encoding"), "cp1252"),
}


@dataclass(frozen=True)
class _Attempt:
    """Files to be read. Once tried on a `page`, it holds a refusal, or data and the dataset that it `continues`."""

    sources: tuple[Source, ...]
    options: ReadOptions
    purpose: Purpose
    marks: tuple[Mark, ...] = ()
    page: str | None = None
    refusal: str = ""
    option: str = ""
    choices: tuple[tuple[str, str], ...] = ()
    previews: tuple[Preview, ...] = ()
    data: Data | None = None
    continues: str = ""
    typed: Reading | None = None


def uploads() -> int:
    """For keys: a new key after each upload empties an uploader or a form, ready for the next."""
    return st.session_state.get(_UPLOADS, 0)


def request(sources: tuple[Source, ...], purpose: Purpose, options: ReadOptions | None = None, *marks: Mark) -> None:
    """For callbacks. The files are read by `take_in`, in the run that follows, with any `marks` told of them first."""
    attempt = _Attempt(sources, options or ReadOptions(), purpose, marks)
    st.session_state.update({_ATTEMPT: attempt, _UPLOADS: uploads() + 1})


def request_typed(reading: Reading) -> None:
    """As `request`, for newer figures that came in no file."""
    st.session_state.update({_ATTEMPT: _Attempt((), ReadOptions(), "newer", typed=reading), _UPLOADS: uploads() + 1})


def own_files(space: Workspace) -> Files | None:
    """A dataset's files, while they are still at hand."""
    data = space.data
    if not data.sources or not data.reading:
        return None
    return Files(data.sources, data.options.told, data.reading.previews, partial(request, data.sources, "again"))


def shows_refused_sheet() -> bool:
    attempt = st.session_state.get(_ATTEMPT)
    return bool(attempt and attempt.page == "data" and attempt.previews)


def show_uploader(label: str, purpose: Purpose, meaning: str = "", **options: Any) -> None:
    """Not for use in a fragment, whose run does not reach `take_in`."""
    key, several = f"{purpose} files {uploads()}", purpose != "project"

    def uploaded() -> None:
        files = st.session_state[key] if several else [st.session_state[key]]
        if sources := tuple(Source(name, content) for name, content in take_uploads(files)):
            request(sources, purpose)

    options |= {"key": key, "help": worded(meaning) or None, "on_change": uploaded}
    st.file_uploader(worded(label), accept_multiple_files=several, **options)


def take_in(page: str) -> None:
    """For the top of a page, before anything is drawn from the workspace."""
    attempt = st.session_state.get(_ATTEMPT)
    if attempt and attempt.page is None:
        with working(phrase("Reading"), on_stop=lambda: st.session_state.update({_ATTEMPT: None})):
            attempt = st.session_state[_ATTEMPT] = _tried(replace(attempt, page=page))
    if not attempt or attempt.page != page:
        return
    if attempt.refusal:
        _show_refusal(attempt)
    elif attempt.data and attempt.continues in open_datasets().spaces:
        _show_offer(attempt, attempt.data)


def _tried(attempt: _Attempt) -> _Attempt | None:
    """Take the files in, or return the attempt with what it waits for."""
    sources, pointed = attempt.sources, bool(attempt.marks)
    try:
        if attempt.typed:
            add_newer(workspace(), attempt.typed, phrase("Manual entry"), anyway=True)
            return None
        if marks := attempt.marks:
            attempt = replace(attempt, options=corrected(marks, *sources, options=_options(attempt)), marks=())
        if attempt.purpose != "again":
            check_room(sources[0].name, unread_bytes=sum(len(source.content) for source in sources))
        if attempt.purpose == "project" or any(map(_is_project, sources)):
            _open_project(attempt)
        elif attempt.purpose in ("newer", "newer anyway"):
            _add_newer(attempt)
        else:
            return _read(attempt, pointed=pointed)
    except (NoRoom, OverLimit) as error:
        return _Attempt((), ReadOptions(), attempt.purpose, page=attempt.page, refusal=error.message)
    except Doubt as doubt:
        return replace(attempt, option=_ANYWAY, refusal=doubt.message)
    except Question as question:
        asked = replace(attempt, option=question.option, choices=tuple(question.choices.items()))
        return replace(asked, refusal=question.message, previews=_seen(attempt))
    except InputError as error:
        return replace(attempt, refusal=error.message, previews=_seen(attempt))
    return None


def _options(attempt: _Attempt) -> ReadOptions:
    """Newer data is read as the first file was."""
    is_newer = attempt.purpose in ("newer", "newer anyway")
    return later_options(workspace().data, attempt.sources, attempt.options) if is_newer else attempt.options


def _is_project(source: Source) -> bool:
    return source.name.endswith(ENDING) or is_project(source.content[:64])


def _open_project(attempt: _Attempt) -> None:
    if attempt.purpose == "newer":
        raise InputError(message("intake.project_as_data", "That is a project, not a data file. Use Open a project."))
    if len(attempt.sources) > 1:
        template = "A project is among these files. Open it by itself, then add newer files to it."
        raise InputError(message("intake.project_among_files", template))
    (source,) = attempt.sources
    space = open_project(source.content, source.name)
    space.edit(space.edits, recognised(space.data))
    check_room(source.name, space)
    open_datasets().add(space)
    # What follows takes time, and a run that is interrupted must not open the project twice.
    st.session_state[_ATTEMPT] = None
    say(message("project.opened", "Opened {name}.", name=source.name))
    # If the model cannot run, the page says so.
    with contextlib.suppress(InputError), working(phrase("Checking the saved forecast")):
        if warning := drift_warning(workspace()):
            say(warning, "warning", lasting=True)


def _read(attempt: _Attempt, *, pointed: bool) -> _Attempt | None:
    visitors, is_steered = open_datasets(), attempt.purpose == "again" or attempt.options != ReadOptions()
    if is_steered:
        data = Data.read(*attempt.sources, options=attempt.options)
    else:
        data = _as_earlier_file(attempt.sources) or visitors.read(attempt.sources)
    check_room(data.title, Workspace(data))
    if attempt.purpose == "again" and data.sources == workspace().data.sources:
        if pointed and data.dataset == workspace().data.dataset:
            say(message("intake.no_change", "That leaves the series as they were."))
        _read_anew(workspace(), data)
        return None
    own = [key for key in (visitors.current_key, *reversed(visitors.spaces)) if not visitors.spaces[key].data.sample]
    if key := next((key for key in own if visitors.spaces[key].data.dataset == data.dataset), None):
        # A dataset that came back from a project regains its files, and with them the reading options.
        visitors.switch(key)
        workspace().edit(workspace().edits, data)
        say(message("intake.already_loaded", "{title} is already in the list, with your work.", title=data.title))
    elif key := next((key for key in own if continues(visitors.spaces[key].data.dataset, data.dataset)), None):
        return replace(attempt, data=data, continues=key)
    else:
        _add(data, attempt.page)
    return None


def _as_earlier_file(sources: tuple[Source, ...]) -> Data | None:
    """Next month's file, if the user's corrections and answers for an earlier one read it as more of that dataset."""
    for earlier in (one.data for one in open_datasets().spaces.values() if one.data.options.told != ReadOptions()):
        try:
            data = Data.read(*sources, options=later_options(earlier, sources, ReadOptions()))
        except InputError as refusal:
            # Any file may be dropped here, so only its name can show that the layout was meant for it.
            sheets = earlier.options.layout.sheets if earlier.options.layout else ()
            if isinstance(refusal, Misfit) and any(sheet.is_for(sources[0].name) for sheet in sheets):
                template = "Your corrections to {title} do not fit this file, so it was read afresh. {change}"
                say(
                    message("intake.misfit", template, title=earlier.title, change=refusal.change),
                    "warning",
                    lasting=True,
                )
            continue
        if continues(earlier.dataset, data.dataset):
            return data
    return None


def _add(data: Data, page: str | None) -> None:
    open_datasets().add(open_datasets().fresh(data))
    st.session_state[_ATTEMPT] = None
    if page != "data" and data.warnings:
        warning = plural(
            "intake.warnings",
            "{count} thing in {title} needs a look: see the Data page.",
            "{count} things in {title} need a look: see the Data page.",
            len(data.warnings),
            title=data.title,
        )
        say(warning, "warning")


def _read_anew(space: Workspace, data: Data) -> None:
    """The same files keep the user's work, so long as they still give the same series."""
    earlier = space.data.dataset
    if (data.dataset.names, data.dataset.frequency) != (earlier.names, earlier.frequency):
        if has_choices(space):
            template = "The series changed, so your settings and corrections start afresh. Undo brings them back."
            say(message("intake.series_changed", template), "warning")
        space.load(data)
        return
    try:
        space.edit(space.edits, data)
    except InputError:
        space.edit(Edits(), data)
        template = "Your corrections no longer fit, and were dropped. Undo brings them back."
        say(message("intake.corrections_dropped", template), "warning")


def _add_newer(attempt: _Attempt) -> None:
    space = workspace()
    reading = read_newer(space, *attempt.sources, answers=attempt.options)
    add_newer(space, reading, ", ".join(source.name for source in attempt.sources), attempt.purpose == "newer anyway")
    st.session_state[_ATTEMPT] = None


def _seen(attempt: _Attempt) -> tuple[Preview, ...]:
    if attempt.typed or attempt.purpose == "project" or any(map(_is_project, attempt.sources)):
        return ()
    try:
        return preview(*attempt.sources, options=_options(attempt))
    except InputError:
        return ()


def _show_dismiss() -> None:
    st.button(worded(phrase("Dismiss")), type="tertiary", on_click=partial(st.session_state.pop, _ATTEMPT, None))


def _show_offer(attempt: _Attempt, data: Data) -> None:
    def as_newer() -> None:
        with refusals_as_toasts():
            open_datasets().switch(attempt.continues)
            request(attempt.sources, "newer", attempt.options)

    def as_separate() -> None:
        with refusals_as_toasts():
            _add(data, attempt.page)

    question = message(
        "intake.newer_or_separate",
        "{title} has the same series as {loaded}, for {span}. Is it newer data for them? "
        "Your settings and plans stay either way.",
        title=data.title,
        loaded=open_datasets().titles()[attempt.continues],
        span=span_label(data.dataset.start, data.dataset.periods[-1]),
    )
    with st.container(border=True):
        st.markdown(escape(question))
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(worded(phrase("Add as newer data")), type="primary", on_click=as_newer)
            st.button(worded(phrase("Keep as a separate dataset")), on_click=as_separate)
            _show_dismiss()


def _show_refusal(attempt: _Attempt) -> None:
    files = Files(
        attempt.sources, attempt.options, attempt.previews, partial(request, attempt.sources, attempt.purpose)
    )
    with st.container(border=True):
        if attempt.choices or attempt.option in (*_TYPED_ANSWERS, _ANYWAY):
            st.info(escape(attempt.refusal), icon=":material/help:")
        else:
            show_error(attempt.refusal)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            _show_answers(attempt)
            _show_dismiss()
        if attempt.previews:
            show_sheet(files, f"refused sheet {uploads()}", _SHEET_HEIGHT)
            show_layout_files(replace(files, options=_options(attempt)), None, f"refused layout {uploads()}")
        if attempt.previews or attempt.options != ReadOptions():
            with st.expander(worded(phrase("Tell the reader where things are"))):
                show_options_form(f"refused options {uploads()}", files)
        st.caption(escape(phrase("Nothing was changed. The data below stays in use.")))


def _show_answers(attempt: _Attempt) -> None:
    def answer(value: str) -> None:
        given = (value,) if attempt.option in ("sheets", "add_sheets", "time_columns") else value.strip() or None
        with refusals_as_toasts():
            request(attempt.sources, attempt.purpose, attempt.options.changed(**{attempt.option: given}))

    if attempt.option == _ANYWAY:
        insist = partial(request, attempt.sources, "newer anyway", attempt.options)
        st.button(worded(phrase("Add it anyway")), on_click=insist)
    for value, wording in attempt.choices[:12]:
        st.button(escape(wording), key=f"answer {value}", on_click=partial(answer, value))
    if attempt.option in _TYPED_ANSWERS:
        label, example = _TYPED_ANSWERS[attempt.option]
        key = f"typed answer {uploads()}"
        with (
            st.form(f"{key} form", border=False, width=400),
            st.container(horizontal=True, vertical_alignment="bottom"),
        ):
            st.text_input(worded(label), placeholder=worded(example), key=key)
            st.form_submit_button(
                worded(phrase("Read")), type="primary", on_click=lambda: answer(st.session_state[key])
            )
