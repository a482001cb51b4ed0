"""What all charts share: colours, the time axis, shaded disruptions, and keeping users' text as text."""

import html
from collections.abc import Iterable

import pandas as pd
import plotly.graph_objects as go

from forecasting.events import Disruption
from forecasting.formatting import decimals_for
from forecasting.periods import frequency_of
from forecasting.series import Series
from forecasting.transforms import typical_size

# Mid-tones from Okabe and Ito's and Paul Tol's colour-blind-safe sets, which show on both backgrounds.
MODEL_COLOURS = {
    "auto": "#009E8E",
    "ses": "#56B4E9",
    "holt": "#997700",
    "holt_winters": "#E69F00",
    "ets": "#999933",
    "theta": "#CC79A7",
    "sarima": "#2B7BCB",
    "prophet": "#D55E00",
    "neural": "#AA4499",
    "hybrid": "#8877DD",
    "seasonal_naive": "#999999",
}
PALETTE = ("#009E8E", "#E69F00", "#2B7BCB", "#D55E00", "#CC79A7", "#56B4E9", "#999933", "#8877DD")
ACCENT = PALETTE[0]
ACTUAL = "#6B7C93"
FAINT = "#999999"
CONFIG = {"displaylogo": False, "showSendToCloud": False, "modeBarButtonsToRemove": ["select2d", "lasso2d"]}


def plain(text: str) -> str:
    """Text that Plotly shows as it is: it would read tags as HTML, %{...} as a template and $...$ as TeX."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def tint(colour: str, opacity: float) -> str:
    return f"rgba({int(colour[1:3], 16)},{int(colour[3:5], 16)},{int(colour[5:7], 16)},{opacity})"


def dates(periods: pd.PeriodIndex) -> list[str]:
    """Periods as positions on a date axis."""
    return periods.asfreq("M", "start").asi8.astype("datetime64[M]").astype(str).tolist()


def new_figure(height: int = 380) -> go.Figure:
    legend = {"orientation": "h", "y": 1.0, "yanchor": "bottom", "x": 0, "traceorder": "normal"}
    margin = {"l": 8, "r": 8, "t": 32, "b": 8}
    return go.Figure(layout={"height": height, "margin": margin, "legend": legend})


def time_figure(series: Series, height: int = 380) -> go.Figure:
    """An empty figure whose hover text suits this series' periods and size."""
    figure = new_figure(height)
    hover = {12: "%b %Y", 4: "%Y Q%q", 1: "%Y"}[frequency_of(series.start).per_year]
    figure.layout.hovermode = "x unified"
    figure.layout.xaxis = {"type": "date", "hoverformat": hover}
    figure.layout.yaxis = {"hoverformat": f",.{decimals_for(typical_size(series.values))}f"}
    return figure


def shade(figure: go.Figure, first: pd.Period, last: pd.Period, label: str, colour: str = FAINT) -> None:
    """A labelled band over the whole height, reaching half a period beyond each end."""
    half = (first.end_time - first.start_time) / 2
    figure.add_shape(
        type="rect",
        x0=str((first.start_time - half).date()),
        x1=str((last.start_time + half).date()),
        y0=0,
        y1=1,
        yref="paper",
        fillcolor=tint(colour, 0.13),
        line_width=0,
        layer="below",
        label={"text": plain(label), "textposition": "top center", "font": {"size": 11, "color": ACTUAL}},
    )


def shade_disruptions(figure: go.Figure, disruptions: Iterable[Disruption]) -> None:
    for disruption in disruptions:
        shade(figure, disruption.first, disruption.last, "Disruption", "#D55E00")
