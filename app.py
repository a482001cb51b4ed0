"""The dashboard's entry point. Navigating from here would break deep links, since pages/ stands beside this file."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st

from forecasting import warming


@asynccontextmanager
async def lifespan(_app: st.App) -> AsyncIterator[None]:
    warming.start()
    yield


app = st.App(Path(__file__).resolve().parent / "pages" / "_shell.py", lifespan=lifespan)
