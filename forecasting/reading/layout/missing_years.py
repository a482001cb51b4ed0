"""Find the year for periods that lack one: on the table's other side, in a title, or in a sheet's or file's name."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from forecasting.periods import period_code
from forecasting.reading import vocabulary
from forecasting.reading.cells.period_text import (
    BY_MONTHS,
    DATE,
    DAY,
    FINANCIAL_MONTH,
    FINANCIAL_YEAR,
    JAPANESE_YEAR,
    MONTH,
    NONE,
    QUARTER,
    TWO_YEARS,
    YEAR,
)
from forecasting.reading.files.grid import Integers
from forecasting.reading.layout.cell_periods import Axis, ordinals
from forecasting.reading.layout.surroundings import NamedPart, Surroundings
from forecasting.reading.layout.told_periods import given_period
from forecasting.reading.log import Log
from forecasting.reading.options import YEAR_STARTS, Question, ReadOptions
from forecasting.series import Flags
from forecasting.text import message

_IN_SEQUENCE = 0.9
_OPENING_MONTHS = {"january": 1, "april": 4, "july": 7, "october": 10}


class NoYear(Question):
    """The table has months or quarters, and nothing says of which year."""


def _first_year(surroundings: Surroundings, turns: Integers, log: Log) -> int | None:
    """The year of the first position, from the nearest text that names as many years as the table runs through."""
    offsets = np.cumsum(turns)
    fitting = [
        (clue, years[0] - int(offsets.min()))
        for clue in surroundings.clues()
        if (years := surroundings.years_in(clue.text)) and years[-1] - years[0] == np.ptp(offsets)
    ]
    if not fitting:
        return None
    clue, year = fitting[0]
    for other, rival in fitting[1:]:
        if rival != year and other.source not in ("title", clue.source):
            log.warn(
                message(
                    "layout.years_disagree",
                    "The year was taken from {chosen}, but {other}, names another. Check it.",
                    chosen=clue.where,
                    other=other.where,
                )
            )
    log.note(
        message("layout.year_from_names", "The table gives no year, so it was taken from {where}.", where=clue.where)
    )
    return year


def cell_periods(
    rows: Axis | None,
    columns: Axis | None,
    same_series: tuple[Flags, Flags],
    surroundings: Surroundings,
    options: ReadOptions,
    log: Log,
) -> tuple[Integers, Integers]:
    """The form and count of each cell's period, in arrays that broadcast to the shape of the table."""
    if days := next((axis for axis in (rows, columns) if axis and (axis.form == DAY).any()), None):
        day = days.day[:, None] if days is rows else days.day[None, :]
        rows, columns = (None if axis is days else axis for axis in (rows, columns))
        form, counts = (
            cell_periods(rows, columns, same_series, surroundings, options, log)
            if rows or columns
            else (np.array(MONTH), np.array(_named_month(surroundings, log)))
        )
        return ordinals(np.where((form == MONTH) & (day > 0), DATE, NONE), counts // 12 + 1970, counts % 12 + 1, day)
    if rows and columns and (months_down := rows.divides_quarters_of(columns)) != columns.divides_quarters_of(rows):
        months = rows if months_down else columns
        rows, columns = (None if axis is months else axis for axis in (rows, columns))
        form, counts = cell_periods(rows, columns, same_series, surroundings, options, log)
        month = (months.part * (months.form == MONTH)).reshape((-1, 1) if months_down else (1, -1))
        return np.where((form == QUARTER) & (month > 0), MONTH, NONE), 3 * counts + month - 1
    down = columns is None or (rows is not None and rows.divides.any() and not columns.divides.any())
    main, other = (rows, columns) if down else (columns, rows)
    assert main is not None
    other = other if main.divides.any() else None
    if other is None and main.lacks_years and not options.first_period:
        main = _in_named_financial_year(main, surroundings)
    year: Integers
    # A financial year's total leaves the months beside it as they are, but puts numbered quarters in doubt.
    year_kind = int((other.year_kind if other else main.year_kind[main.divides | _counts_from_opening(main)]).max())
    if year_kind and main.divides.any() and _counts_from_opening(main):
        main = _calendar_parts(main, year_kind, other is None, surroundings, options, log)
        year = main.year[:, None] + (other.year[None, :] if other else 0)
    elif other is not None:
        turns = main.turns(same_series[0 if down else 1])
        later = _offsets(main, year_kind, turns, int(other.year.min()), options, log)
        year = other.year[None, :] + later[:, None] * _is_like(other, year_kind)
    elif main.lacks_years:
        year = _years_from_outside(main.turns(same_series[0 if down else 1]), surroundings, options, log)[:, None]
    else:
        year = _own_years(main, year_kind, main.turns(same_series[0 if down else 1]), options, log)[:, None]
    form = main.form[:, None] if other is None else np.where(other.form[None, :] == YEAR, main.form[:, None], NONE)
    form, counts = ordinals(form, year, main.part[:, None], main.day[:, None])
    return (form, counts) if down else (form.T, counts.T)


def _named_month(surroundings: Surroundings, log: Log) -> int:
    """For a table of days, in months since 1970."""
    part = surroundings.named_part(log)
    if not part or part.first != part.last or not (year := part.year or (surroundings.named_year() or (0,))[0]):
        template = "The periods are days, with no months. Say which row or column holds the months."
        raise Question(message("layout.days_alone", template), "time_columns")
    template = "The table gives only days, so its month was taken from {where}."
    log.note(message("layout.month_from_names", template, where=part.clue.where))
    return (year - 1970) * 12 + part.last - 1


def _in_named_financial_year(axis: Axis, surroundings: Surroundings) -> Axis:
    """Parts of a financial year that is named around the table, where their order does not show the calendar's."""
    named = surroundings.financial_year()
    if named is None or not (
        named.year_kind == JAPANESE_YEAR or (_counts_from_opening(axis) and not axis.turns().any())
    ):
        return axis
    return replace(axis, year=axis.divides * named.year, year_kind=axis.divides * named.year_kind)


def part_of_financial_year(part: NamedPart, year_kind: int, options: ReadOptions) -> tuple[NamedPart, int]:
    """A month or quarter of a financial year as the calendar's, and what to add to that year to give the calendar's."""
    if not year_kind or not (part.first == part.last or part.numbered_quarter):
        return part, 0
    known = options.year_starts or ("april" if year_kind == JAPANESE_YEAR else None)
    if not known:
        raise _opening_question()
    opening = _OPENING_MONTHS[known]
    if part.numbered_quarter:
        last = (part.last + opening - 2) % 12 + 1
        part = part._replace(first=last - 2, last=last)
    return part, (part.last < opening) - (year_kind == FINANCIAL_YEAR and opening > 1)


def _counts_from_opening(axis: Axis) -> bool:
    """Whether its parts are such as Q1 or fiscal month 1, which in a financial year need not be the calendar's."""
    numbered = ((axis.form == QUARTER) & (axis.style != BY_MONTHS)) | (axis.style == FINANCIAL_MONTH)
    return bool(numbered[axis.divides].all())


def _opening_question() -> Question:
    template = "The years are financial years, and the file does not say when they begin. Say in which month they do."
    return Question(message("layout.financial_year", template), "year_starts", YEAR_STARTS)


def _calendar_parts(
    axis: Axis, year_kind: int, own_years: bool, surroundings: Surroundings, options: ReadOptions, log: Log
) -> Axis:
    """Parts of financial years as calendar ones. Without `own_years`, its years are what to add to the others."""
    opening = _OPENING_MONTHS[options.year_starts] if options.year_starts else _opening_month(year_kind, surroundings)
    quarterly = axis.form[axis.divides.argmax()] == QUARTER
    if not opening:
        raise _opening_question()
    named_after_its_end = year_kind == FINANCIAL_YEAR and opening > 1
    later, part = np.divmod(axis.part - 1 + (opening // 3 if quarterly else opening - 1), 4 if quarterly else 12)
    year = (axis.year if own_years else 0) + later * axis.divides - named_after_its_end * axis.divides
    log.note(
        message(
            "layout.quarters_shifted",
            "The quarters of a financial year were renamed as the calendar's: its first is the calendar's Q{quarter}.",
            quarter=opening // 3 + 1,
        )
        if quarterly
        else message(
            "layout.months_shifted",
            "The months of a financial year were renamed as the calendar's: its first is month {month}.",
            month=opening,
        )
    )
    if named_after_its_end:
        log.note(
            message(
                "layout.year_named_by_end", "A financial year such as FY2024 was taken to be the one that ends in 2024."
            )
        )
    return replace(axis, year=year, part=np.where(axis.divides, part + 1, axis.part))


def _opening_month(year_kind: int, surroundings: Surroundings) -> int:
    """From a title such as "April to March" or "Year ending June"; 0 if none says."""
    if year_kind == JAPANESE_YEAR:
        return _OPENING_MONTHS["april"]
    part = surroundings.named_part(Log())
    if part is None or part.last % 3:
        return 0
    whole_year = part.first == part.last % 12 + 1
    return part.last % 12 + 1 if whole_year or vocabulary.WEEK_ENDING.search(vocabulary.folded(part.clue.text)) else 0


def _years_from_outside(turns: Integers, surroundings: Surroundings, options: ReadOptions, log: Log) -> Integers:
    offsets = np.cumsum(turns)
    if options.first_period:
        return given_period(options.first_period).year - int(offsets.min()) + offsets
    if (year := _first_year(surroundings, turns, log)) is None:
        raise NoYear(
            message(
                "layout.no_year",
                "The table has months or quarters, but neither it, its title nor its name says in which year they "
                "begin. Give the first period, such as 2024-01, or put the year in the file's name.",
            ),
            "first_period",
        )
    return year + offsets


def _own_years(axis: Axis, year_kind: int, turns: Integers, options: ReadOptions, log: Log) -> Integers:
    if not axis.divides.any():
        if year_kind == TWO_YEARS:
            log.note(
                message(
                    "layout.split_years_named", "Years such as 2023/24 are named after the year in which they begin."
                )
            )
        return axis.year
    years, turned = axis.year[axis.divides], turns[axis.divides] != 0
    steps = np.diff(years, prepend=years[0] - 2)
    year_outlasts_december = turned.any() and (steps[turned] == 0).all() and _counts_on(axis)
    if not year_kind and not year_outlasts_december:
        return axis.year
    new_year = np.flatnonzero((steps == 1) & ~turned)
    opening = int(axis.part[axis.divides][new_year[0] if new_year.size else 0])
    return axis.year + _from_opening(axis, opening, year_kind, int(years.min()), options, log) * _is_like(
        axis, year_kind
    )


def _is_like(axis: Axis, year_kind: int) -> Flags:
    """Beside "Winter 2021/22", the months of "Summer 2022" are all in that year."""
    return (axis.year_kind > 0) | (not year_kind)


def _counts_on(axis: Axis) -> bool:
    """Whether months run on through the turn of the year from a start after January, as in a financial year."""
    part = axis.part[axis.divides]
    steps = np.diff(part) % axis.per_year[axis.divides][1:]
    return bool(part[0] != 1 and np.isin(steps, (0, 1)).mean() > _IN_SEQUENCE)


def _offsets(axis: Axis, year_kind: int, turns: Integers, earliest: int, options: ReadOptions, log: Log) -> Integers:
    """What to add to the years on a grid's other side, for each month or quarter."""
    if not year_kind and not ((turns > 0).any() and _counts_on(axis)):
        return np.zeros(len(axis.form), dtype=int)
    return _from_opening(axis, int(axis.part[axis.divides.argmax()]), year_kind, earliest, options, log)


def _from_opening(axis: Axis, opening: int, year_kind: int, earliest: int, options: ReadOptions, log: Log) -> Integers:
    """What to add to a financial year to give each part's calendar year. The table opens it with `opening`."""
    length = 3 if axis.form[axis.divides.argmax()] == QUARTER else 1
    known = options.year_starts or ("april" if year_kind == JAPANESE_YEAR else None)
    month = _OPENING_MONTHS[known] if known else (opening - 1) * length + 1
    if year_kind in (TWO_YEARS, FINANCIAL_YEAR) and month == 1 and not known:
        # Months may be sorted from January although the year begins later.
        raise _opening_question()
    later = (axis.divides & (np.where(axis.form == QUARTER, 3, 1) * axis.part < month)).astype(int)
    if year_kind in (TWO_YEARS, JAPANESE_YEAR):
        log.note(
            message(
                "layout.split_years_divided",
                "Years such as 2023/24 were divided: the months from January on fall in the second year.",
            )
        )
        return later
    if month == 1:
        return later
    if options.first_period is None:
        first = pd.Period(year=earliest, month=month, freq="M")
        raise Question(
            message(
                "layout.year_begins_or_ends",
                "The months labelled {year:plain} run past December, so that may be the year in which they begin or "
                "the one in which they end. Give the first period: {later} or {earlier}.",
                year=earliest,
                later=period_code(first),
                earlier=period_code(first - 12),
            ),
            "first_period",
        )
    return later + given_period(options.first_period).year - earliest
