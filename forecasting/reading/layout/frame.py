"""A table's layout laid on a sheet's cells."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from forecasting.reading.cells.number_text import BLANK, MISSING, NUMBER, TEXT
from forecasting.reading.cells.period_text import NONE, SPAN, YEAR
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import Integers, column_letter, count_in_rows, last_true, shifted
from forecasting.reading.layout.labels import Labels, indentation
from forecasting.reading.table_layout import TIME, Band, Role, Side, TableLayout
from forecasting.series import Flags
from forecasting.text import phrase

_TERMS_IN_A_COLUMN_TITLE, _ROWS_OF_TITLES = 3, 1
_TOTAL = "Total"


@dataclass(frozen=True, eq=False)
class Frame:
    """Rows and columns by their positions in the sheet.

    `rows` and `value_columns` include those among the values that the user struck out, since a year or a name that is
    written on one of them may hold for the next.
    """

    cells: Cells
    table: TableLayout
    header: list[int]
    rows: Integers
    heading_columns: Integers
    """For each row, the column of its text if it is a heading, and otherwise -1."""
    time_rows: list[int]
    time_columns: list[int]
    label_columns: list[int]
    value_columns: list[int]

    @classmethod
    def of(cls, cells: Cells, table: TableLayout) -> Frame:
        """`table` lies within the sheet."""
        span = table.extent("columns")
        columns = slice(span.start, span.stop)
        time_columns, names, values = (table.at("columns", *roles) for roles in (TIME, ("names",), ("values",)))
        struck = table.at("columns", "nothing", having="told")
        if values.size and (struck := struck[struck > max([*time_columns[:1], *names[:1]], default=-1)]).size:
            values = np.union1d(values, struck[(cells.kinds[:, struck] == NUMBER).any(axis=0)])

        body = table.at("rows", "values")
        first, last = (int(body[0]), int(body[-1])) if body.size else (len(cells.codes), 0)
        told = table.at("rows", *TIME, "names", having="told").tolist()
        across = [row for row in table.at("rows", *TIME).tolist() if np.count_nonzero(cells.kinds[row, values]) > 1]
        between = [row for row in told if first < row < last and row not in across[:1]]
        heads = [row for row in told if row in between or _is_heading(table.band_at("rows", row), cells, values)]
        described = [row for row in table.at("rows", *TIME, "names", "notes").tolist() if row < first or row in told]
        header = [row for row in described if row not in heads]
        struck = table.at("rows", "nothing", having="told")
        if others := heads + struck[struck > max((row for row in header if row < first), default=-1)].tolist():
            body = np.union1d(body, others)
        filled = count_in_rows(cells.kinds[:, columns][body])
        rows = body[filled > 0]

        time_rows = [row for row in table.at("rows", *TIME).tolist() if row in header and not table.records]
        frame = cls(cells, table, header, rows, rows, time_rows, time_columns.tolist(), names.tolist(), values.tolist())
        heading_columns = frame._headings() if time_rows or (filled == 1).any() else np.full(len(rows), -1)
        above = cells.periods[cells.codes[np.ix_(np.array(time_rows, dtype=int), values)]]
        if names.size and not time_columns.size and not above["year"].any():
            # As in a pivot table, where a month's row holds the total of the names under it.
            codes = cells.codes[rows[:, None], names]
            forms = cells.periods["form"][codes]
            wanted = forms == YEAR if above["part"].any() else forms > YEAR
            place = int(wanted.sum(axis=0).argmax())
            dated, distinct = forms[:, place] != NONE, np.unique(codes[wanted[:, place], place])
            heads_names = 2 * np.count_nonzero(codes[~dated, place]) > dated.sum()
            if heads_names and len(distinct) > (1 if above["part"].any() else 2):
                heading_columns[dated] = names[place]
        if table.subtotals and time_columns.size:
            heading_columns[frame.undated] = time_columns[-1]
        if heads:
            marked = np.isin(rows, heads)
            heading_columns[marked] = span.start + (cells.kinds[rows[marked], columns] != BLANK).argmax(axis=1)
        return replace(frame, heading_columns=heading_columns)

    def _headings(self) -> Integers:
        """A heading is alone in its row, but for any codes to the left of it where periods run across."""
        cells, rows, span = self.cells, self.rows, self.span
        kinds = cells.kinds[rows, span.start : span.stop]
        texts = kinds == TEXT
        last = kinds.shape[1] - 1 - (kinds[:, ::-1] != BLANK).argmax(axis=1)
        ends_in_text = texts[np.arange(len(rows)), last]
        alone = (count_in_rows(kinds) == 1) & (ends_in_text | (cells.forms[rows, span.start + last] == YEAR))
        dated = np.logical_or.accumulate(cells.forms[self.time_rows, span.start : span.stop].any(axis=0))
        coded = dated[-1] & ~dated[last] & ends_in_text & ~(kinds == MISSING).any(axis=1)
        # In a staircase of labels, a heading's column is empty in the rows with values.
        coded &= (texts.sum(axis=1) == 1) | ~texts[(kinds[:, dated] == NUMBER).any(axis=1)].any(axis=0)[last]
        timed = cells.forms[np.ix_(rows, np.array(self.time_columns, dtype=int))].any(axis=1)
        return np.where((alone | coded) & ~timed & (len(span) > 1), span.start + last, -1)

    @property
    def span(self) -> range:
        return self.table.extent("columns")

    @property
    def is_heading(self) -> Flags:
        return self.heading_columns >= 0

    @property
    def heading_codes(self) -> Integers:
        return self.cells.codes[self.rows, self.heading_columns] * self.is_heading

    @cached_property
    def totals(self) -> Flags:
        """The headings that are the table's shortest periods and have values, which are those of the whole."""
        if self.time_columns or not self.is_heading.any():
            return np.zeros(len(self.rows), dtype=bool)
        forms = self.cells.periods["form"][self.heading_codes]
        forms = np.where(forms == SPAN, NONE, forms)
        shortest = (forms != NONE) & (forms == forms.max(initial=NONE))
        return (
            shortest & (self.kinds(self.rows) == NUMBER).any(axis=1) & np.isin(self.heading_columns, self.label_columns)
        )

    @cached_property
    def undated(self) -> Flags:
        """The rows that have numbers, and words in place of a period, such as "Total for the castle"."""
        index = np.ix_(self.rows, np.array(self.time_columns[-1:], dtype=int))
        worded = count_in_rows((self.cells.kinds[index] == TEXT) & (self.cells.forms[index] == NONE))
        return (worded > 0) & (count_in_rows(self.kinds(self.rows) == NUMBER) > 0)

    @cached_property
    def unlabelled(self) -> Flags:
        """The rows that have nothing but values."""
        return ~self.cells.kinds[self.rows][:, self.time_columns + self.label_columns].any(axis=1) & ~self.is_heading

    @property
    def further(self) -> Integers:
        """How many rows each is under the last that has a label."""
        return np.arange(len(self.rows)) - last_true(~self.unlabelled).clip(min=0)

    def having(self, side: Side, role: Role, field: str = "told") -> list[int]:
        """The positions of a role at which a field of `Band` is set."""
        return self._having(side, role, field)

    @cached_property
    def _having(self) -> Callable[[Side, Role, str], list[int]]:
        table = self.table
        return cache(lambda side, role, field: table.at(side, role, having=field).tolist())

    def depths(self, column: int) -> Integers:
        """How deeply each row's label is indented, or -1 where it has none, or is a period that heads others."""
        depths = indentation(self.cells, self.rows, column)
        if not self.is_heading.any():
            return depths
        dated = self.cells.periods["form"][self.heading_codes] != NONE
        outermost = min(depths[~dated & (depths >= 0) & shifted(dated)].tolist(), default=0)
        return np.where(dated, np.where(self.totals, outermost, -1), depths)

    def kinds(self, rows: Integers) -> Integers:
        """The kinds of some rows' cells in the value columns."""
        return self.cells.kinds[rows[:, None], self.value_columns]

    def title(self, column: int) -> str:
        """The lowest text in a column's header. The first column's may be a few words just above it."""
        rows = [row for row in reversed(self.header) if (row + 1, column + 1) not in self.table.titles]
        if any(codes := self.cells.codes[self.header, column].tolist()) or not codes or column != self.span.start:
            return next(filter(None, (self.cells.text(row, column) for row in rows)), "")
        above = self.header[0] - 1
        if self.table.band_at("rows", above).role != "title" or self.cells.kinds[above, column] != TEXT:
            return ""
        text = self.cells.text(above, column)
        return text if len(text.split()) <= _TERMS_IN_A_COLUMN_TITLE and not re.search(r"\d{4}|:", text) else ""

    def name(self, column: int) -> str:
        """For messages. The last row of a tall header may be about anything, such as the next release."""
        title = self.title(column) if len(self.header) <= _ROWS_OF_TITLES else ""
        return (
            phrase("{title:quoted}", title=title) if title else phrase("column {column}", column=column_letter(column))
        )

    def labels(self, column: int, rows: Integers) -> Labels:
        line = Labels.from_codes(self.cells, self.title(column), self.cells.codes[rows, column], column)
        if self.totals.any():
            totals = np.isin(rows, self.rows[self.totals & (self.heading_columns == column)])
            line = Labels.of(line.name, np.where(totals, len(line.texts), line.ids), (*line.texts, _TOTAL), column)
        told = column in self.having("columns", "names")
        # With no periods down the side, something must name the rows, wherever it stands.
        only_names = not self.time_columns and [column] == self.label_columns[:1]
        aside = column > min(self.value_columns, default=column) and not only_names
        return replace(line, aside=aside and not told, insisted=told or line.name == "series")


def _is_heading(band: Band, cells: Cells, values: Integers) -> bool:
    """A row of names in the header is carried across the columns, and one that heads the rows under it is not."""
    return (band.role == "names" and not band.carried) or not cells.kinds[band.first - 1, values].any()
