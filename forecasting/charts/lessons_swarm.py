"""The swarm's figures: particles moving over the loss surface, and how each run converged."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from forecasting.charts.diagnostics import titled
from forecasting.charts.style import ACCENT, ACTUAL, FAINT, PALETTE, new_figure, tint
from forecasting.tuning.swarm import SwarmResult

_FRAME_MILLISECONDS = 160


def swarm_animation(surface: pd.DataFrame, swarm: SwarmResult, loss_title: str) -> go.Figure:
    """The first run, over a surface whose axes are named for two of the swarm's weights. It plays in the browser."""
    run, axes = swarm.runs[0], [swarm.names.index(name) for name in (surface.columns.name, surface.index.name)]
    figure = new_figure(440)
    figure.add_trace(_contours(surface, loss_title))
    particles, best = {"color": PALETTE[3], "size": 9}, {"color": PALETTE[1], "size": 17, "symbol": "star"}
    outline = {"line": {"color": "#FFFFFF", "width": 1}}
    dots = {"mode": "markers", "hoverinfo": "skip"}
    end = run.position[axes]
    figure.add_scatter(x=end[:1], y=end[1:], name="Where the run ends", marker=best | outline, **dots)
    places = [{"x": positions[:, axes[0]], "y": positions[:, axes[1]]} for positions in run.trail]
    figure.add_scatter(**places[0], name="Particles", marker=particles | outline, **dots)
    figure.frames = [
        {"name": str(number), "data": [{"type": "scatter", **place}], "traces": [2]}
        for number, place in enumerate(places)
    ]
    edges = {"range": [-0.03, 1.03], "showgrid": False, "zeroline": False, "fixedrange": True}
    figure.update_layout(
        xaxis=edges | {"title": {"text": surface.columns.name, "standoff": 4}},
        yaxis=edges | {"title": surface.index.name},
        updatemenus=[_buttons()],
        sliders=[_scrubber(len(places))],
    )
    return figure


def convergence_chart(swarm: SwarmResult, loss_title: str) -> go.Figure:
    figure = titled("The best loss so far, in each run", "Iteration", loss_title, height=390)
    for number, run in reversed(list(enumerate(swarm.runs, 1))):
        figure.add_scatter(
            y=run.history,
            mode="lines",
            line={"color": tint(FAINT, 0.6), "width": 1.2} if number > 1 else {"color": PALETTE[3], "width": 3},
            hovertemplate=f"Run {number}, iteration %{{x}}: %{{y:,.5~r}}<extra></extra>",
        )
    return figure


def _contours(surface: pd.DataFrame, loss_title: str) -> go.Contour:
    """Colour follows the loss's rank, because a few wild corners would otherwise take the whole scale."""
    losses = surface.to_numpy()
    ranks = pd.Series(losses.ravel()).rank(pct=True).to_numpy().reshape(losses.shape)
    ticks = np.linspace(0.02, 0.9, 5)
    labels = [f"{float(f'{loss:.3g}'):,g}" for loss in np.nanquantile(losses, ticks)]
    return go.Contour(
        x=surface.columns,
        y=surface.index,
        z=ranks,
        customdata=losses,
        colorscale=[(0, "#00564E"), (0.35, ACCENT), (1, "#E3F4F2")],
        contours={"start": 0.02, "end": 0.98, "size": 0.08},
        line={"width": 0},
        colorbar={
            "thickness": 10,
            "tickvals": ticks,
            "ticktext": labels,
            "title": {"text": loss_title, "side": "right"},
        },
        hovertemplate="%{x:.2f}, %{y:.2f}: %{customdata:,.4~r}<extra></extra>",
    )


def _motion(milliseconds: int) -> dict[str, object]:
    return {
        "frame": {"duration": milliseconds, "redraw": False},
        "transition": {"duration": milliseconds, "easing": "linear"},
        "mode": "immediate",
        "fromcurrent": True,
    }


def _buttons() -> dict[str, object]:
    buttons = [
        {"label": "Play", "method": "animate", "args": [None, _motion(_FRAME_MILLISECONDS)]},
        {"label": "Pause", "method": "animate", "args": [[None], _motion(0)]},
    ]
    place = {"x": 0, "y": 0, "xanchor": "left", "yanchor": "top", "pad": {"t": 42}}
    # Plotly fixes the colour under the pointer to near white, so the buttons are light in both themes.
    look = {"bgcolor": "#E3F4F2", "bordercolor": ACCENT, "font": {"color": "#00564E"}, "showactive": False}
    return {"type": "buttons", "direction": "left", "buttons": buttons, **place, **look}


def _scrubber(count: int) -> dict[str, object]:
    steps = [
        {"label": str(number), "method": "animate", "args": [[str(number)], _motion(0)]} for number in range(count)
    ]
    return {
        "steps": steps,
        "pad": {"t": 56},
        "currentvalue": {"prefix": "Iteration ", "xanchor": "right", "font": {"color": ACTUAL}},
        "bgcolor": ACCENT,
        "borderwidth": 0,
        "ticklen": 0,
        "minorticklen": 0,
    }
