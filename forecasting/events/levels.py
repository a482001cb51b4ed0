"""How the level restarts after each disruption, and what is assumed while a recovery is unfinished.

docs/events.md gives the reasons for the constants.
"""

from dataclasses import dataclass

import numpy as np

from forecasting.events.findings import Findings
from forecasting.events.profile import deseasonalised
from forecasting.series import Floats, Series

_PACE_KEPT = 0.8
_PACE_AFTER_A_YEAR = 0.25
_FRESH_REBOUND = 1.4
_RECOVERY_YEARS = 3
_DOUBT = 0.45
_DOUBT_ANYWAY = 0.15
_CLEARLY_BELOW = 0.8
_ODD_ENDING_DOUBT = 0.15


@dataclass(frozen=True)
class Recovery:
    """Where a series stands after its last disruption, with levels as shares of the one before it.

    `pace` is the rise of `share` in a year. `calm` is the years since the window ended: 0 while it is ongoing.
    """

    share: float
    pace: float
    calm: float
    per_year: int

    @property
    def unfinished(self) -> bool:
        return self.calm == 0 or (self.calm <= 1 and self.share < _CLEARLY_BELOW)

    def path(self, horizon: int) -> Floats:
        """The climb goes on, fading, and never passes the old level."""
        gap, years = 1 - self.share, np.arange(1, horizon + 1) / self.per_year
        if gap <= 0:
            return np.full(horizon, self.share)
        reach = self.pace * (1 - _PACE_AFTER_A_YEAR**years) / -np.log(_PACE_AFTER_A_YEAR)
        return self.share + gap * np.tanh(reach / gap)

    def spread(self, horizon: int) -> Floats:
        """The doubt about that path. It is widest far below the old level, and fades as calm years pass."""
        gap, years = max(1 - self.share, 0.0) + _DOUBT_ANYWAY, np.arange(1, horizon + 1) / self.per_year
        return _DOUBT * gap * np.exp(-self.calm) * np.sqrt(1 - np.exp(-years))


@dataclass(frozen=True, eq=False)
class Levels:
    """`past` is how far each period stood above the level that the model learns at, in logs or in units."""

    past: Floats
    recovery: Recovery | None = None
    odd_ending: bool = False

    def future(self, horizon: int) -> Floats:
        if not self.recovery:
            return np.zeros(horizon)
        # While a disruption lasts the model knows only the old level; afterwards it has the new one.
        return np.log(self.recovery.path(horizon) / (self.recovery.share if self.recovery.calm else 1.0))

    def doubt(self, point: Floats) -> Floats:
        """The covariance that an unfinished recovery, or a last value that was set aside, adds to these forecasts."""
        covariance = np.outer(point, point) * (_ODD_ENDING_DOUBT**2 if self.odd_ending else 0.0)
        if self.recovery:
            spread, old = self.recovery.spread(len(point)), point / self.recovery.path(len(point))
            covariance += np.minimum.outer(spread, spread) ** 2 * np.outer(old, old)
        return covariance


def measure_levels(series: Series, findings: Findings, relative: bool) -> Levels:
    """`series` has its holidays taken out. The year before each window is lined up with the half year after it."""
    past, odd_ending = np.zeros(len(series)), series.end in findings.outliers
    if not findings.disruptions:
        return Levels(past, None, odd_ending)
    per_year, normal = series.frequency.per_year, ~findings.excluded(series)
    levels = deseasonalised(series.values, series.season_length, normal, relative)
    levels = np.where(normal | findings.disrupted(series), levels, np.nan)
    if relative:
        levels = np.log(levels + 0.002 * np.nanmean(series.values) + 1e-300)
    usual = np.where(normal, levels, np.nan)
    for disruption in findings.disruptions:
        window = disruption.positions(series)
        before, after = (part[~np.isnan(part)] for part in ((usual - past)[: window.start], usual[window.stop :]))
        old = before[-per_year:].mean() if before.size else np.nan
        if before.size and after.size:
            step = old - np.median(after[: max(per_year // 2, 1)])
            # A rise straight after a short window is mostly postponed demand, which passes.
            past[: window.start] += step if step > 0 else step * min((window.stop - window.start) / per_year, 1.0)
    calm = (len(series) - window.stop) / per_year if after.size else 0.0
    shares = levels[window.start :] - old
    if not relative or calm > _RECOVERY_YEARS or np.isnan(shares).all():
        return Levels(past, None, odd_ending)
    return Levels(past, _recovery(np.exp(shares), calm, per_year), odd_ending)


def _recovery(shares: Floats, calm: float, per_year: int) -> Recovery:
    """`shares` run from the start of the last disruption to the end of the data."""
    times = np.flatnonzero(~np.isnan(shares))
    recent = times[-max(per_year, 2) :]
    if len(times) <= per_year:
        recent = recent[np.argmin(shares[recent]) :]
    slope = max(np.polyfit(recent, shares[recent], 1)[0], 0.0) if len(recent) > 1 else 0.0
    latest = recent[-max(per_year // 4, 1) :]
    share = float(np.mean(shares[latest] + slope * (times[-1] - latest)))
    # Most collapses are brief, so a fresh one is expected to lift even before it shows a rise.
    rebound = _FRESH_REBOUND * max(1 - share, 0.0) * np.exp(-2 * len(shares) / per_year)
    return Recovery(share, float(_PACE_KEPT * slope * per_year + rebound), calm, per_year)
