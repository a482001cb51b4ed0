"""A series with its usual seasonal shape taken out: the view in which collapses, outliers and levels are judged."""

import numpy as np

from forecasting.seasons import by_season, column_means, column_medians
from forecasting.series import Flags, Floats

_CLOSED = 0.1


def running_median(values: Floats, before: int, after: int) -> Floats:
    """The median from `before` periods back to `after` ahead. Negative `after` stops short of the period itself."""
    padded = np.concatenate([np.full(before, np.nan), values, np.full(max(after, 0), np.nan)])
    return column_medians(np.lib.stride_tricks.sliding_window_view(padded, before + after + 1)[: len(values)].T)


def robust_spread(values: Floats) -> float:
    """A standard deviation about zero that a minority of wild values does not move; NaN with too few values."""
    values = values[~np.isnan(values)]
    return float(1.4826 * np.median(np.abs(values))) if len(values) >= 4 else np.nan


def deseasonalised(values: Floats, season_length: int, normal: Flags, relative: bool = True) -> Floats:
    """Values over their seasonal index, or if not `relative` less it, with the shape learned from `normal` periods.

    A period in which the place is all but closed every year says nothing about the level, and becomes NaN.
    """
    usual = np.where(normal, values, np.nan)
    if season_length < 2 or np.sum(~np.isnan(usual)) < season_length:
        return values
    half, adjusted = season_length // 2, usual
    for round_ in range(3):
        level = running_median(adjusted, half, half) if round_ else _yearly_mean(usual, season_length)
        table = by_season(usual / np.where(level > 0, level, np.nan) if relative else usual - level, season_length)
        indices = _middle_means(table)
        indices = np.where(np.isnan(indices), float(relative), indices)
        if relative:
            indices = indices / (indices.mean() or 1.0)
            season = np.resize(np.where(indices > _CLOSED, indices, np.nan), len(values))
        else:
            season = np.resize(indices - indices.mean(), len(values))
        adjusted = usual / season if relative else usual - season
    return values / season if relative else values - season


def _yearly_mean(values: Floats, season_length: int) -> Floats:
    """The mean of the nearest whole season of values, skipping over gaps."""
    seen = np.flatnonzero(~np.isnan(values))
    means = np.convolve(values[seen], np.ones(season_length) / season_length, "valid")
    return np.interp(np.arange(len(values)), seen[season_length // 2 :][: len(means)], means)


def _middle_means(table: Floats) -> Floats:
    """Column means without the highest and lowest quarter: nearly as robust as a median, and steadier."""
    ordered, counts = np.sort(table, axis=0), np.sum(~np.isnan(table), axis=0)
    ranks, cut = np.arange(len(table))[:, None], (counts + 1) // 4
    return column_means(np.where((ranks >= cut) & (ranks < counts - cut), ordered, np.nan))
