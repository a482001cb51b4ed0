"""The sheet as it is in the file, on which the user points at a row, a column or a cell and says what it is."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from pathlib import PurePath
from typing import Any

import streamlit as st
from pydantic import TypeAdapter, ValidationError

from forecasting.reading import Layout, Mark, ReadOptions, Source
from forecasting.reading.files.grid import column_letter
from forecasting.reading.options import FREQUENCY_TITLES
from forecasting.reading.previews import HIDDEN, Preview
from forecasting.reading.table_layout import Side
from forecasting.resources import ASSETS
from forecasting.text import phrase, sentences, worded
from parts.language import download_button
from parts.state import refusals_as_toasts
from parts.streamlit_private import take_uploads

# In the order of the roles in a preview.
_COLOURS = {
    "unused": (":gray", phrase("Not used")),
    "periods": (":blue-background", phrase("Periods")),
    "names": (":orange-background", phrase("Names")),
    "values": (":green-background", phrase("Values")),
    "title": (":violet-background", phrase("Titles")),
    "doubt": (":red-background", phrase("In doubt")),
}
_MOST_MARKS = 50
_Choice = tuple[str, dict[str, Any]]
_LABELS: list[_Choice] = [
    (phrase("Periods"), {"role": "periods"}),
    (phrase("Years"), {"role": "years"}),
    (phrase("Names"), {"role": "names"}),
]
_VALUES: _Choice = (phrase("Values"), {"role": "values"})
_TITLE: _Choice = (phrase("A title"), {"role": "title"})
_NOTHING: _Choice = (phrase("Nothing: leave it out"), {"role": "nothing"})
# A menu is made of some of these groups.
_CHOICES: dict[str, list[_Choice]] = {
    "column": [*_LABELS, _VALUES, _NOTHING],
    "row": [*_LABELS, _VALUES, _TITLE, _NOTHING],
    "cell": [*_LABELS, (phrase("Values begin here"), {"role": "values"}), _TITLE, _NOTHING],
    "cells": [*_LABELS, (phrase("Values: these, and no others"), {"role": "values"}), _TITLE, _NOTHING],
    "namesakes": [
        (phrase("Leave out all with this name"), {"role": "nothing", "namesakes": True}),
        (phrase("Keep only those with this name"), {"role": "values", "namesakes": True}),
    ],
    "cut": [(phrase("Another table begins here"), {"role": "table"})],
    "names": [
        (phrase("Names that also hold for the blanks below"), {"role": "names", "carried": True}),
        (phrase("Names nested by indentation"), {"role": "names", "nested": True}),
        (phrase("Names just as they are written"), {"role": "names", "carried": False, "nested": False}),
    ],
    "periods": [
        (phrase("Numbered months"), {"role": "periods", "quarters": False, "counted": False}),
        (phrase("Numbered quarters"), {"role": "periods", "quarters": True, "counted": False}),
        (phrase("One period after another, from one that I give"), {"role": "periods", "counted": True}),
    ],
}


@dataclass(frozen=True)
class Files:
    """Files on show. `read` reads them again with other options and any more things told of them."""

    sources: tuple[Source, ...]
    options: ReadOptions
    previews: tuple[Preview, ...]
    read: Callable[..., None]


@cache
def _asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def titled_row(title: str) -> st.delta_generator.DeltaGenerator:
    """Of one height whether or not it holds a list, so that the tables under two such rows line up."""
    row = st.container(horizontal=True, vertical_alignment="center", height=40, border=False)
    row.markdown(f"**{worded(title)}**", width="content")
    return row


def show_sheet(files: Files, key: str, height: int) -> None:
    previews, row = files.previews, titled_row(phrase("The file"))
    names = [" · ".join(filter(None, (one.file, one.sheet))) for one in previews]
    shown = max(range(len(names)), key=lambda place: (previews[place].doubt, previews[place].roles.any()))
    # The sheet that was being corrected stays on show, whether or not the correction was enough.
    last = st.session_state.get("sheet told")
    shown = names.index(last) if last in names and previews[shown].doubt < 2 else shown
    if len(previews) > 1:
        label = worded(phrase("Sheet"))
        shown = row.selectbox(label, range(len(names)), shown, names.__getitem__, key, label_visibility="collapsed")
    preview = previews[shown]

    def pointed() -> None:
        given = {"sheet": shown, "everywhere": st.session_state.get("tell everywhere", True)}
        try:
            told = st.session_state["sheet"]["marks"][:_MOST_MARKS]
            marks = TypeAdapter(list[Mark]).validate_python([{**mark, **given} for mark in told])
        except (ValidationError, TypeError):
            return
        st.session_state["sheet told"] = names[shown]
        files.read(files.options, *marks)

    sheet = st.components.v2.component("musim_sheet", js=_asset("sheet.js"), css=_asset("sheet.css"))
    about = {"name": names[shown], "height": height, "refused": preview.doubt == 2}
    sheet(key="sheet", data=_drawing(preview) | about, on_marks_change=pointed)
    used = {*preview.roles.ravel().tolist()}
    colours = (f"{colour}[{worded(words)}]" for role, (colour, words) in enumerate(_COLOURS.values()) if role in used)
    rows, columns = preview.roles.shape
    advice = sentences(
        phrase("Click a row's number, a column's letter or a cell to say what it is. For several, drag or hold Ctrl."),
        phrase("{shown} of {count} rows are shown.", shown=rows, count=preview.height) if rows < preview.height else "",
        phrase("{shown} of {count} columns are shown.", shown=columns, count=preview.width)
        if columns < preview.width
        else "",
    )
    st.caption(f"{' '.join(colours)} · {worded(advice)}")
    if len(previews) > 1 or len(preview.tables) > 1:
        label = worded(phrase("Correct every table of the same shape"))
        st.checkbox(label, True, key="tell everywhere", persist_state="session")
    _show_records(files, preview, key)


def _drawing(preview: Preview) -> dict[str, Any]:
    titles = {"rows": worded(phrase("Row {row}", row="#")), "columns": worded(phrase("Column {column}", column="#"))}

    def lines(side: Side, positions: list[int]) -> Iterator[dict[str, Any]]:
        """A column of names, or a line of periods, also offers ways to read them."""
        manners = {line: "periods" for table in preview.tables for line in table.at(side, "periods")}
        manners |= {line: "names" for table in preview.tables for line in table.at(side, "names") if side == "columns"}
        for before, own in zip([-1, *positions], positions, strict=False):
            label = str(own + 1) if side == "rows" else column_letter(own)
            title, skips = titles[side].replace("#", label), own > before + 1
            yield {"position": own, "label": label, "title": title, "skips": skips, "more": manners.get(own)}

    classes = list(_COLOURS)
    return {
        "rows": list(lines("rows", preview.rows.tolist())),
        "columns": list(lines("columns", preview.columns.tolist())),
        "cells": preview.cells,
        "roles": [[classes[role] for role in row] for row in preview.roles.tolist()],
        "choices": {kind: [(worded(words), mark) for words, mark in own] for kind, own in _CHOICES.items()},
        "retype": [worded(phrase("Read this text as")), worded(phrase("Apply"))],
        "hidden": HIDDEN,
    }


def _show_records(files: Files, preview: Preview, key: str) -> None:
    """For a row a booking: what to add up, by which columns, and which rows to leave out."""
    if not (offer := preview.records):
        return
    table, key = preview.tables[0], f"{key} records"
    titles = {
        role: [offer.titles[column] for column in table.at("columns", role).tolist()] for role in ("values", "names")
    }
    labels = [f"{title}={label}" for title, own in offer.labels.items() for label in own]
    left_out = [f"{title}={own[one]}" for title, own in offer.labels.items() for one in table.left_out(title, own)]

    def submitted() -> None:
        given = {
            name: st.session_state[f"{key} {name}"] for name in ("value_columns", "key_columns", "without", "frequency")
        }
        records = "add" if given["value_columns"] else "count"
        # Adults and children stay one series.
        if given["value_columns"] == titles["values"] and not files.options.value_columns:
            given["value_columns"] = ()
        with refusals_as_toasts():
            files.read(files.options.changed(records=records, **given))

    with st.form(key):
        st.markdown(f"**{worded(phrase('Each row is a record'))}**")
        left, right = st.columns(2)
        numbers, names = (
            list(dict.fromkeys([*own, *titles[role]]))
            for own, role in ((offer.numbers, "values"), (offer.labels, "names"))
        )
        left.multiselect(
            worded(phrase("Add up")),
            numbers,
            titles["values"],
            key=f"{key} value_columns",
            placeholder=worded(phrase("Nothing: count the rows")),
        )
        periods = ["monthly", "quarterly", "yearly"]
        right.selectbox(
            worded(phrase("Frequency")),
            periods,
            periods.index(files.options.frequency or "monthly"),
            lambda name: worded(FREQUENCY_TITLES[name]),
            f"{key} frequency",
        )
        left.multiselect(
            worded(phrase("A series for each")),
            names,
            titles["names"],
            key=f"{key} key_columns",
            placeholder=worded(phrase("One series in all")),
        )
        right.multiselect(
            worded(phrase("Leave out")),
            labels,
            left_out,
            lambda text: text.replace("=", ": ", 1),
            f"{key} without",
            placeholder=worded(phrase("Every row counts")),
        )
        with st.container(horizontal=True):
            st.form_submit_button(worded(phrase("Read again")), type="primary", on_click=submitted)
            as_table = files.options.changed(records="no", value_columns=(), key_columns=(), without=())
            st.form_submit_button(worded(phrase("These are not records")), on_click=files.read, args=(as_table,))


def show_layout_download(layout: Layout, options: ReadOptions, file: str) -> None:
    download_button(
        worded(phrase("Save the layout")),
        partial(options.saved, layout),
        f"{PurePath(file).stem}.layout.json",
        "application/json",
        help=worded(phrase("For other files like this one, here or with --layout on the command line.")),
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def show_layout_files(files: Files, layout: Layout | None, key: str) -> None:
    """Write the layout out, read the files by one that was written out, or give up the corrections."""

    def uploaded() -> None:
        for name, content in take_uploads([st.session_state[key]]):
            with refusals_as_toasts():
                files.read(files.options.changed(layout=Layout.from_json(content, name)))

    with st.container(horizontal=True, vertical_alignment="center"):
        if layout:
            show_layout_download(layout, files.options, files.sources[0].name)
        with st.popover(worded(phrase("Use a saved layout")), type="tertiary", icon=":material/upload:"):
            st.file_uploader(worded(phrase("A layout's file")), "json", key=key, on_change=uploaded)
        if files.options.told.layout:
            forget = partial(files.read, files.options.changed(layout=Layout()))
            st.button(worded(phrase("Guess afresh")), type="tertiary", icon=":material/restart_alt:", on_click=forget)
