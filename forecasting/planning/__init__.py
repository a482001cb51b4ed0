"""From a forecast to a decision: totals, targets, capacity, scenarios, and how earlier forecasts fared."""

from forecasting.planning.capacity import CapacityCheck, check_capacity
from forecasting.planning.choices import Plan, Scenario, Target
from forecasting.planning.outlook import Outlook, Total, planning_horizon
from forecasting.planning.record import SavedForecast, Score
from forecasting.planning.target import TargetCheck, check_target

__all__ = [
    "CapacityCheck",
    "Outlook",
    "Plan",
    "SavedForecast",
    "Scenario",
    "Score",
    "Target",
    "TargetCheck",
    "Total",
    "check_capacity",
    "check_target",
    "planning_horizon",
]
