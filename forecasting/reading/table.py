"""Read one block into a draft: every value cell with its series and its period."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from forecasting.errors import InputError
from forecasting.periods import FREQUENCIES, MONTHLY, QUARTERLY, frequency_of, period_label
from forecasting.reading import keys, labels, leftovers, limits, words
from forecasting.reading.blocks import Block
from forecasting.reading.cells import Cells
from forecasting.reading.grid import Integers
from forecasting.reading.labels import Labels
from forecasting.reading.layout import (
    Layout,
    header_lines,
    is_code,
    is_counter,
    lay_out,
    named_column,
    sort_out_numbers,
)
from forecasting.reading.log import Log
from forecasting.reading.numbers import NUMBER
from forecasting.reading.options import Question, ReadOptions
from forecasting.reading.stamps import MONTH, NONE, QUARTER, YEAR
from forecasting.reading.time_lines import choose
from forecasting.reading.timeline import Axis, read_axis
from forecasting.reading.wording import column_letter, listed, quoted
from forecasting.reading.years import Surroundings, cell_periods, given_period, period_in_names
from forecasting.series import Flags


class NoPeriods(Question):
    """A block of numbers with nothing that says when they were observed."""


class NoValues(InputError):
    """A block with periods and nothing observed in them."""


@dataclass(frozen=True, eq=False)
class Draft:
    """`forms` and `counts` give each cell's period, and broadcast to the shape `rows` by `columns`."""

    layout: Layout
    rows: Integers
    columns: Integers
    time_rows: list[int]
    row_keys: list[Labels]
    column_keys: list[Labels]
    forms: Integers
    counts: Integers
    captions: list[str]
    """Header labels that hold for the whole table, the most telling last."""
    surroundings: Surroundings
    borrowed_period: bool
    year_from_outside: bool

    @property
    def codes(self) -> Integers:
        return self.layout.cells.codes[np.ix_(self.rows, self.columns)]


def draft_table(cells: Cells, block: Block, surroundings: Surroundings, options: ReadOptions, log: Log) -> Draft:
    layout = lay_out(cells, block, options)
    if not layout.value_columns or layout.is_heading.all():
        raise NoValues("No column of numbers was found beside the periods. Check the file, or name the value column.")
    leftovers.check_widths(layout, log)
    stubs = [layout.labels(column, layout.rows) for column in layout.label_columns]
    same_row = labels.unchanged([line for line in stubs if not line.aside], len(layout.rows)) & ~layout.is_heading
    down = _row_axis(layout, stubs, same_row, options, log)
    time_rows = _time_rows(layout, down)
    if time_rows:
        layout = _with_stub_numbers(layout, time_rows, options)
    borrowed = False
    if down is None and not time_rows:
        layout, down, borrowed = _without_time(layout, surroundings, options, log)
    kept = ~layout.is_heading & (down.usable if down else True)
    kept &= cells.kinds[np.ix_(layout.rows, layout.value_columns)].any(axis=1) | bool(down)
    leftovers.report_rows(layout, kept, down, log)
    if not kept.any():
        raise NoValues("No row has both a period and a value. Check the file, or name the time column.")
    when = labels.group([down.identity], len(kept)) + 1 if down else np.zeros(len(kept), dtype=int)
    if not time_rows:
        chosen = [named_column(cells, name, "value_columns", block.header) for name in options.value_columns]
        layout = sort_out_numbers(layout, layout.rows[kept], when[kept], chosen, log)
    row_keys = keys.row_keys(layout, kept, when * (not borrowed), down is not None and not borrowed, log)
    columns, across, same_column, lines = _columns(layout, time_rows, options, log)
    column_when = labels.group([across.identity], len(columns)) + 1 if across else np.zeros(len(columns), dtype=int)
    column_keys, captions = keys.column_keys(layout, lines, column_when, log)
    rows = layout.rows[kept]
    if across is None and (len(columns) > 1 or not row_keys):
        column_keys = _named_columns(column_keys, columns, log)
    if down is None or borrowed:
        keep, row_keys = _named_rows(layout, rows, columns, row_keys, options, log)
        kept[kept], rows = keep, rows[keep]
    surroundings = replace(surroundings, titles=(*reversed(captions), *surroundings.titles))
    same = (same_row[kept], same_column)
    forms, counts = cell_periods(
        down.take(kept) if down else None, across, same, surroundings, options.first_period, log
    )
    draft = Draft(
        layout,
        rows,
        columns,
        time_rows,
        row_keys,
        column_keys,
        forms,
        counts,
        captions,
        surroundings,
        borrowed,
        bool(down and down.lacks_years),
    )
    leftovers.describe(draft.layout, time_rows, rows, columns, row_keys, log)
    return draft


def _row_axis(layout: Layout, stubs: list[Labels], same: Flags, options: ReadOptions, log: Log) -> Axis | None:
    cells = layout.cells
    lines = [np.where(layout.is_heading, 0, cells.codes[layout.rows, column]) for column in layout.time_columns]
    labelled = np.zeros(len(layout.rows), dtype=bool)
    for line in stubs:
        labelled |= (line.ids > 0) & (not line.aside)
    if layout.is_heading.any():
        codes = layout.heading_codes * (cells.stamps[layout.heading_codes, 0] != NONE)
        dated = any(cells.stamps[line, 1].any() for line in lines)
        if codes.any() and not dated and not _header_is_complete(layout):
            lines.insert(0, codes)
            labelled |= ~layout.is_heading
    return read_axis(cells, lines, labelled, same, options.day_order, log) if lines else None


def _header_is_complete(layout: Layout) -> bool:
    if not layout.block.across:
        return False
    lines = choose(header_lines(layout.cells, layout.header, layout.value_columns))
    return len(lines) > 1 or any(line.complete for line in lines)


def _time_rows(layout: Layout, down: Axis | None) -> list[int]:
    lines = header_lines(layout.cells, layout.header, layout.value_columns)
    if layout.block.across or down is None:
        return [line.position for line in choose(lines)]
    return [line.position for line in choose([line for line in lines if not line.divides_years]) if down.lacks_years]


def _with_stub_numbers(layout: Layout, time_rows: list[int], options: ReadOptions) -> Layout:
    """Where periods run across, numbers left of the first period are codes, counters or remarks."""
    cells, rows = layout.cells, layout.rows[~layout.is_heading]
    timed = [column for column in layout.value_columns if cells.forms[time_rows, column].any()]
    stubs = [column for column in layout.value_columns if column < timed[0]]
    texts = [column for column in layout.label_columns if not timed[0] < column < timed[-1]]
    names = [layout.labels(column, rows) for column in (*texts, *layout.time_columns) if column < timed[0]]
    nothing = np.zeros(len(rows), dtype=int)
    for column in stubs:
        codes, title = cells.codes[rows, column], words.folded(layout.title(column))
        line = layout.labels(column, rows)
        if names and is_counter(cells, codes, title, True) and not words.CODE.search(title):
            continue
        if (
            not names
            or is_code(cells, codes, title)
            or labels.repeats([*names, line], nothing) < labels.repeats(names, nothing)
        ):
            texts.append(column)
            names.append(line)
    values = [column for column in layout.value_columns if column >= timed[0]]
    if chosen := {named_column(cells, name, "value_columns", layout.block.header) for name in options.value_columns}:
        layout = replace(layout, chosen=frozenset(chosen))
    return replace(layout, label_columns=sorted(texts), value_columns=values)


def _columns(
    layout: Layout, time_rows: list[int], options: ReadOptions, log: Log
) -> tuple[Integers, Axis | None, Flags, list[Labels]]:
    """The columns that hold observations, with their periods, where their labels stay the same, and those labels."""
    cells, columns = layout.cells, np.array(layout.value_columns)
    lines = keys.header_labels(layout, time_rows)
    same = labels.unchanged([line for line in lines if not time_rows or line.place < max(time_rows)], len(columns))
    across = None
    if time_rows:
        labelled = np.zeros(len(columns), dtype=bool)
        for line in lines:
            labelled |= (line.ids > 0) & (line.place > max(time_rows))
        across = read_axis(
            cells, [cells.codes[row, columns] for row in time_rows], labelled, same, options.day_order, log
        )
    kept = across.usable if across else np.ones(len(columns), dtype=bool)
    lines = keys.spread(layout, lines, time_rows, log)
    if layout.chosen:
        kept &= np.isin(columns, list(layout.chosen))
    leftovers.report_columns(layout, kept | bool(layout.chosen), across, log)
    if not options.value_columns:
        kept &= ~leftovers.growth_columns(layout, lines, kept, across is None, log)
    if not kept.any():
        raise NoValues("No column has both a period and values. Check the file, or name the header's rows.")
    return columns[kept], across.take(kept) if across else None, same[kept], [line.take(kept) for line in lines]


def _named_columns(lines: list[Labels], columns: Integers, log: Log) -> list[Labels]:
    nothing = np.zeros(len(columns), dtype=int)
    unnamed = not np.logical_or.reduce([nothing > 0, *(line.ids > 0 for line in lines)]).all()
    if len(columns) > 1 and (unnamed or labels.repeats(lines, nothing)):
        return keys.told_apart(lines, columns, "columns", log)
    return lines


def _named_rows(
    layout: Layout, rows: Integers, columns: Integers, lines: list[Labels], options: ReadOptions, log: Log
) -> tuple[Flags, list[Labels]]:
    """Where each row is a series: which rows are observations, and a name of its own for each."""
    keep = ~leftovers.growth_rows(lines, len(rows), log)
    rows, lines = rows[keep], [line.take(keep) for line in lines]
    limits.check_dataset(len(rows), 1)
    series = labels.series_of(lines, len(rows))
    unnamed = len(rows) > 1 and not np.logical_or.reduce([series < 0, *(line.ids > 0 for line in lines)]).all()
    if unnamed or (
        options.duplicates is None and series.max() + 1 < len(rows) and _differ(layout, rows, columns, series)
    ):
        lines = keys.told_apart(lines, rows, "rows", log)
    return keep, lines


def _differ(layout: Layout, rows: Integers, columns: Integers, series: Integers) -> bool:
    """Whether rows of one name hold different numbers for the same period."""
    index = np.ix_(rows, columns)
    codes, numeric = layout.cells.codes[index], layout.cells.kinds[index] == NUMBER
    first = labels.firsts(series)[series]
    return bool(((codes != codes[first]) & numeric & numeric[first]).any())


def _without_time(
    layout: Layout, surroundings: Surroundings, options: ReadOptions, log: Log
) -> tuple[Layout, Axis, bool]:
    """Periods for a table that has none: counted from a start that the user gives, or one named around it."""
    stubs = [column for column in layout.label_columns if column < layout.value_columns[0]]
    named = period_in_names(surroundings) if stubs and not options.first_period else None
    if named:
        stamp, where = named
        log.note(f"The table has no periods of its own, and was taken to be about the one in {where}.")
        size = len(layout.rows)
        return layout, Axis(*(np.full(size, field) for field in stamp), np.zeros(size, dtype=bool)), True
    if not options.first_period:
        seen = (
            f" Column {column_letter(stubs[0])} holds {listed(layout.labels(stubs[0], layout.rows).used[:2])}."
            if stubs
            else ""
        )
        raise NoPeriods(
            f"No periods were found with the numbers.{seen} If the values are for consecutive periods, give the "
            "first one: 2019-01 for months, 2019-Q1 for quarters or 2019 for years. Otherwise add a column of periods.",
            "first_period",
        )
    start = given_period(options.first_period)
    start = start.asfreq(FREQUENCIES[options.frequency].code, how="start") if options.frequency else start
    frequency = frequency_of(start)
    if len(layout.rows) == 1 and len(layout.value_columns) > 1:
        raise InputError("The numbers lie in one row, with no periods. Put them in a column, or add a row of periods.")
    year, part = np.divmod(start.ordinal + layout.rows - layout.rows[0], frequency.per_year)
    if year[-1] + 1970 > 2200:
        raise InputError(
            f"{len(year):,} values from {period_label(start)} on would run past 2200. Check the first period."
        )
    form = {MONTHLY: MONTH, QUARTERLY: QUARTER}.get(frequency, YEAR)
    log.note(f"The rows were taken as consecutive {frequency.unit}s from {period_label(start)}.")
    if stubs:
        log.note(f"The labels in {quoted(layout.title(stubs[0]) or column_letter(stubs[0]))} were left out.")
    nothing = np.zeros(len(year), dtype=int)
    return replace(layout, label_columns=[]), Axis(nothing + form, year + 1970, part + 1, nothing, nothing > 0), False
