"""What all pages share: data, series, horizon, hold-out and events."""

from functools import partial

import streamlit as st

from forecasting.models.fit import MAX_HORIZON
from parts.messages import escape
from parts.state import bound, workspace


def show_sidebar() -> None:
    space = workspace()
    with st.sidebar:
        st.caption(escape(space.data.title))
        choose = partial(setattr, space)
        st.selectbox(
            "Series", space.dataset.names, **bound("series", space.series_name, partial(choose, "series_name"))
        )
        st.number_input("Horizon", 1, MAX_HORIZON, **bound("horizon", space.horizon, partial(choose, "chosen_horizon")))
        st.number_input(
            "Hold-out", 1, MAX_HORIZON, **bound("holdout", space.holdout, partial(choose, "chosen_holdout"))
        )
