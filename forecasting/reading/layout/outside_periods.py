"""Periods that a table does not hold itself: named in a title, or counted from a start that the user gives."""

from dataclasses import replace

import numpy as np

from forecasting.errors import InputError
from forecasting.periods import FREQUENCIES, MONTHLY, QUARTERLY, frequency_of
from forecasting.reading import vocabulary
from forecasting.reading.cells.number_text import TEXT
from forecasting.reading.cells.period_text import FULL_YEAR, MONTH, QUARTER, YEAR
from forecasting.reading.derived import is_comparison, kind_in_title
from forecasting.reading.files.grid import Integers
from forecasting.reading.layout.cell_periods import Axis
from forecasting.reading.layout.frame import Frame
from forecasting.reading.layout.labels import Labels
from forecasting.reading.layout.missing_years import part_of_financial_year
from forecasting.reading.layout.surroundings import Clue, NamedPart, Surroundings
from forecasting.reading.layout.told_periods import given_period
from forecasting.reading.log import Log
from forecasting.reading.options import FREQUENCY_UNITS, Question, ReadOptions
from forecasting.text import message, phrase, sentences

_LAST_YEAR, _MOST_TITLES = 2200, 24


class NoPeriods(Question):
    """A block of numbers with nothing that says when they were observed."""


def part_for_years(forms: Integers, surroundings: Surroundings, log: Log) -> NamedPart | None:
    """The month or quarter that a table of years is about, as when a sheet sets this January beside the last."""
    part = surroundings.named_part(log) if (forms == YEAR).all() else None
    if part is None:
        return None
    log.note(
        message(
            "layout.part_from_names",
            "The table gives only years, so it was taken to be about the part of each that is in {where}.",
            where=part.clue.where,
        )
    )
    return part


def borrow_period(
    frame: Frame, surroundings: Surroundings, options: ReadOptions, log: Log
) -> tuple[int, NamedPart | None] | None:
    """For a table of names and values with no periods, the year and any part of it that are named around it."""
    if not frame.label_columns:
        return None
    titles = map(frame.title, frame.value_columns[:_MOST_TITLES])
    own = [title for title in titles if not kind_in_title(title) and not is_comparison(title)]
    # One period would be wrong for some of the columns.
    months = {part.last for title in own if (part := surroundings.part_in(Clue("title", title)))}
    if len(months) > 1 or len({tuple(surroundings.years_in(title)) for title in own} - {()}) > 1:
        return None
    # A row such as "Month | January" may have been taken into the header.
    fields = [texts for row in frame.header[::-1] if len(texts := frame.cells.row_texts(row, frame.span)) == 2]
    timely = [" ".join(texts) for texts in fields if vocabulary.title_terms(texts[0]) & vocabulary.TIME_TITLES]
    around = replace(surroundings, titles=(*timely, *surroundings.titles, *own[:1], *map(" ".join, fields)))
    part, year = around.named_part(log), around.named_year()
    financial = around.financial_year()
    if part and financial and (part.numbered_quarter or (part.first == part.last and not part.year)):
        part, later = part_of_financial_year(part, financial.year_kind, options)
        year = financial.year + later, part.clue
        part = part._replace(year=year[0])
    elif part and part.year:
        year = part.year, part.clue
    if year is None:
        return None
    log.note(
        message(
            "layout.period_from_names",
            "The table has no periods of its own, and was taken to be about the one in {where}.",
            where=(part.clue if part else year[1]).where,
        )
    )
    return year[0], part


def counted_periods(frame: Frame, options: ReadOptions, log: Log) -> tuple[Frame, Axis]:
    """Periods for a table that has none, counted from a start that the user gives."""
    if not options.first_period:
        found = message("layout.no_periods", "No periods were found with the numbers.")
        remedy = phrase(
            "If the values are for consecutive periods, give the first one: 2019-01 for months, 2019-Q1 for quarters "
            "or 2019 for years. Otherwise say which row or column holds the periods, or add one."
        )
        raise NoPeriods(sentences(found, remedy), "first_period")
    start = given_period(options.first_period)
    start = start.asfreq(FREQUENCIES[options.frequency].code, how="start") if options.frequency else start
    frequency = frequency_of(start)
    if len(frame.rows) == 1 and len(frame.value_columns) > 1:
        raise InputError(
            message(
                "layout.one_row",
                "The numbers lie in one row, with no periods. Put them in a column, or add a row of periods.",
            )
        )
    # An empty row is a gap, but one that was struck out is no period, and nor is text before the first value.
    counts = ~np.isin(frame.rows, frame.having("rows", "nothing"))
    counts &= np.logical_or.accumulate(counts & (frame.kinds(frame.rows) != TEXT).any(axis=1))
    steps = frame.rows - np.cumsum(~counts)
    year, part = np.divmod(start.ordinal + steps - steps[counts.argmax()], frequency.per_year)
    if year[-1] + 1970 > _LAST_YEAR:
        raise InputError(
            message(
                "layout.runs_too_far",
                "{count} values from {start} on would run past {year:plain}. Check the first period.",
                count=len(year),
                start=start,
                year=_LAST_YEAR,
            )
        )
    form = {MONTHLY: MONTH, QUARTERLY: QUARTER}.get(frequency, YEAR)
    log.note(
        message(
            "layout.counted_periods",
            "The rows were taken as consecutive {periods} from {start}.",
            periods=FREQUENCY_UNITS[frequency],
            start=start,
        )
    )
    if stubs := frame.label_columns:
        _check_years(frame.labels(stubs[0], frame.rows), year + 1970, frame)
        log.note(message("layout.labels_unused", "The labels in {column} were left out.", column=frame.name(stubs[0])))
    nothing = np.zeros(len(year), dtype=int)
    return replace(frame, label_columns=[]), Axis(nothing + form, year + 1970, part + 1, nothing, nothing, nothing)


def _check_years(labels: Labels, years: Integers, frame: Frame) -> None:
    """Labels that name other years are periods that could not be read, and perhaps weeks."""
    named = np.array([int(found[0]) if (found := FULL_YEAR.search(text)) else 0 for text in labels.texts])[labels.ids]
    if 2 * np.count_nonzero(named) > len(named) and (apart := (named > 0) & (np.abs(named - years) > 1)).any():
        template = (
            "Counted from that first period, {example:quoted} would be in {year:plain}. Check the first period, or say "
            "that {column} holds the periods."
        )
        example, year = labels.texts[labels.ids[apart.argmax()]], int(years[apart.argmax()])
        found_at = message("layout.other_years", template, example=example, year=year, column=frame.name(labels.place))
        raise Question(found_at, "first_period")
