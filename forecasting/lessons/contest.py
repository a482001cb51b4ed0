"""Models side by side on one hold-out, for lessons 3 and 4."""

from collections.abc import Mapping

import pandas as pd

from forecasting.evaluation import METRICS, Outcomes

_STUDY_METRICS = ("mae", "rmse", "mape")


def score_table(outcomes: Mapping[str, Outcomes]) -> pd.DataFrame:
    """One row a contestant, with the measures that studies C and D report."""
    rows = [[each.overall(metric) for metric in _STUDY_METRICS] for each in outcomes.values()]
    return pd.DataFrame(rows, pd.Index(outcomes, name="Model"), [METRICS[metric].title for metric in _STUDY_METRICS])


def headline_metric(*outcomes: Outcomes) -> str:
    """MAPE, unless zeros leave it undefined."""
    return "mae" if any(each.reasons(["mape"]) for each in outcomes) else "mape"


def winner(table: pd.DataFrame) -> str | None:
    """By MAE, which zeros cannot upset. None if no held-out period could be scored."""
    return None if table["MAE"].isna().all() else str(table["MAE"].idxmin())
