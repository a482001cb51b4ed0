"""One-off values, far from their neighbours and from the same period in the years beside them."""

import numpy as np

from forecasting.events.profile import deseasonalised, robust_spread, running_median
from forecasting.series import Flags, Floats

_SPREADS = 6.0
_LEAST_JUMP = 0.3


def find_outliers(values: Floats, season_length: int, normal: Flags) -> Flags:
    """`values` have their holidays taken out. With under three seasons an outlier cannot be told from the season."""
    flags = np.zeros(len(values), dtype=bool)
    if np.sum(normal & ~np.isnan(values)) < max(3 * season_length, 16):
        return flags
    relative = bool(np.nanmin(values) >= 0)
    levels = np.where(normal, deseasonalised(values, season_length, normal, relative), np.nan)
    if relative:
        levels = np.log(levels + 0.05 * np.nanmean(np.where(normal, values, np.nan)) + 1e-300)
    steps = np.diff(levels)
    spread = robust_spread(steps) / np.sqrt(2)
    limit = max(_SPREADS * spread, _LEAST_JUMP if relative else 0.0)
    if not spread > 0 or np.mean(np.abs(np.nan_to_num(steps)) > limit) > 0.08:
        return flags
    rise, fall = np.append(np.nan, steps), np.append(-steps, np.nan)
    jumps = levels - running_median(levels, 3, 3)
    for position in np.flatnonzero(np.abs(jumps) > limit):
        sign = np.sign(jumps[position])
        alone = not (sign * rise[position] < 0.7 * limit or sign * fall[position] < 0.7 * limit)
        years = [at for at in (position - season_length, position + season_length) if 0 <= at < len(values)]
        repeats = np.any(sign * jumps[years] > 0.35 * abs(jumps[position]))
        flags[position] = alone and not repeats
    return flags
