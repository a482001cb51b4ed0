"""Musim: forecasts of monthly and quarterly tourism demand.

The names below are the public API. Each is imported on first use, so that reading a file does not load the models.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from forecasting.errors import InputError
    from forecasting.evaluation.backtest import backtest
    from forecasting.events import Events
    from forecasting.models import MODELS, make_model
    from forecasting.reading import read
    from forecasting.series import Dataset, Series

__all__ = ["MODELS", "Dataset", "Events", "InputError", "Series", "backtest", "make_model", "read"]

_HOMES = {
    "MODELS": "models",
    "Dataset": "series",
    "Events": "events",
    "InputError": "errors",
    "Series": "series",
    "backtest": "evaluation",
    "make_model": "models",
    "read": "reading",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
