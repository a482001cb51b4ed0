"""Bounded caches for the work that pages share, and progress while it runs.

A cache's key is the whole content of its arguments, so a visitor can only ever get what they could compute.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

import streamlit as st

from forecasting import progress
from forecasting.evaluation import Backtest, backtest
from forecasting.events import Disruption, Events
from forecasting.events.detection import find_disruptions
from forecasting.models import Fit, Forecast, Model
from forecasting.series import Series
from parts.messages import escape

_QUIET_SECONDS = 0.4


@lru_cache(maxsize=256)
def fitted(model: Model, series: Series, events: Events) -> Fit:
    return model.fit(series, events)


@lru_cache(maxsize=256)
def forecasted(model: Model, series: Series, events: Events, horizon: int) -> Forecast:
    return fitted(model, series, events).forecast(horizon)


@lru_cache(maxsize=128)
def tested(model: Model, series: Series, events: Events, holdout: int, origins: int = 1, spacing: int = 1) -> Backtest:
    return backtest(model, series, holdout, origins, events, spacing)


@lru_cache(maxsize=256)
def disruptions(series: Series, events: Events) -> tuple[Disruption, ...]:
    return find_disruptions(series, events)


@contextmanager
def working(activity: str) -> Iterator[None]:
    """Show progress if the block takes a while. Each update lets Streamlit abandon it when the visitor moves on."""
    place, shown = st.empty(), time.monotonic()

    def show(share: float, detail: str) -> None:
        nonlocal shown
        if time.monotonic() - shown > _QUIET_SECONDS:
            place.progress(min(share, 1.0), escape(detail))
            shown = time.monotonic()

    try:
        with st.spinner(escape(activity)), progress.listening(show):
            yield
    finally:
        place.empty()
