"""A run's series, seasonally adjusted. No forecast is needed for it.

A total is adjusted by itself, since a season too weak to show in any small part may be plain in their sum. Where the
file publishes it, or the hierarchy is of record, each family then shares out what it differs from its parent by. Series
that nobody has added up may have nothing to do with each other, and each is left to itself.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain

import numpy as np
import pandas as pd

from forecasting.batch import Failure, run_batch
from forecasting.errors import InputError
from forecasting.events import Events, find_events
from forecasting.periods import period_code
from forecasting.planning import ForecastOfRecord
from forecasting.planning.lines import ratio
from forecasting.planning.seasonal import Seasonal, seasonally_adjusted
from forecasting.planning.years import on
from forecasting.run.results import Results
from forecasting.series import Series
from forecasting.text import phrase

ADJUSTING = phrase("Adjusting for the season")


def adjusted_seasonally(results: Results, names: Sequence[str]) -> dict[str, Seasonal | Failure]:
    hierarchies = [one.hierarchy for one in results.measures if _adds_up(one, names)]
    owners = {name: one for one in reversed(results.measures) if one.has_totals for name in one.hierarchy.ids}
    found, records = dict[str, Seasonal | Failure](), dict[str, ForecastOfRecord]()
    for name in dict.fromkeys(chain(names, *(hierarchy.ids for hierarchy in hierarchies))):
        try:
            records[name] = (results if name in results else owners.get(name, results)).alone(name)
        except InputError as error:
            found[name] = Failure.of(results.title(name), error)
    found |= zip(records, run_batch(_of_record, list(records.values()), results.workers, ADJUSTING), strict=True)
    for hierarchy in hierarchies:
        for node in np.flatnonzero(~hierarchy.tree.is_bottom).tolist():
            children = [hierarchy.ids[child] for child in hierarchy.tree.children(node)]
            gone = {name for name in children if name in results.redrawn and results.redrawn[name].is_gone}
            family = {name: one for name in children if isinstance(one := found[name], Seasonal) and name not in gone}
            if isinstance(parent := found[hierarchy.ids[node]], Seasonal) and family:
                found |= zip(family, _adding_up(parent, list(family.values())), strict=True)
    return {name: found[name] for name in names}


def _adds_up(results: Results, names: Sequence[str]) -> bool:
    """Whether any of these series is a part of a sum that is published or of record."""
    if not (results.reconciling(names) or (results.has_totals and results.hierarchy.ids[0] in results.dataset)):
        return False
    return results.hierarchy.weights is None and not set(names).isdisjoint(results.hierarchy.ids[1:])


def _of_record(record: ForecastOfRecord) -> Seasonal:
    return _adjusted(record.series, record.events)


# A page asks again at each click, for as many series as a file has. Each is a few arrays.
@lru_cache(maxsize=2048)
def _adjusted(series: Series, events: Events) -> Seasonal:
    return seasonally_adjusted(series, find_events(series, events))


def _adding_up(parent: Seasonal, children: list[Seasonal]) -> list[Seasonal]:
    """In proportion to their sizes. Where the parent's value is not the children's sum, that difference stays."""
    whole, periods = parent.series, parent.series.periods
    children = [one.borrowing(parent) if one.is_too_short and not parent.obstacle else one for one in children]
    values = np.array([on(one.series, periods) for one in children])
    for field in ("adjusted", "trend"):
        figures = np.array([on(one.series, periods, getattr(one, field)) for one in children])
        gap = getattr(parent, field) - whole.values - np.nansum(figures - values, axis=0)
        sizes = np.where(np.isnan(values), np.nan, np.abs(figures))
        shifts = sizes * ratio(gap, np.nansum(sizes, axis=0), 0.0)
        children = [
            replace(one, **{field: getattr(one, field) + np.nan_to_num(on(whole, one.series.periods, shift))})
            for one, shift in zip(children, shifts, strict=True)
        ]
    return children


def seasonal_table(members: Sequence[Seasonal]) -> pd.DataFrame:
    """The columns of `musim seasonal`."""
    frames = []
    for one in members:
        labels = {"series": one.series.name, "period": list(map(period_code, one.series.periods))}
        frames.append(pd.DataFrame(labels | {"value": one.series.values, "adjusted": one.adjusted, "trend": one.trend}))
    return pd.concat(frames, ignore_index=True)
