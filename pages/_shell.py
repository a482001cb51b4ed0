"""Navigation, the sidebar, and the one place where errors are shown."""

from pathlib import Path

import streamlit as st

from forecasting.resources import ASSETS
from parts.messages import showing_errors
from parts.sidebar import show_sidebar

PAGES = (
    ("forecast", "Forecast", "trending_up"),
    ("data", "Data", "table"),
    ("explore", "Explore", "search"),
    ("compare", "Compare", "leaderboard"),
    ("hierarchy", "Hierarchy", "account_tree"),
    ("plan", "Plan", "flag"),
    ("learn", "Learn", "school"),
)

st.set_page_config(page_title="Musim", page_icon=str(ASSETS / "icon.svg"), layout="wide")
st.logo(str(ASSETS / "logo.svg"), icon_image=str(ASSETS / "icon.svg"), size="large")
page = st.navigation(
    [
        st.Page(Path(__file__).with_name(f"{name}.py"), title=title, icon=f":material/{icon}:", default=not number)
        for number, (name, title, icon) in enumerate(PAGES)
    ],
    position="top",
)
with showing_errors():
    show_sidebar()
    page.run()
