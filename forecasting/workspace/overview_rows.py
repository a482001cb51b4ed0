"""The Overview of a workspace: each series' forecast of record in one row, with what the reader doubted of it."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial

import pandas as pd

from forecasting.batch import Failure
from forecasting.errors import InputError
from forecasting.planning import ForecastOfRecord
from forecasting.planning.attention import Attention
from forecasting.planning.overview import OverviewRow, latest_period
from forecasting.reading.checks import suspects
from forecasting.run import Results
from forecasting.series import Dataset
from forecasting.workspace.workspace import Workspace


def overview_rows(space: Workspace, names: Sequence[str]) -> Iterator[tuple[str, OverviewRow]]:
    """Each name with its row, as soon as that is ready. A series that fails gets a row that says why."""
    results, misread = space.results, [Attention("warning", warning) for warning in space.data.doubts]
    rows = results.each(partial(_row, *_of_the_whole(space.dataset), misread), names, tested=True)
    for name, row in zip(names, rows, strict=True):
        yield name, _failed(results, name, row) if isinstance(row, Failure) else row


def _row(
    latest: pd.Period, suspect: Mapping[str, list[Attention]], misread: list[Attention], record: ForecastOfRecord
) -> OverviewRow:
    return OverviewRow.of(record, latest, (*suspect.get(record.data.id, ()), *misread))


def _failed(results: Results, name: str, failure: Failure) -> OverviewRow:
    with contextlib.suppress(InputError):
        return OverviewRow.failed(failure.name, results.series(name), failure.reason)
    return OverviewRow.failed(failure.name, None, failure.reason)


@lru_cache(maxsize=8)
def _of_the_whole(dataset: Dataset) -> tuple[pd.Period, dict[str, list[Attention]]]:
    """Where the current series end, and by series the values of its last two years that look mistyped."""
    latest, found = latest_period(dataset), defaultdict(list)
    for suspect in suspects(dataset):
        if suspect.period > latest - 2 * dataset.frequency.per_year:
            found[suspect.series].append(Attention("suspect_value", suspect.warning))
    return latest, found


@dataclass
class KeptRows:
    """The rows made so far, each with what it depends on, so that a change to one series redoes only that one."""

    rows: dict[str, tuple[object, OverviewRow]] = field(default_factory=dict)
    checked: Results | None = None

    def current(self, space: Workspace) -> dict[str, OverviewRow]:
        """Those that still hold, in the order of the series."""
        results = space.results
        if results is not self.checked:
            kept = ((name, self.rows[name]) for name in results.ids if name in self.rows)
            self.rows = {name: one for name, one in kept if one[0] == _inputs(results, name)}
            self.checked = results
        return {name: self.rows[name][1] for name in results.ids if name in self.rows}

    def add(self, space: Workspace, name: str, row: OverviewRow) -> None:
        self.rows[name] = (_inputs(space.results, name), row)


def _inputs(results: Results, name: str) -> object:
    try:
        return results.record(name).inputs, _of_the_whole(results.dataset)[0]
    except InputError as error:
        return error.message
