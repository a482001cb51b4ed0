"""What was read: a sentence and a chart, the file beside the result, and each decision."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import streamlit as st

from forecasting.charts.style import ACCENT, PALETTE, dates, plain, quick_figure, time_layout
from forecasting.reading.checks import check, suspects
from forecasting.reading.misreading import mending_option
from forecasting.reading.options import FREQUENCY_ADJECTIVES
from forecasting.series import Dataset, inner_gaps
from forecasting.text import phrase, plural, sentences, worded
from forecasting.text.columns import titles
from forecasting.workspace import Workspace
from parts.data.intake import own_files, shows_refused_sheet, uploads
from parts.data.set_aside import show_set_aside
from parts.data.sheet import show_layout_download, show_layout_files, show_sheet, titled_row
from parts.display import show_chart, show_table
from parts.messages import escape, show_notes, show_warnings

_SERIES_SHOWN, _WARNINGS_SHOWN, _TABLE_HEIGHT = 40, 2, 320
_NAME_END = 50


@dataclass
class _Checked:
    key: tuple[object, ...] = ()
    warnings: tuple[str, ...] = ()


def current_warnings(space: Workspace) -> tuple[str, ...]:
    """The reader's warnings, with those about gaps and suspect values brought up to date with the user's edits."""
    key = (space.data.dataset.fingerprint, space.dataset.fingerprint, space.data.warnings)
    checked = space.scratch(_Checked)
    if checked.key != key:
        as_read = check(space.data.reading.dataset if space.data.reading else space.data.dataset)
        others = tuple(warning for warning in space.data.warnings if warning not in as_read)
        checked.key, checked.warnings = key, others + check(space.dataset)
    return checked.warnings


def show_summary(space: Workspace) -> None:
    dataset, warnings = space.dataset, current_warnings(space)
    st.header(escape(space.data.title), anchor=False, wrap=False)
    read = phrase(
        "**{count} {frequency} series**, from {first} to {last}.",
        count=len(dataset),
        frequency=FREQUENCY_ADJECTIVES[dataset.frequency],
        first=dataset.start,
        last=dataset.periods[-1],
    )
    verdict = plural("", "{count} thing needs a look.", "{count} things need a look.", len(warnings))
    st.markdown(
        worded(sentences(read, verdict if warnings else phrase("No gaps, duplicates or suspect values were found.")))
    )
    if warnings and mending_option(warnings[0]):
        st.error(escape(warnings[0]), icon=":material/report:")
        warnings = warnings[1:]
    _show_series(Dataset.of(space.series), worded(space.title_of(space.series_name)))
    show_warnings(warnings[:_WARNINGS_SHOWN])
    if rest := warnings[_WARNINGS_SHOWN:]:
        with st.expander(worded(phrase("{count} more to look at", count=len(rest))), icon=":material/warning:"):
            show_notes(rest)


def _show_series(alone: Dataset, title: str) -> None:
    series = alone.series(alone.names[0])
    if len(title) > 2 * _NAME_END:
        # What tells one long name from the next is often at its end.
        title = f"{title[:_NAME_END]}…{title[-_NAME_END:]}"
    line = {"x": dates(series.periods), "y": series.values, "name": plain(title), "showlegend": True}
    dots = {"mode": "lines+markers", "marker": {"size": 3 if len(series) > 60 else 6}, "line": {"color": ACCENT}}
    traces = [line | dots | {"hovertemplate": "%{y}<extra></extra>"}]
    if found := suspects(alone):
        periods, ring = pd.PeriodIndex([one.period for one in found]), {"symbol": "circle-open", "size": 14}
        marker = ring | {"color": PALETTE[3], "line": {"width": 2}}
        values = [one.value for one in found]
        traces.append(
            {"x": dates(periods), "y": values, "name": worded(phrase("Suspect")), "mode": "markers", "marker": marker}
        )
    if (gaps := inner_gaps(series.values[None, :])[0]).any():
        floor = np.full(gaps.sum(), np.nanmin(series.values))
        cross = {"mode": "markers", "marker": {"symbol": "x", "size": 7, "color": PALETTE[1]}}
        traces.append(
            {
                "x": dates(series.periods[gaps]),
                "y": floor,
                "name": worded(phrase("Gap")),
                "hovertemplate": f"{worded(phrase('No value'))}<extra></extra>",
            }
            | cross
        )
    show_chart(quick_figure(traces, time_layout(series, 250)), "data chart", phrase("The values, as read and edited"))


def show_file_and_result(space: Workspace) -> None:
    # A sheet that was refused is on show above, and is the one to correct.
    files = None if shows_refused_sheet() else own_files(space)
    show_set_aside(space)
    file, result = st.columns([3, 2]) if files else (None, st.container())
    if file and files:
        with file:
            show_sheet(files, f"sheet of {space.data.dataset.fingerprint}", _TABLE_HEIGHT)
            show_layout_files(files, space.data.options.layout, f"layout {uploads()}")
    with result:
        _show_result(space)
        # The files themselves are gone after a reload or newer data.
        if not files and (layout := space.data.options.told.layout):
            show_layout_download(layout, space.data.options, layout.sheets[-1].file)
    st.subheader(worded(phrase("What was done")), anchor=False)
    show_notes((*space.data.notes, *space.changes()))


def _show_result(space: Workspace) -> None:
    dataset = space.dataset
    titled_row(phrase("The result"))
    chosen = map(dataset.named, space.results.parts_of(space.series_name))
    names = list(dict.fromkeys([*chosen, *dataset.names[:_SERIES_SHOWN]]))[:_SERIES_SHOWN]
    table = pd.DataFrame(dataset.select(names).values.T, dataset.periods, titles(names))
    # This table is for checking against the file, so nothing in it is rounded.
    exact = {name: st.column_config.NumberColumn(format=exact_format(table[name].to_numpy())) for name in names}
    show_table(table, height=_TABLE_HEIGHT, column_config=exact, alt=worded(phrase("The result")))
    if len(names) < len(dataset):
        st.caption(
            worded(
                phrase(
                    "{shown} of {count} series. The rest are under Find and sum series.",
                    shown=len(names),
                    count=len(dataset),
                )
            )
        )


def exact_format(values: np.ndarray) -> str:
    known = values[np.isfinite(values)]
    return f"%,.{next((places for places in range(4) if np.allclose(known, known.round(places), 0, 1e-9)), 4)}f"
