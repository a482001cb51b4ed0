"""A series with its forecast and interval bands."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from forecasting.charts.style import ACCENT, ACTUAL, dates, plain, shade_disruptions, time_figure, tint
from forecasting.events import Disruption
from forecasting.models import Forecast
from forecasting.series import Floats, Series


def add_line(
    figure: go.Figure, periods: pd.PeriodIndex, values: Floats, name: str, colour: str, **line: object
) -> None:
    """A value with no neighbour would be invisible as a line, so then the points are marked."""
    seen = np.r_[False, ~np.isnan(values), False]
    lonely = np.any(seen[1:-1] & ~seen[:-2] & ~seen[2:])
    figure.add_scatter(
        x=dates(periods),
        y=values,
        name=plain(name),
        mode="lines+markers" if lonely else "lines",
        line={"color": colour, "width": 2, **line},
    )


def add_bands(
    figure: go.Figure, periods: pd.PeriodIndex, bounds: dict[int, tuple[Floats, Floats]], colour: str
) -> None:
    """Interval bands by level, widest underneath."""
    for level, (lower, upper) in sorted(bounds.items(), reverse=True):
        edge = {"x": dates(periods), "mode": "lines", "line": {"width": 0, "color": colour}, "legendgroup": str(level)}
        digits = figure.layout.yaxis.hoverformat or ",.4~r"
        figure.add_scatter(y=upper, showlegend=False, hoverinfo="skip", **edge)
        figure.add_scatter(
            y=lower,
            name=f"{level}% range",
            fill="tonexty",
            fillcolor=tint(colour, 0.14 if level > 80 else 0.22),
            customdata=upper,
            hovertemplate=f"%{{y}} to %{{customdata:{digits}}}",
            **edge,
        )


def series_chart(series: Series, disruptions: Iterable[Disruption] = (), height: int = 380) -> go.Figure:
    figure = time_figure(series, height)
    add_line(figure, series.periods, series.values, "Actual", ACTUAL)
    shade_disruptions(figure, disruptions)
    return figure


def forecast_chart(
    series: Series, forecast: Forecast, colour: str = ACCENT, disruptions: Iterable[Disruption] = (), height: int = 380
) -> go.Figure:
    figure = series_chart(series, disruptions, height)
    add_bands(figure, forecast.periods, {level: forecast.interval(level) for level in (80, 95)}, colour)
    add_line(figure, forecast.periods, forecast.point, "Forecast", colour, width=3)
    return figure
