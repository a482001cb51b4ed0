"""What the user says of a part of a sheet."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from forecasting.errors import InputError
from forecasting.reading.table_layout import Role, Side, TableLayout
from forecasting.text import message


@dataclass(frozen=True)
class Mark:
    """What the user says of a row, a column or, with both, a cell. All count from 0, and `sheet` among those read.

    The role `table` says that another table begins there.
    """

    role: Role | Literal["table"]
    row: int | None = None
    column: int | None = None
    sheet: int = 0
    everywhere: bool = True
    """Whether it also holds for every other table and sheet of the same shape."""
    last_row: int | None = None
    last_column: int | None = None
    """Where it ends, if it is about several."""
    carried: bool | None = None
    nested: bool | None = None
    quarters: bool | None = None
    counted: bool | None = None
    """As in `Band`. Each is worked out unless it is given."""
    namesakes: bool = False
    """Whether it holds for all rows or columns of the same name. If those are values, no others are."""
    text: str | None = None
    """What to read in place of the cell's text. The role then says nothing."""

    def lines(self, side: Side) -> range:
        first, last = (self.row, self.last_row) if side == "rows" else (self.column, self.last_column)
        return range(0) if first is None else range(first, max(first, last or 0) + 1)

    def nearest(self, tables: Sequence[TableLayout]) -> TableLayout:
        return min(tables, key=lambda table: table.distance("rows", self.row) + table.distance("columns", self.column))

    def check_within(self, shape: tuple[int, ...]) -> None:
        spans = self.lines("rows"), self.lines("columns")
        if not any(spans) or any(span.start < 0 or span.stop > size for span, size in zip(spans, shape, strict=True)):
            template = "That is outside the sheet. Choose a row, column or cell in it."
            raise InputError(message("layout.nothing_there", template))
