"""A series with its forecast and interval bands."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from forecasting.charts.style import (
    ACCENT,
    ACTUAL,
    MODEL_COLOURS,
    PALETTE,
    band_shape,
    dates,
    disruption_shapes,
    plain,
    quick_figure,
    shade_disruptions,
    time_figure,
    time_layout,
    tint,
)
from forecasting.evaluation import Backtest
from forecasting.events import Disruption
from forecasting.models import Fit, Forecast
from forecasting.series import Floats, Series

Trace = dict[str, Any]

_FEW_POINTS = 24


def line_trace(periods: pd.PeriodIndex, values: Floats, name: str, colour: str, **line: object) -> Trace:
    """A value with no neighbour would be invisible as a line, so then the points are marked."""
    seen = np.r_[False, ~np.isnan(values), False]
    lonely = np.any(seen[1:-1] & ~seen[:-2] & ~seen[2:])
    return {
        "type": "scatter",
        "x": dates(periods),
        "y": values,
        "name": plain(name),
        "mode": "lines+markers" if lonely else "lines",
        "line": {"color": colour, "width": 2, **line},
    }


def add_line(
    figure: go.Figure, periods: pd.PeriodIndex, values: Floats, name: str, colour: str, **line: object
) -> None:
    figure.add_trace(line_trace(periods, values, name, colour, **line))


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


def recent_length(series: Series, horizon: int, holdout: int = 0) -> int:
    """How much history leaves the forecast room to be read. A series that is only a little longer is shown whole."""
    wanted = max(7 * series.frequency.per_year, 24, 3 * horizon, 2 * holdout)
    return wanted if len(series) > 1.25 * wanted else len(series)


def outlook_chart(
    fit: Fit, forecast: Forecast, test: Backtest | None = None, history: int | None = None, height: int = 380
) -> go.Figure:
    """The last `history` periods with the fit to them, the hold-out test, and the forecast fanning out from the end."""
    shown = _latest(fit.series, history or len(fit.series))
    colour, layout = MODEL_COLOURS[fit.model.name], time_layout(shown, height)
    actual = line_trace(shown.periods, shown.values, "Actual", ACTUAL)
    if len(shown) <= _FEW_POINTS:
        actual["mode"] = "lines+markers"
    traces = [actual, line_trace(shown.periods, fit.fitted[-len(shown) :], "Training fit", tint(colour, 0.6), width=1)]
    layout["shapes"] = disruption_shapes(fit.events.disruptions, shown.start)
    if test:
        held = test.forecasts[-1]
        traces.append(line_trace(held.periods, held.point, "Multi-step test", colour, dash="dot"))
        layout["shapes"].append(band_shape(held.periods[0], held.periods[-1], "Hold-out", below=True))
    traces += _fan(shown, forecast, colour, layout["yaxis"]["hoverformat"])
    return quick_figure(traces + _outlier_marks(shown, fit.events.outliers), layout)


def members_chart(series: Series, forecast: Forecast, members: pd.DataFrame, colour: str) -> go.Figure:
    """A combination's forecast among those of its members."""
    shown = _latest(series, max(len(forecast), 2 * series.frequency.per_year))
    others = [other for other in PALETTE if other != colour]
    traces = [line_trace(shown.periods, shown.values, "Actual", ACTUAL)]
    for number, (name, own) in enumerate(members.items()):
        traces.append(line_trace(forecast.periods, own.to_numpy(), str(name), others[number % len(others)], width=1))
    traces.append(line_trace(forecast.periods, forecast.point, "Combined", colour, width=3))
    return quick_figure(traces, time_layout(shown, 320))


def _latest(series: Series, count: int) -> Series:
    return series.section(max(len(series) - count, 0))


def _fan(series: Series, forecast: Forecast, colour: str, digits: str) -> list[Trace]:
    """Bands and line start at the last value, so that even one period ahead has a visible range."""
    along, last = dates(pd.period_range(series.end, forecast.periods[-1])), series.values[-1]
    bounds = {level: forecast.interval(level) for level in (80, 95)}
    line = line_trace(forecast.periods, forecast.point, "Forecast", colour, width=3)
    line["customdata"] = np.column_stack([*bounds[80], *bounds[95]]).tolist()
    line["hovertemplate"] = "%{y}" + "".join(
        f"<br>{level}% range: %{{customdata[{column}]:{digits}}} to %{{customdata[{column + 1}]:{digits}}}"
        for level, column in ((80, 0), (95, 2))
    )
    quiet = {"type": "scatter", "mode": "lines", "hoverinfo": "skip"}
    link = quiet | {"x": along[:2], "y": [last, forecast.point[0]], "line": line["line"], "showlegend": False}
    bands = [
        quiet
        | {
            "x": along + along[:0:-1],
            "y": np.r_[last, upper, lower[::-1]],
            "name": f"{level}% range",
            "line": {"width": 0},
            "fill": "toself",
            "fillcolor": tint(colour, 0.17 if level > 80 else 0.26),
            "legendrank": 1000 + level,
        }
        for level, (lower, upper) in bounds.items()
    ]
    return [*bands, link, line]


def _outlier_marks(series: Series, outliers: Iterable[pd.Period]) -> list[Trace]:
    if not (shown := [period for period in outliers if period >= series.start]):
        return []
    values = series.values[[period.ordinal - series.start.ordinal for period in shown]]
    marker = {"symbol": "circle-open", "size": 10, "color": "#D55E00", "line": {"width": 2}}
    trace = line_trace(pd.PeriodIndex(shown), values, "One-off value", ACTUAL)
    return [trace | {"mode": "markers", "marker": marker, "legendrank": 2000}]
