"""Periods that a file leaves out every year, because the place is shut then."""

from dataclasses import replace

import numpy as np

from forecasting.closures.shut_seasons import shut_seasons
from forecasting.reading.log import Log
from forecasting.series import Dataset, Series, inner_gaps
from forecasting.text import first_few, message


def _may_be_year_to_date(series: Series) -> bool:
    """A bulletin that sets January to May beside the same months of earlier years says nothing of the rest.

    A financial year opens with another quarter, as a season may. But a season tails off at both ends.
    """
    per_year, seen = series.frequency.per_year, ~np.isnan(series.values)
    parts = (series.start.ordinal + np.flatnonzero(seen)) % per_year
    counts = np.bincount(parts, minlength=per_year)
    first, last = (np.flatnonzero((counts > 0) & (np.roll(counts, step) == 0)) for step in (1, -1))
    if len(first) != 1 or first[0] % (per_year // 4):
        return False
    usual = np.bincount(parts, series.values[seen], per_year) / counts.clip(min=1)
    return bool(first[0] == 0 or 2 * usual[[*first, *last]].max() > usual.max())


def with_shut_seasons(dataset: Dataset, log: Log) -> Dataset:
    """With zeros for those gaps in a count, so that its years have totals. A rate has no value while shut."""
    if log.findings("values.in_doubt"):
        # The gaps may be what was set aside.
        return dataset
    gaps = inner_gaps(dataset.values)
    shut, active = np.zeros_like(gaps), dataset.values > 0
    # Values that never come two in a row are those of a longer period.
    for row in np.flatnonzero((gaps.sum(axis=1) > 1) & (active[:, 1:] & active[:, :-1]).any(axis=1)):
        series = dataset.series(dataset.names[row])
        for season in shut_seasons(series) if series.kind == "count" and not _may_be_year_to_date(series) else ():
            # A time of year that is reported now may only have gone uncounted before.
            shut[row, season.positions(dataset.start)] = season.last is None
    shut &= gaps
    if not shut.any():
        return dataset
    log.note(
        message(
            "values.shut_seasons",
            "The same periods are absent every year in {names}, so the place was taken to be shut then, and they were "
            "read as zero.",
            names=first_few([dataset.names[row] for row in np.flatnonzero(shut.any(axis=1))]),
        )
    )
    return replace(dataset, values=np.where(shut, 0.0, dataset.values))
