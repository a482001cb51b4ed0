"""Plotly figures from results. They leave background and text colours to the page, so they suit light and dark."""
