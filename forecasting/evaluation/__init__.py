"""Errors on periods that a model has not seen, written once for all models."""

from forecasting.evaluation.backtest import Backtest, backtest, default_holdout
from forecasting.evaluation.metrics import METRICS, Metric, Outcomes, mape_grade

__all__ = ["METRICS", "Backtest", "Metric", "Outcomes", "backtest", "default_holdout", "mape_grade"]
