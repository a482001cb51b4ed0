"""Cells that do not look like periods, in a row or column that the user says holds them."""

import datetime
import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from forecasting.errors import InputError
from forecasting.periods import frequency_of, parse_period
from forecasting.reading import vocabulary
from forecasting.reading.cells.calendars import Calendar
from forecasting.reading.cells.period_text import (
    BY_MONTHS,
    DATE,
    DAY,
    FINANCIAL_MONTH,
    MONTH,
    NO_PERIOD,
    NONE,
    QUARTER,
    SPAN,
    SPLIT_YEAR,
    WEEK,
    YEAR,
    Periods,
    WrittenPeriod,
    checked_date,
    from_january,
    period_within,
    periods_of,
    read_period,
    tokens_of,
)
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.derived import kind_in_title
from forecasting.reading.files.grid import Integers
from forecasting.reading.log import Log
from forecasting.reading.month_names import months_for
from forecasting.reading.options import Question
from forecasting.reading.table_layout import Band
from forecasting.text import message

_MOST_TEXTS = 2000


def as_told(cells: Cells, distinct: Integers, band: Band, first: str | None, log: Log) -> Periods:
    """The periods of a line's distinct cells. `first` is the one from which they are counted, if they are."""
    periods, years = cells.periods[distinct], band.role == "years"
    if band.counted:
        periods[:] = NO_PERIOD
    unread = ~np.isin(periods["form"], (YEAR, SPLIT_YEAR)) if years else periods["form"] == NONE
    places = np.flatnonzero(unread & (distinct > 0))[:_MOST_TEXTS]
    texts = {
        place: text
        for place, text in zip(places.tolist(), cells.texts(distinct[places]), strict=True)
        if not kind_in_title(text) and not vocabulary.TOTAL.fullmatch(vocabulary.folded(text))
    }
    if band.counted:
        periods[list(texts)] = _counted(list(texts.values()), first)
        return periods
    calendar = with_months_in(texts.values(), cells)
    divided = not years and (periods["form"] > YEAR).any()
    for place, text in texts.items():
        period = _year_in(text, cells) if years else _day_in(text, cells) or _period_in(text, calendar)
        # Among months, "Spet 2016" is a slip and no year.
        periods[place] = NO_PERIOD if divided and period.form == YEAR else period
    # A stretch between two dates counts on the first. Those that run from January count on their last month.
    periods["form"][(periods["form"] == SPAN) & (periods["day"] > 0)] = DATE
    if from_january(periods):
        so_far = (periods["form"] == SPAN) & (periods["part"] > 0)
        for form, month in ((QUARTER, 3), (YEAR, 12)):
            whole = (periods["form"] == form) & (periods["style"] == BY_MONTHS) & (periods["part"] <= 1)
            periods["part"][whole], so_far = month, so_far | whole
        periods["form"][so_far] = MONTH
    if band.quarters and periods["part"].max(initial=0) <= 4:
        periods["form"][periods["form"] == MONTH] = QUARTER
    if years or 2 * np.count_nonzero(periods["form"]) > len(texts):
        return periods

    # The few that were read by themselves are then numbered like the rest.
    alike = {place: cells.texts(distinct[[place]])[0] for place in np.flatnonzero(periods["form"] > YEAR).tolist()}
    found = {place: re.fullmatch(r"\D*(\d\d?)(?:\.0)?\D*", text) for place, text in (alike | texts).items()}
    numbers = {place: int(number[1]) for place, number in found.items() if number and 0 < int(number[1]) <= 53}
    if len(texts) in (4, 12, 13) and not re.search(r"\d", "".join(texts.values())):
        numbers = dict(zip(texts, range(1, 13), strict=False))
        template = "The periods' names are unknown, so they were counted from {first:quoted} as the year's first."
        log.warn(message("layout.counted_names", template, first=next(iter(texts.values()))))
    highest = max(numbers.values(), default=0)
    for place, number in numbers.items():
        # Accounts have a thirteenth period for adjustments.
        form = QUARTER if band.quarters and highest <= 4 else MONTH if number <= 12 else SPAN
        part = WrittenPeriod(form, part=number * (form != SPAN), style=FINANCIAL_MONTH * (form == MONTH))
        periods[place] = WrittenPeriod(WEEK if highest > 31 else DAY, day=number) if highest > 13 else part
    return periods


def with_months_in(texts: Collection[str], cells: Cells) -> Calendar:
    """A tidy table is spared the months' names until they are needed."""
    named = (token for text in texts for token in tokens_of(text))
    return replace(cells.calendar, months=cells.calendar.months or (months_for(named) if texts else {}))


def _counted(labels: list[str], first: str | None) -> Periods:
    if first is None:
        template = "The periods are counted on from {example:quoted}. Say which that is, such as 2019-01 or 2019-Q1."
        raise Question(message("layout.count_from", template, example="".join(labels[:1])), "first_period")
    start = given_period(first)
    per_year = frequency_of(start).per_year
    form = {12: MONTH, 4: QUARTER}.get(per_year, YEAR)
    steps = (divmod(start.ordinal + step, per_year) for step in range(len(labels)))
    return periods_of(WrittenPeriod(form, 1970 + year, (part + 1) * (form != YEAR)) for year, part in steps)


def _period_in(text: str, calendar: Calendar) -> WrittenPeriod:
    """If its words give no month, a year and one more number may."""
    period, numbers = period_within(text, calendar)[0], re.findall(r"\d+", text)
    by_numbers = read_period("-".join(numbers), calendar) if period.form == NONE and len(numbers) == 2 else period
    return by_numbers if by_numbers.form == MONTH else period


def _day_in(text: str, cells: Cells) -> WrittenPeriod | None:
    """A spreadsheet's count of days, or a computer's of seconds or their thousandths."""
    if re.fullmatch(r"[2-5]\d{4}(?:\.\d+)?", text):
        date = cells.grid.day_zero + datetime.timedelta(days=int(float(text)))
        return checked_date(date.year, date.month, date.day)
    if re.fullmatch(r"[12]\d{9}(?:\d{3})?", text) and not text.startswith("20"):
        return read_period(datetime.datetime.fromtimestamp(int(text[:10]), datetime.UTC).isoformat(), cells.calendar)
    return None


def given_period(text: str) -> pd.Period:
    try:
        return parse_period(text)
    except InputError as error:
        raise Question(error.message, "first_period") from None


def _year_in(text: str, cells: Cells) -> WrittenPeriod:
    numbers = re.findall(r"\d+", cells.calendar.westernised(text.lower()).removesuffix(".0"))
    if len(numbers) != 1 or not 2 <= len(numbers[0]) <= 4:
        return NO_PERIOD
    if len(numbers[0]) < 4:
        return WrittenPeriod(YEAR, cells.calendar.years_in_any_era([int(numbers[0])])[0])
    # Beside a month, a Buddhist year is read as one.
    return WrittenPeriod(YEAR, year) if (year := read_period(f"{numbers[0]}M01", cells.calendar).year) else NO_PERIOD
