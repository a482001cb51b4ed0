"""Tables that are several woven together, with labels that hold for only some of their columns or rows."""

import numpy as np

from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import count_in_rows
from forecasting.reading.layout.frame import Frame
from forecasting.reading.table_layout import TableLayout

_MOST = 0.7


def parts_of(table: TableLayout, cells: Cells) -> list[TableLayout]:
    by_line = _by_line(Frame.of(cells, table)) if table.second_lines else [table]
    return [part for one in by_line for part in _by_group(one, cells)]


def folded_header(frame: Frame) -> list[int]:
    """Where each row goes on in the unlabelled ones under it, the header's rows, if they go on in the same way."""
    lines = int(frame.further.max(initial=0)) + 1
    rows, columns = np.array(frame.header[-lines:], dtype=int), np.array(frame.value_columns, dtype=int)
    if not 1 < lines == len(rows) or frame.cells.kinds[rows[1:]][:, frame.time_columns + frame.label_columns].any():
        return []
    are_full = (count_in_rows(frame.cells.kinds[np.ix_(rows, columns)]) > _MOST * len(columns)).all()
    return (
        rows.tolist()
        if are_full and len(set(frame.cells.forms[np.ix_(rows, columns)].max(axis=1).tolist())) == 1
        else []
    )


def _by_line(frame: Frame) -> list[TableLayout]:
    """A table for each row of a folded header, with the rows that it is over."""
    table, header = frame.table, folded_header(frame)
    if not header:
        return [table]
    first = table.band_at("rows", header[0])
    return [
        table.with_role("rows", header, "nothing")
        .with_bands("rows", [first.over(row + 1, row + 1)])
        .with_role("rows", frame.rows[(frame.further != step) & ~frame.is_heading], "nothing", told=True)
        .with_role("columns", [one for one in frame.value_columns if not frame.cells.kinds[row, one]], "nothing")
        for step, row in enumerate(header)
    ]


def _by_group(table: TableLayout, cells: Cells) -> list[TableLayout]:
    """Where labels hold only for the values beside them, a table for each such group, and one for any other values."""
    leads, values = table.at("columns", "names", "periods", having="leads"), table.at("columns", "values")
    if len(leads) < 2 or not values.size:
        return [table]
    width, rows = int(np.diff(leads).min()), table.at("rows", "values")
    starts = leads if values[-1] > leads[-1] else leads - width + 1
    groups = [np.intersect1d([*leads, *values], range(start, start + width)) for start in starts]
    groups.append(np.setdiff1d(values, np.concatenate(groups)))
    return [
        table.with_role("columns", np.setdiff1d([*leads, *values], own), "nothing").with_role(
            "rows", rows[~cells.kinds[np.ix_(rows, own)].any(axis=1)], "nothing", told=True
        )
        for own in groups
        if own.size
    ]
