"""The dashboard's entry point. Navigating from here would break deep links, since pages/ stands beside this file."""

from pathlib import Path

import streamlit as st

app = st.App(Path(__file__).resolve().parent / "pages" / "_shell.py")
