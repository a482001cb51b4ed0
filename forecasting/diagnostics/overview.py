"""What stands out in a series, in a few figures and sentences."""

from dataclasses import dataclass

import numpy as np

from forecasting.diagnostics.decomposition import Strengths, strength_grade, strengths
from forecasting.diagnostics.description import latest_growth, seasonal_profile
from forecasting.diagnostics.subject import Subject
from forecasting.series import Series


@dataclass(frozen=True)
class Overview:
    """`growth` is of the reported values; the strengths are of the series as the models see it."""

    strengths: Strengths
    growth: float
    sentence: str


def overview(subject: Subject) -> Overview:
    measured = strengths(subject.series)
    if np.isnan(measured.trend):
        sentence = measured.reason
    elif np.isnan(measured.season):
        sentence = f"This series has a {strength_grade(measured.trend)} trend, and no season."
    else:
        trend, season = strength_grade(measured.trend), strength_grade(measured.season)
        sentence = f"This series has a {trend} trend and a {season} season."
        sentence += _extremes(subject.series) if season != "weak" else ""
    return Overview(measured, latest_growth(subject.reported), sentence)


def _extremes(series: Series) -> str:
    profile = seasonal_profile(series)
    if profile.empty or series.season_length != series.frequency.per_year:
        return ""
    return (
        f" {profile.idxmax()} is the busiest {series.frequency.unit}, {profile.max():.0f}% above the trend, "
        f"and {profile.idxmin()} the quietest, {-profile.min():.0f}% below."
    )
