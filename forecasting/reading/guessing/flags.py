"""The options that say where things are, as edits of a table's layout."""

from dataclasses import replace

import numpy as np

from forecasting.reading.cells.sheet import Cells
from forecasting.reading.derived import kind_in_title
from forecasting.reading.layout.frame import Frame
from forecasting.reading.options import Question, ReadOptions
from forecasting.reading.table_layout import TIME, Role, TableLayout
from forecasting.text import message

_ROLES: dict[str, Role] = {
    "value_columns": "values",
    "key_columns": "names",
    "skip_columns": "nothing",
    "time_columns": "periods",
}


def with_columns_told(table: TableLayout, cells: Cells, columns: list[int], role: Role) -> TableLayout:
    """What identifies a row stays private, whatever it is said to be."""
    private = [column for column in columns if table.band_at("columns", column).role == "private"]
    if private and role != "nothing":
        template = "The column {name} identifies people or their bookings, so it is never read. Choose another."
        raise Question(
            message("layout.private_column", template, name=Frame.of(cells, table).name(private[0])), "key_columns"
        )
    for column in (column for column in columns if column not in private):
        codes = cells.codes[table.at("rows", "values"), column]
        written_once = role == "names" and not table.records and not ((codes[1:] == codes[:-1]) & (codes[1:] > 0)).any()
        dated = cells.forms[np.ix_(table.at("rows", "values"), table.at("columns", *TIME))].any(axis=1)
        if role == "names" and codes.any() and dated.any() and not codes[dated].any():
            # Its names stand on rows of their own.
            table = replace(table, headings=True)
        band = table.band_at("columns", column)
        manner = {"carried": written_once and not band.leads, "nested": band.nested, "leads": band.leads}
        table = table.with_role("columns", [column], role, told=True, **manner)
    return table


def _columns(table: TableLayout, cells: Cells, names: tuple[str, ...], option: str) -> list[int]:
    header = Frame.of(cells, table).header if names else []
    found = (cells.find_column(name, option, range(header[0], header[-1] + 1) if header else None) for name in names)
    return [column for column in found if column in table.extent("columns")]


def pinned(table: TableLayout, cells: Cells, options: ReadOptions) -> TableLayout:
    """With the roles that the options give to columns."""
    if options.time_columns:
        table = table.with_role("columns", table.at("columns", *TIME), "nothing" if table.records else "names")
    for option, role in _ROLES.items():
        table = with_columns_told(table, cells, _columns(table, cells, getattr(options, option), option), role)
    return table


def with_flags(table: TableLayout, cells: Cells, options: ReadOptions) -> TableLayout:
    if options.records in ("add", "count") and table.at("columns", *TIME).size:
        table = replace(table, records=table.records or "apart")
    if table.records and options.records:
        table = replace(table.with_role("columns", table.at("columns", "names"), "nothing"), without=(), only=())
    if options.value_columns or (table.records and options.records == "count"):
        table = table.with_role("columns", table.at("columns", "values"), "nothing", told=not table.records)
        table = replace(table, records=table.records and "apart")
    without = [pair for pair in table.without if kind_in_title(pair[1]) not in options.include]
    for title, _, label in (text.partition("=") for text in options.without):
        columns = _columns(table, cells, (title,), "without")
        without += [(Frame.of(cells, table).title(column), label.strip()) for column in columns]
    named_period = table.named_period or options.month_from_names
    return replace(pinned(table, cells, options), without=tuple(dict.fromkeys(without)), named_period=named_period)
