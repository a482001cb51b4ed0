"""Finding a collapse and its recovery from the data alone. docs/methods.md explains each threshold."""

import numpy as np

from forecasting.events.findings import Disruption
from forecasting.events.profile import deseasonalised, robust_spread, running_median
from forecasting.series import Floats, Series

_LEAST_FALL = 0.22
_SPREADS = 4.0
_SETTLED = 0.25
_LONGEST_YEARS = 5
_STILL_DOWN = np.log(0.4)


def log_levels(series: Series, normal: np.ndarray) -> Floats:
    """Seasonally adjusted logs. The shift keeps a closure's zeros finite and its noise small."""
    adjusted = deseasonalised(series.values, series.season_length, normal)
    return np.log(adjusted + 0.02 * np.mean(series.values[series.observed & normal]) + 1e-300)


def find_collapses(series: Series) -> tuple[Disruption, ...]:
    year = max(series.frequency.per_year, series.season_length, 3)
    if np.nanmin(series.values) < 0 or series.observed.sum() < year + 3 or not np.nanmax(series.values) > 0:
        return ()
    normal = series.observed
    windows: list[tuple[int, int, bool]] = []
    # The seasonal shape is learned again without what was found, since a closure blurs it.
    for _ in range(3):
        found = _scan(log_levels(series, normal), normal, year, series.frequency.per_year)
        if found == windows:
            break
        windows, normal = found, series.observed
        for first, last, _ongoing in windows:
            normal[first : last + 1] = False
    return tuple(Disruption(series.start + first, series.start + last, ongoing) for first, last, ongoing in windows)


def _scan(levels: Floats, normal: np.ndarray, year: int, per_year: int) -> list[tuple[int, int, bool]]:
    base = running_median(levels, year, -1)
    falls = levels - base
    falls[:year] = np.nan
    spread = robust_spread(np.where(normal & (base > np.fmax.accumulate(base) - 0.7), falls, np.nan))
    if np.isnan(spread):
        spread = 0.15
    limit = -max(_LEAST_FALL, _SPREADS * spread)
    windows: list[tuple[int, int, bool]] = []
    for onset in np.flatnonzero(falls < limit):
        if windows and onset <= windows[-1][1]:
            continue
        following = levels[onset + 1 :][~np.isnan(levels[onset + 1 :])][:1] - base[onset]
        if not (following < min(-_LEAST_FALL, limit * 0.6)).any() and not (per_year < 12 and falls[onset] < 2 * limit):
            continue
        first = int(onset)
        while first > max(onset - per_year // 4, year) and falls[first - 1] < min(-0.1, -1.5 * spread):
            first -= 1
        last, ongoing = _recovery(levels, int(onset), base[first], spread, per_year)
        if windows and first <= windows[-1][1] + per_year // 2 + 1:
            first = windows.pop()[0]
        windows.append((first, last, ongoing))
    return windows


def _recovery(levels: Floats, onset: int, old: float, spread: float, per_year: int) -> tuple[int, bool]:
    """The last period before the series is back near its old level, or near a new one at which it has settled."""
    span = levels[onset : onset + _LONGEST_YEARS * per_year]
    stay = max(per_year // 2, 2)
    reached = running_median(span, stay - 1, 0)[min(stay - 1, len(span) - 1) :]
    lowest = int(np.nanargmin(running_median(span, 1, 1)))
    target = min(old, np.nanmax(reached[min(lowest, len(reached) - 1) :]))
    at_end = onset + len(span) == len(levels)
    if at_end and target < old + _STILL_DOWN:
        return len(levels) - 1, True
    depth = old - np.nanmin(span[:stay])
    back = target - max(min(_SETTLED, depth / 3), spread)
    ahead = running_median(span, 0, stay - 1)
    settled = np.flatnonzero((span >= back) & (ahead >= back) & (np.arange(len(span)) > 0))
    settled = settled[settled >= lowest] if target < old else settled
    if not settled.size or (at_end and target < old - _SETTLED and len(span) - settled[0] < stay):
        return onset + len(span) - 1, at_end
    return onset + int(settled[0]) - 1, False
