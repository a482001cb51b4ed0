"""The forecasting models: one file a family, behind one interface and one registry."""

from forecasting.models.base import Model
from forecasting.models.fit import Fit
from forecasting.models.forecast import Forecast
from forecasting.models.registry import MODELS, make_model, warm_up

__all__ = ["MODELS", "Fit", "Forecast", "Model", "make_model", "warm_up"]
