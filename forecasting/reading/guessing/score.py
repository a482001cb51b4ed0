"""The one measure by which layouts are compared."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from forecasting.errors import InputError
from forecasting.reading import limits
from forecasting.reading.cells.number_text import NUMBER
from forecasting.reading.cells.period_text import MONTH, NONE
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.layout import apply_layout, labels
from forecasting.reading.layout.draft import Draft
from forecasting.reading.layout.frame import Frame
from forecasting.reading.log import Log
from forecasting.reading.options import ReadOptions
from forecasting.reading.table_layout import TableLayout

_SAMPLE_CELLS, _SAMPLE_COLUMNS = 20_000, 400
_CLASH = 5
"""Two values for one place lose a figure, which is worse than any other fault."""
_NO_NAME = 1.0


@dataclass(frozen=True, eq=False)
class Trial:
    """A sheet's tables with what comes of applying them: drafts, or a refusal."""

    tables: tuple[TableLayout, ...]
    cells: Cells
    before: Log
    """What was found before the tables were applied."""
    log: Log
    drafts: list[Draft]
    refusal: InputError | None = None

    @classmethod
    def of(cls, tables: Sequence[TableLayout], cells: Cells, options: ReadOptions, before: Log) -> Trial:
        log = before.copy()
        try:
            return cls(tuple(tables), cells, before, log, apply_layout(tables, cells, options, log))
        except limits.OverLimit:
            raise
        except InputError as refusal:
            return cls(tuple(tables), cells, before, log, [], refusal)

    @cached_property
    def frames(self) -> list[Frame]:
        drafted = {id(draft.frame.table): draft.frame for draft in self.drafts}
        return [drafted.get(id(table)) or Frame.of(self.cells, table) for table in self.tables]

    @property
    def fineness(self) -> int:
        """The form of its shortest periods."""
        return max((MONTH if one.named_part else int(one.forms.max()) for one in self.drafts), default=NONE)

    @property
    def numbers(self) -> int:
        """How many it reads."""
        return sum(int((self.cells.kinds[np.ix_(one.rows, one.columns)] == NUMBER).sum()) for one in self.drafts)

    @cached_property
    def fault(self) -> float:
        """0 for regular periods, one value for each place, names that are text, and no number unexplained."""
        if not self.drafts:
            return np.inf
        sizes, unused = [draft.size for draft in self.drafts], self.log.unused()
        findings = (*self.log.findings("keys.unnamed"), *self.log.findings("keys.same_name"))
        made_up = sum(len(finding.values["made_up"]) for finding in findings)
        named = sum(len(draft.rows if draft.frame.time_rows else draft.columns) for draft in self.drafts)
        own = np.average([_fault(draft) for draft in self.drafts], weights=sizes)
        return float(own + unused / (unused + sum(sizes)) + _NO_NAME * min(made_up / named, 1))


def _fault(draft: Draft) -> float:
    if draft.frame.table.records:
        return 0.0
    cells, columns = draft.frame.cells, slice(_SAMPLE_COLUMNS)
    rows = slice(_SAMPLE_CELLS // len(draft.columns[columns]))
    shape = len(draft.rows), len(draft.columns)
    forms, counts = (np.broadcast_to(array, shape)[rows, columns] for array in (draft.forms, draft.counts))
    present = (cells.kinds[np.ix_(draft.rows[rows], draft.columns[columns])] == NUMBER) & (forms != NONE)
    if not present.any():
        return 1.0
    present &= forms == np.bincount(forms[present]).argmax()
    down, across = (
        labels.series_of([line.take(part) for line in lines], length)
        for lines, part, length in zip((draft.row_keys, draft.column_keys), (rows, columns), forms.shape, strict=True)
    )
    series = (down[:, None] * len(across) + across)[present]
    periods, when = np.unique(counts[present], return_inverse=True)
    places = labels.count_distinct([series, when])
    # A few gaps are common in real data, so only a mostly empty table counts.
    empty = (1 - places / (len(periods) * len(np.unique(series)))) ** 2
    # A name that moves from column to column is in each for only some periods.
    empty *= not draft.frame.having("columns", "names", "leads")
    steps = np.unique(np.diff(periods), return_counts=True)[1]
    uneven = (1 - steps.max() / steps.sum()) ** 2 if steps.size else 0
    return float(empty + uneven + _CLASH * (1 - places / len(series)) + _figures_among_names(draft))


def _figures_among_names(draft: Draft) -> float:
    """The largest share of a line of names that are periods, or numbers too varied to be codes."""
    cells, shares = draft.frame.cells, [0.0]
    for line in (line for line in draft.row_keys if line.place >= 0 and not line.insisted and not line.constant):
        index = draft.rows[:_SAMPLE_COLUMNS], line.place
        fractions = np.nan_to_num(cells.plain_values(cells.codes[index])) % 1 > 0
        shares.append(((cells.forms[index] != NONE) | fractions).mean())
    return max(shares) / 2
