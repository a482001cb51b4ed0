"""What patterns are in this series?"""

import streamlit as st

from forecasting.diagnostics import prepare
from forecasting.diagnostics.description import what_stands_out
from forecasting.text import phrase
from parts.compute import working
from parts.display import open_tab, show_heading
from parts.explore.box_jenkins import show_orders
from parts.explore.patterns import show_decomposition, show_nonlinearity, show_overview, show_season
from parts.messages import escape, showing_errors
from parts.state import workspace

TABS = {
    phrase("Overview"): show_overview,
    phrase("Season"): show_season,
    phrase("Decomposition"): show_decomposition,
    phrase("SARIMA orders"): show_orders,
    phrase("Nonlinearity"): show_nonlinearity,
}

space = workspace()
show_heading(space)
with working(phrase("Looking at the series")):
    subject = prepare(space.history, space.alone.events)
    sentence = what_stands_out(subject)
st.markdown(escape(sentence))
show, tab = open_tab(TABS, "explore_tab")
with tab, showing_errors():
    show(subject)
