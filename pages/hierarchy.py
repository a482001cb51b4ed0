"""What about every region, adding up to the total?"""

import streamlit as st

from forecasting.hierarchy.summary import headline
from parts.hierarchy_errors import show_errors
from parts.hierarchy_nodes import show_map_and_node, show_nodes, show_strengths, show_what_was_done
from parts.hierarchy_setup import choose_hierarchy, choose_run, forecast_on_request, offer_sample
from parts.messages import escape, show_warnings
from parts.state import workspace

space = workspace()
if len(space.dataset) < 2:
    offer_sample(space)
    st.stop()

answer = st.container()
with st.container(horizontal=True, vertical_alignment="bottom"):
    run = choose_run(space)
    hierarchy = choose_hierarchy(space, answer)
with answer:
    forecast = forecast_on_request(space, hierarchy, run)
    st.subheader(escape(headline(forecast)), anchor=False)
    show_map_and_node(space, forecast)

if forecast.failures:
    show_warnings(
        [f"{len(forecast.failures):,} series could not be fitted. Seasonal naive stands in; see Every series."]
    )
if space.data.rates.intersection(hierarchy.parts.names):
    show_warnings(["Some of these series look like rates, which cannot be added up. Leave them out under Rows."])

done, errors, strengths, nodes = st.tabs(
    ["What was done", "Errors by level", "Trend and season", "Every series"], key="hierarchy_tab", on_change="rerun"
)
if done.open:
    with done:
        show_what_was_done(forecast)
if errors.open:
    with errors:
        show_errors(space, hierarchy, run)
if strengths.open:
    with strengths:
        show_strengths(forecast)
if nodes.open:
    with nodes:
        show_nodes(forecast)
