"""A table's values with their series and periods, and one value for each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from forecasting.measures import Measure
from forecasting.reading.files.grid import Integers
from forecasting.reading.log import Log, followed_by
from forecasting.reading.options import DUPLICATE_OUTCOMES, DUPLICATES, Duplicates, Question
from forecasting.series import Flags, Floats
from forecasting.text import first_few, phrase, plural

_DENSE = 4
"""Counting is quicker than hashing while there are at most this many places for each value."""
_FEW_DUPLICATES, _DUPLICATED_SHARE = 3, 0.2


@dataclass(frozen=True, eq=False)
class Observations:
    """One entry a value, in the file's order. `counts` are periods since 1970, in the unit that `forms` gives."""

    series: Integers
    forms: Integers
    counts: Integers
    values: Floats

    def take(self, kept: Flags | Integers) -> Observations:
        return Observations(self.series[kept], self.forms[kept], self.counts[kept], self.values[kept])

    @property
    def places(self) -> Integers:
        """Equal for the same period of the same series."""
        low = int(self.counts.min())
        return self.series.astype(np.int64) * (int(self.counts.max()) - low + 1) + (self.counts - low)


class About(NamedTuple):
    """What is known of a table's series beside their values."""

    names: Sequence[str]
    measures: tuple[Measure, ...]
    week_ending: bool = False
    monthly: bool = False


def single(
    found: Observations, names: Sequence[str], code: str, rule: Duplicates | None, log: Log, *, expected: bool = False
) -> Observations:
    """One value for each series and period. `code` is the periods' alias in pandas.

    Where different values for one period are to be `expected`, none is taken for a correction.
    """
    places = found.places
    if places.max() < _DENSE * len(places) and np.bincount(places).max() == 1:
        return found
    repeated = pd.Series(places).duplicated(keep=False).to_numpy()
    if not repeated.any():
        return found
    doubles = found.take(repeated)
    groups = pd.Series(doubles.values).groupby(places[repeated], sort=False)
    doubles = doubles.take(groups.cumcount().to_numpy() == 0)
    differ = (groups.min() != groups.max()).to_numpy()
    shown = int(differ.argmax())
    period = pd.Period(ordinal=int(doubles.counts[shown]), freq=code)
    given = found.values[(found.series == doubles.series[shown]) & (found.counts == doubles.counts[shown])]
    example = phrase(
        "{name}, {period}: {values:exact}",
        name=names[doubles.series[shown]],
        period=period.start_time.date() if code == "D" else period,
        values=first_few(given[:20].tolist(), 3),
    )
    about = {"example": example, "series": tuple(names[row] for row in np.unique(doubles.series))}
    lost = (groups.size() - 1)[differ].sum()
    few = 0 if expected else max(_FEW_DUPLICATES, _DUPLICATED_SHARE * (len(differ) + (~repeated).sum()))
    if rule is None and lost > few:
        raise Question(
            plural(
                "values.duplicates_throughout",
                "{count} period has several different values ({example}). A column that tells the series apart may "
                "be missing. If not, say what to do with duplicates.",
                "{count} periods have several different values ({example}). A column that tells the series apart may "
                "be missing. If not, say what to do with duplicates.",
                int(differ.sum()),
                **about,
            ),
            "duplicates",
            DUPLICATES,
        )
    if differ.any() or rule == "sum":
        finding = plural(
            "values.duplicates",
            "Duplicates: more than one value is given for {count} period ({example}).",
            "Duplicates: more than one value is given for {count} periods ({example}).",
            len(differ),
            **about,
        )
        (log.note if rule else log.warn)(followed_by(finding, DUPLICATE_OUTCOMES[rule or "last"]))
    else:
        log.warn(
            plural(
                "values.repeated",
                "Duplicates: the same value is repeated for {count} period ({example}). It counts once.",
                "Duplicates: the same value is repeated for {count} periods ({example}). It counts once.",
                len(differ),
                **about,
            )
        )
    return joined(found.take(~repeated), replace(doubles, values=groups.agg(rule or "last").to_numpy()))


def joined(first: Observations, *others: Observations) -> Observations:
    fields = zip(*(vars(one).values() for one in (first, *others)), strict=True)
    return Observations(*map(np.concatenate, fields)) if others else first
