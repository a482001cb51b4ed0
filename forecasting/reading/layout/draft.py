"""Read one table into a draft: every value cell with its series and its period."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from forecasting.errors import InputError
from forecasting.reading import limits, vocabulary
from forecasting.reading.cells.number_text import NUMBER
from forecasting.reading.cells.period_text import DATE, DATES, MONTH, NONE, YEAR, period_within
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import Integers, column_letter, count_in_rows, firsts, last_true
from forecasting.reading.layout import keys, labels, skipped_lines
from forecasting.reading.layout.ambiguous_dates import days_as_months
from forecasting.reading.layout.cell_periods import Axis, TimeLine, read_axis
from forecasting.reading.layout.derived_lines import date_derived_columns, wanted
from forecasting.reading.layout.frame import Frame
from forecasting.reading.layout.labels import Labels
from forecasting.reading.layout.missing_years import cell_periods, part_of_financial_year
from forecasting.reading.layout.outside_periods import borrow_period, counted_periods, part_for_years
from forecasting.reading.layout.relative_periods import dated_by_labels, with_last_year_marked
from forecasting.reading.layout.surroundings import NamedPart, Surroundings
from forecasting.reading.layout.told_periods import with_months_in
from forecasting.reading.log import Log, Place
from forecasting.reading.options import Question, ReadOptions
from forecasting.reading.table_layout import Band
from forecasting.series import Flags
from forecasting.text import message

_COUNTED = "Records"
_MOST_TEXTS, _MOST_NAMES, _NEARLY_ALL = 2000, 50, 0.9


class NoValues(InputError):
    """A sheet with no numbers, such as a cover, or a table with nothing observed in its periods."""


@dataclass(frozen=True, eq=False)
class Draft:
    """`forms` and `counts` give each cell's period, and broadcast to the shape `rows` by `columns`."""

    frame: Frame
    rows: Integers
    columns: Integers
    row_keys: list[Labels]
    column_keys: list[Labels]
    forms: Integers
    counts: Integers
    captions: list[str]
    """Header labels that hold for the whole table, the most telling last."""
    column_units: Labels | None
    surroundings: Surroundings
    place: Place
    borrowed_period: bool
    """Whether the table has no periods, and is about the one that is named around it."""
    year_from_outside: bool
    named_part: NamedPart | None
    """The months that are named around a table of years. Each cell is dated by the last of them."""

    @property
    def codes(self) -> Integers:
        return self.frame.cells.codes[np.ix_(self.rows, self.columns)]

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns)


@dataclass(frozen=True, eq=False)
class Side:
    """A table's rows or columns, and their periods if they have any. `same` marks those at which no label changes."""

    positions: Integers
    axis: Axis | None
    same: Flags
    lines: list[Labels]

    def take(self, kept: Flags) -> Side:
        if kept.all():
            return self
        lines = [line.take(kept) for line in self.lines]
        return Side(self.positions[kept], self.axis and self.axis.take(kept), self.same[kept], lines)

    @cached_property
    def when(self) -> Integers:
        """A number for each position's period, or 0 throughout if it has none."""
        length = len(self.positions)
        return labels.group([self.axis.identity], length) + 1 if self.axis else np.zeros(length, dtype=int)


def draft_table(frame: Frame, surroundings: Surroundings, options: ReadOptions, log: Log) -> Draft:
    if not (frame.value_columns or frame.table.records) or frame.is_heading.all():
        template = "No column of numbers was found beside the periods. Check the file, or name the value column."
        raise NoValues(message("layout.no_value_column", template))
    if frame.table.records and not frame.time_columns:
        raise _date_question(frame)
    frame = skipped_lines.without_spilled_rows(frame, log)
    rows, borrowed = dated_rows(frame, options, log), None
    if not rows.axis and not frame.time_rows:
        borrowed = None if options.first_period else borrow_period(frame, surroundings, options, log)
        if not borrowed:
            frame, down = counted_periods(frame, options, log)
            rows = replace(rows, axis=down)
    year_from_outside = bool(rows.axis and rows.axis.lacks_years)
    rows, columns = _rows(frame, rows, options, log), _columns(frame, options, log)
    column_keys, shared = keys.column_keys(frame, columns.lines)
    if columns.axis is None and len(columns.positions) > 1:
        unnamed = [replace(line, name="") for line in columns.lines[-1:]]
        column_keys = _named_columns(column_keys or unnamed, columns.positions, log)
    # "Year" over the years says nothing of the values.
    shared = [line for line in shared if not (frame.time_rows and vocabulary.names_year(line.texts[line.ids[0]]))]
    captions = [line.texts[line.ids[0]] for line in shared]
    surroundings = _with_captions(surroundings, frame, shared, captions)
    if frame.table.records == "together" or not frame.value_columns:
        column_keys, captions = [], [" + ".join(map(frame.title, frame.value_columns)) or _COUNTED]

    forms: Integers
    counts: Integers
    if borrowed:
        forms, counts, part = np.full((1, 1), YEAR), np.full((1, 1), borrowed[0] - 1970, np.int32), borrowed[1]
    else:
        forms, counts = cell_periods(rows.axis, columns.axis, (rows.same, columns.same), surroundings, options, log)
        if part := part_for_years(forms, surroundings, log) if frame.table.named_period else None:
            year_kind = max(int(side.axis.year_kind.max()) for side in (rows, columns) if side.axis)
            part, later = part_of_financial_year(part, year_kind, options)
            counts = counts + later
    if part:
        forms, counts = np.where(forms == YEAR, MONTH, NONE), counts * 12 + part.last - 1
    forms, counts, row_keys, column_keys = dated_by_labels(forms, counts, rows.lines, column_keys, log)
    if log.place.corner and not frame.time_rows:
        # "Guests 2023" goes on as "Guests 2024" in the sheet's next table.
        year = _own_year(forms, counts)
        column_keys = [Labels.of(one.name, one.ids, _without(year, one.texts), one.place) for one in column_keys]
        captions = _without(year, captions)
    skipped_lines.describe(frame, columns.positions, row_keys, log)
    return Draft(
        frame=frame,
        rows=rows.positions,
        columns=columns.positions,
        row_keys=row_keys,
        column_keys=column_keys,
        forms=forms,
        counts=counts,
        captions=captions,
        column_units=next((line for line in columns.lines if keys.holds_units(line)), None),
        surroundings=surroundings,
        place=log.place,
        borrowed_period=borrowed is not None,
        year_from_outside=year_from_outside,
        named_part=part,
    )


def _own_year(forms: Integers, counts: Integers) -> int:
    """The year that nearly all of a table's months or days are in, or 0."""
    months = days_as_months(forms, counts)[(forms == DATE) | (forms == MONTH)]
    years, sizes = np.unique(months // 12, return_counts=True)
    return int(years[sizes.argmax()]) + 1970 if sizes.max(initial=0) > _NEARLY_ALL * len(months) else 0


def _without(year: int, texts: Sequence[str]) -> list[str]:
    """Labels without a year that all of them end in."""
    named = all(text.endswith(f" {year}") for text in texts if text)
    return [text.removesuffix(f" {year}") if named else text for text in texts]


def _date_question(frame: Frame) -> Question:
    dated = 4 * np.count_nonzero(frame.cells.forms[frame.rows], axis=0) > len(frame.rows)
    dated[frame.table.at("columns", "private")] = False
    titles = [frame.title(column) or column_letter(column) for column in np.flatnonzero(dated).tolist()]
    template = "Each row is a record, and it is unclear which date is that of arrival or travel. Choose its column."
    return Question(message("records.which_date", template), "time_columns", {title: title for title in titles})


def _with_captions(surroundings: Surroundings, frame: Frame, shared: list[Labels], captions: list[str]) -> Surroundings:
    """Header rows that say one thing of every column are titles, and metadata if they have a name."""
    named = {
        line.name.strip(" :"): text
        for line, text in zip(shared, captions, strict=True)
        if line.name and line.place != frame.header[-1]
    }
    return replace(
        surroundings, titles=(*reversed(captions), *surroundings.titles), fields={**surroundings.fields, **named}
    )


def dated_rows(frame: Frame, options: ReadOptions, log: Log) -> Side:
    """All of a table's rows, with their periods."""
    cells, rows, headings = frame.cells, frame.rows, frame.is_heading
    first_value = min(frame.value_columns, default=frame.span.stop)
    stubs = [frame.labels(column, rows) for column in frame.label_columns if column < first_value]
    same, labelled = labels.unchanged(stubs, len(rows)) & ~headings, labels.any_written(stubs, len(rows))
    # A period that is written once also holds for rows whose names were struck out, and for records that are whole.
    if frame.table.records and frame.time_columns and rows.size:
        labelled = _whole_records_under_a_date(frame)
    elif struck := frame.having("columns", "nothing"):
        labelled |= cells.codes[rows[:, None], struck].any(axis=1)
    written = np.where(headings[:, None], 0, cells.codes[np.ix_(rows, np.array(frame.time_columns, dtype=int))])
    if frame.table.second_lines:
        written = written[np.arange(len(rows)) - frame.further]
        labelled |= frame.unlabelled
    lines = [
        TimeLine.of(cells, codes, frame.table.band_at("columns", column), log, options.first_period)
        for column, codes in zip(frame.time_columns, written.T, strict=True)
    ]
    codes = frame.heading_codes
    above = cells.periods[cells.codes[np.ix_(frame.time_rows, frame.value_columns)]] if frame.time_rows else None
    dated_above = above is not None and (len(above) > 1 or above["part"][above["year"] > 0].any())
    if headings.any() and not dated_above and not any(line.periods["year"].any() for line in lines):
        years = np.isin(rows, frame.having("rows", "years"))
        band = Band(0, 0, "years" if years.any() else "periods")
        if (codes := codes * (years | (cells.periods["form"][codes] != NONE))).any():
            codes[0] = codes[0] or _heading_over_header(frame, int(cells.periods["form"][codes].max()))
            lines.insert(0, TimeLine.of(cells, codes, band, log))
            labelled |= ~headings
            # A grand total is of no period.
            if stubs and (last := stubs[-1].ids[-1]) not in stubs[-1].ids[:-1]:
                labelled[-1] = not vocabulary.TOTAL.search(vocabulary.folded(stubs[-1].texts[last]))
    down = read_axis(cells, lines, labelled, same, options.day_order, log) if lines else None
    return Side(rows, down and (down.with_year_so_far() if frame.time_rows else down), same, [])


def _heading_over_header(frame: Frame, form: int) -> int:
    """Where each period's heading is followed by a header, the first heading stands among the titles."""
    codes = frame.cells.codes[frame.table.at("rows", "title")[-1:], frame.span.start : frame.span.stop]
    codes = codes[codes > 0]
    return int(codes[0]) if len(codes) == 1 and form and frame.cells.periods["form"][codes[0]] == form else 0


def _whole_records_under_a_date(frame: Frame) -> Flags:
    """The rows that are filled in like the rest, if the list writes each date only once."""
    cells, rows = frame.cells, frame.rows
    filled = count_in_rows(cells.grid.codes[rows])
    undated = ~cells.codes[rows[:, None], frame.time_columns].all(axis=1)
    throughout = np.count_nonzero(np.diff(undated)) > (~undated).sum() / 4
    once = labels.count_distinct([cells.codes[rows, frame.time_columns[0]]]) > (~undated).sum()
    # A row with other dates than those of the rest is of another kind, as a payment is among bookings.
    dates = np.isin(cells.forms[rows], DATES)
    alike = ~(dates & ~dates[~undated].any(axis=0)).any(axis=1)
    return (throughout and once) & alike & (filled >= max(np.median(filled + undated) - 1, 3))


def usable_rows(frame: Frame, rows: Side) -> Flags:
    if not rows.axis:
        return ~frame.is_heading & frame.kinds(frame.rows).any(axis=1)
    return (~frame.is_heading | frame.totals) & rows.axis.usable


def _rows(frame: Frame, rows: Side, options: ReadOptions, log: Log) -> Side:
    kept, struck = usable_rows(frame, rows), np.isin(frame.rows, frame.having("rows", "nothing"))
    if rows.axis:
        skipped_lines.report_rows(frame, kept | struck, rows.axis, log)
    if frame.table.records:
        kept &= ~skipped_lines.totals_among_records(frame, log)
        if rows.axis and (rows.axis.form == DATE).any():
            # A month alone in its row heads the days under it.
            kept &= (rows.axis.form != MONTH) | (count_in_rows(frame.cells.grid.codes[frame.rows]) > 1)
    if (kept & ~struck).any():
        rows = rows.take(kept)
        lines = keys.row_keys(frame, kept, rows.when, log)
        if frame.table.second_lines:
            above = last_true(~frame.unlabelled[kept]).clip(min=0)
            further = np.arange(len(above)) - above
            lines = [line.take(above) for line in lines]
            if len(np.unique(further[~struck[kept]])) > 1:
                lines.append(Labels("line", further, ("", *(f"Line {step + 2}" for step in range(further.max())))))
        lines = lines if options.duplicates else _with_names_beside_periods(frame, rows, lines)
        chosen, lines = wanted(frame, "rows", rows.positions, lines, rows.when, options, log)
        if chosen.any():
            rows = replace(rows, lines=[line for line in lines if chosen.all() or line.ids[chosen].any()]).take(chosen)
            rows = replace(rows, lines=with_last_year_marked(rows.lines, log))
            return rows if rows.axis else replace(rows, lines=_named_rows(frame, rows, options, log))
    template = "No row has both a period and a value. Check the file, or name the time column."
    raise NoValues(message("layout.no_dated_row", template))


def _with_names_beside_periods(frame: Frame, rows: Side, lines: list[Labels]) -> list[Labels]:
    told = frame.having("columns", "periods") + frame.having("columns", "years")
    if not told or frame.table.records or not labels.repeats(lines, rows.when):
        return lines
    beside = _beside_periods(frame.cells, frame.cells.codes[rows.positions, told[0]])
    # Few names that recur, and no ordinals such as "1st half", whose values are to be added up.
    are_names = len(beside.texts) <= _MOST_NAMES and not any(map(str.isdigit, "".join(beside.texts)))
    return [*lines, beside] if beside.ids.all() and are_names else lines


def dated_columns(frame: Frame, options: ReadOptions, log: Log) -> Side:
    """All of a table's value columns, with their periods and labels."""
    cells, time_rows = frame.cells, frame.time_rows
    # Records that are only counted have no values, and the column of their dates stands in.
    columns = np.array(frame.value_columns or frame.time_columns[:1], dtype=int)
    lines = keys.header_labels(frame) if frame.value_columns else []
    same = labels.unchanged([line for line in lines if not time_rows or line.place < max(time_rows)], len(columns))
    labelled = labels.any_written([line for line in lines if line.place > max(time_rows, default=0)], len(columns))
    lines = keys.spread(frame, lines, log)
    if not time_rows:
        return Side(columns, None, same, lines)
    bands = {row: frame.table.band_at("rows", row) for row in time_rows}
    times = [TimeLine.of(cells, cells.codes[row, columns], bands[row], log, options.first_period) for row in time_rows]
    across = read_axis(cells, times, labelled, same, options.day_order, log)
    across = across.with_year_so_far() if frame.time_columns else across
    across, added = date_derived_columns(frame, across, options, log)
    told = [row for row in time_rows if bands[row].told]
    if told and across.usable.any():
        dated = Side(columns, across, same, lines).take(across.usable)
        if labels.repeats(dated.lines, dated.when):
            added.append(_beside_periods(cells, cells.codes[told[0], columns]))
    return Side(columns, across, same, lines + added)


def _beside_periods(cells: Cells, codes: Integers) -> Labels:
    """Whatever else is written in a line that was told to hold periods may be all that tells its values apart."""
    line = Labels.from_codes(cells, "", codes)
    calendar = with_months_in(line.texts[:_MOST_TEXTS], cells)
    rests = [period_within(text, calendar)[1] for text in line.texts[:_MOST_TEXTS]] + [*line.texts[_MOST_TEXTS:]]
    return Labels.of("", line.ids, [re.sub(r"\W{0,3}\d+$", "", rest) for rest in rests])


def _columns(frame: Frame, options: ReadOptions, log: Log) -> Side:
    columns = dated_columns(frame, options, log)
    kept, lines = wanted(frame, "columns", columns.positions, columns.lines, columns.when, options, log)
    if columns.axis:
        struck = np.isin(columns.positions, frame.having("columns", "nothing"))
        skipped_lines.report_columns(frame, columns.axis.usable | struck, columns.axis, columns.lines, log)
        kept &= columns.axis.usable
    if not kept.any():
        template = "No column has both a period and values. Check the file, or name the header's rows."
        raise NoValues(message("layout.no_dated_column", template))
    columns = replace(columns, lines=lines).take(kept)
    return replace(columns, lines=with_last_year_marked(columns.lines, log))


def _named_columns(lines: list[Labels], columns: Integers, log: Log) -> list[Labels]:
    distinct = not labels.repeats(lines, np.zeros(len(columns), dtype=int))
    if distinct and labels.any_written(lines, len(columns)).all():
        return lines
    return keys.told_apart(lines, columns, "columns", log)


def _named_rows(frame: Frame, side: Side, options: ReadOptions, log: Log) -> list[Labels]:
    """Where each row is a series, a name of its own for each."""
    rows, lines = side.positions, side.lines
    limits.check_dataset(len(rows), 1)
    series = labels.series_of(lines, len(rows))
    unnamed = len(rows) > 1 and not labels.any_written(lines, len(rows)).all()
    shared = options.duplicates is None and series.max() + 1 < len(rows) and _differ(frame, rows, series)
    return keys.told_apart(lines, rows, "rows", log) if unnamed or shared else lines


def _differ(frame: Frame, rows: Integers, series: Integers) -> bool:
    """Whether rows of one name hold different numbers for the same period."""
    codes, numeric = frame.cells.codes[rows[:, None], frame.value_columns], frame.kinds(rows) == NUMBER
    first = firsts(series)[series]
    return bool(((codes != codes[first]) & numeric & numeric[first]).any())
