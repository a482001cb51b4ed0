"""Charts and tables, drawn the same way on every page."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from forecasting.charts.style import CONFIG
from forecasting.formatting import decimals_for
from forecasting.periods import period_label


def show_chart(figure: go.Figure, key: str, **options: Any) -> Any:
    return st.plotly_chart(figure, key=key, config=CONFIG, **options)


def show_table(table: pd.DataFrame, **options: Any) -> Any:
    """Periods read as words, and numbers get separators and a precision that suits their column. Cells stay text."""
    if isinstance(table.index, pd.PeriodIndex):
        table = table.set_axis(pd.Index([period_label(period) for period in table.index], name="Period"))
    formats = {
        name: st.column_config.NumberColumn(format=f"%,.{decimals_for(column.abs().median())}f")
        for name, column in table.select_dtypes("float").items()
    }
    return st.dataframe(table, column_config=formats | options.pop("column_config", {}), placeholder="–", **options)
