"""The `musim` command: the dashboard, and reading, forecasting and evaluating from scripts."""

from forecasting.cli.commands import main

__all__ = ["main"]
