"""Settle, for a whole row or column, the periods that one cell leaves open: 01/02/03, Jan-24, 2011-12, 2024-II."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from forecasting.errors import InputError
from forecasting.reading.cells.calendars import Calendar
from forecasting.reading.cells.period_text import (
    BY_MONTHS,
    DATE,
    EVE,
    MONTH,
    MONTH_AND_NUMBER,
    QUARTER,
    ROMAN_NUMERAL,
    SPAN,
    SPLIT_YEAR,
    THREE_NUMBERS,
    TWO_YEARS,
    YEAR,
    Periods,
    WrittenPeriod,
    checked_date,
    periods_of,
)
from forecasting.reading.files.grid import Integers
from forecasting.reading.log import Log
from forecasting.reading.options import DAY_ORDERS, DayOrder, Question
from forecasting.text import message

_REGULAR_SHARE = 0.6
_FEWEST_DAYS, _SHORTEST_MONTH = 7, 28
_MOST_OF_A_MONTH = 20


def day_numbers(year: Integers, month: Integers, day: Integers) -> Integers:
    """Days since 1970."""
    months = (year.astype(np.int64) - 1970) * 12 + month - 1
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64) + day - 1


def month_numbers(days: Integers) -> Integers:
    """Months since 1970."""
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


def days_as_months(forms: Integers, counts: Integers) -> Integers:
    """Counts of periods, with each date's month in its place."""
    return np.where(forms == DATE, month_numbers(counts), counts)


def settled(periods: Periods, texts: list[str], calendar: Calendar, order: DayOrder | None, log: Log) -> Periods:
    """A line's distinct periods, in the order in which they first appear, with nothing left open."""
    periods = periods.copy()
    form = periods["form"]
    if (open_dates := np.flatnonzero(form == THREE_NUMBERS)).size:
        written, stored = periods[open_dates], np.flatnonzero(form == DATE)
        periods[open_dates] = _dates(periods[open_dates], [texts[place] for place in open_dates], calendar, order, log)
        if len(written) > 2 and np.maximum(written["year"], written["part"]).min() > 12:
            _swapped_by_spreadsheet(periods, stored, texts, log)
    if (short := np.flatnonzero(form == MONTH_AND_NUMBER)).size:
        if _counts_days(periods[short]) or ((form == DATE) & (periods["year"] == 0)).any():
            periods["day"][short], periods["year"][short], form[short] = periods["year"][short], 0, DATE
        else:
            periods["year"][short], form[short] = _years(periods[short], texts[short[0]], calendar, log), MONTH
    if (form == EVE).any():
        _eves(periods, log)
    _years_taken_for_days(periods, texts, calendar, log)
    if (form == QUARTER).sum() > (form == MONTH).sum():
        # Among quarters, 9M24 is nine months.
        form[(form == MONTH) & np.array([bool(re.match(r"\d\d? ?M(?![a-zA-Z])", text)) for text in texts])] = SPAN
    roman = periods["style"] == ROMAN_NUMERAL
    if (roman & (form == MONTH)).any():
        form[roman & (form == QUARTER)] = MONTH
    # I-III is the first quarter only beside IV-VI. Elsewhere it may be the first three.
    if ((form == QUARTER) & (periods["style"] == BY_MONTHS)).any():
        first = roman & (form == SPAN) & (periods["part"] == 3)
        form[first], periods["part"][first], periods["style"][first] = QUARTER, 1, BY_MONTHS
    _split_years(periods, texts)
    _comparisons(periods, texts)
    return periods


def _swapped_by_spreadsheet(periods: Periods, stored: Integers, texts: list[str], log: Log) -> None:
    """A spreadsheet that expects the other order swaps day and month where it can, and leaves the rest as text."""
    months, days, swapped = periods["part"][stored], periods["day"][stored], periods.copy()
    swapped["part"][stored], swapped["day"][stored] = days, months
    others = np.delete(periods, stored)["part"]
    # Firsts of months are sound as they are.
    if not 0 < days.max(initial=0) <= 12 or (days == 1).all():
        return
    # Swapped dates are strewn over all twelve months. In a whole year only the order of the rows can show it.
    strays = [np.isin(parts, others, invert=True).sum() for parts in (months, days)]
    steps = (np.diff(_days_of(dates[dates["form"] == DATE])) for dates in (periods, swapped))
    now, then = (min((own < 0).sum(), (own > 0).sum()) for own in steps)
    if (strays[1], then) < (strays[0], 2 * now):
        periods[:] = swapped
        template = "A spreadsheet seems to have swapped day and month, as in {example:quoted}. That was undone."
        log.warn(message("dates.swapped", template, example=texts[stored[(months != days).argmax()]]))


def _years_taken_for_days(periods: Periods, texts: list[str], calendar: Calendar, log: Log) -> None:
    """A spreadsheet makes 22 January of this year from Jan-22. The months then run on from one "day" to the next."""
    places = np.flatnonzero(periods["form"] == DATE)
    dates = periods[places]
    steps = set(np.diff(12 * dates["day"] + dates["part"]).tolist())
    if (
        len(dates) > 12
        and dates["day"].min() > 1
        and dates["year"].all()
        and not np.ptp(dates["year"])
        and steps in ({1}, {-1})
    ):
        years = replace(calendar, taiwanese=False).full_years(dates["day"].tolist())
        periods["form"][places], periods["year"][places], periods["day"][places] = MONTH, years, 0
        template = "A spreadsheet seems to have taken years for days, so {example:quoted} was read as in {year:plain}."
        log.warn(message("dates.years_for_days", template, example=texts[places[0]], year=years[0]))


def _split_years(periods: Periods, texts: list[str]) -> None:
    """2011-12 is a year like 2012-13 when every month in the line is the number of the next year."""
    months = periods["form"] == MONTH
    follows = months & (periods["part"] == (periods["year"] + 1) % 100)
    if follows.sum() == months.sum() and follows.sum() + (periods["form"] == SPLIT_YEAR).sum() > 1:
        split = follows & np.array([text[:1].isdigit() and text[-1:].isdigit() and "M" not in text for text in texts])
        periods["form"][split], periods["part"][split], periods["year_kind"][split] = SPLIT_YEAR, 0, TWO_YEARS


def _comparisons(periods: Periods, texts: list[str]) -> None:
    """Beside 2012 and 2013, a 2012/2013 or a 2013/12 compares them, and is no period."""
    years = periods["year"][periods["form"] == YEAR].tolist()
    if len(years) < 2 or len(periods) > 3 * len(years):
        return
    for place, text in enumerate(texts):
        pair = re.fullmatch(r"(\d{4}) ?[-/–] ?(?:\d\d)?(\d\d)", text)
        beside = [year for year in years if pair and abs(year - int(pair[1])) == 1 and year % 100 == int(pair[2])]
        if beside and (periods["form"] == MONTH).sum() < len(years):
            periods[place] = WrittenPeriod(SPAN)


def _counts_days(periods: Periods) -> bool:
    """Whether cells such as "24 Jan" are days, whose year is elsewhere."""
    number, month = periods["year"], periods["part"]
    if len(periods) < _FEWEST_DAYS or number.min() <= 0 or number.max() > 31:
        return False
    in_turn = (np.abs(np.diff(number)) == 1) & (np.diff(month) == 0)
    if in_turn.mean() > 0.5 and np.ptp(number) + 1 >= _SHORTEST_MONTH:
        return True
    # As months of some twenty years, scattered days would be neither months, quarters nor years.
    steps = np.diff(np.unique(12 * number.astype(int) + month))
    regular = max(np.count_nonzero(steps == step) for step in (1, 3, 6, 12))
    return bool(np.ptp(number) >= _MOST_OF_A_MONTH and 2 * regular < len(steps))


def _years(periods: Periods, example: str, calendar: Calendar, log: Log) -> list[int]:
    """The years of cells such as Jan-24; none for those such as "01 Jan", whose number only repeats the month."""
    number, month = periods["year"], periods["part"]
    if (number == month).all() and len(periods) > 1:
        return [0] * len(periods)
    # Taiwan's years do not go with a month's name.
    years = replace(calendar, taiwanese=False).full_years(number.tolist())
    log.note(
        message(
            "dates.two_digit_years",
            "Years have two digits: {example:quoted} was read as in {year:plain}.",
            example=example,
            year=years[0],
        )
    )
    return years


def _days_of(dates: Periods) -> Integers:
    return day_numbers(dates["year"], dates["part"], dates["day"])


def _eves(periods: Periods, log: Log) -> None:
    eves = periods["form"] == EVE
    days = _days_of(periods[eves])
    periods["form"][eves] = DATE
    if (month_numbers(days + 1) != month_numbers(days)).all():
        years, months = np.divmod(month_numbers(days + 1), 12)
        periods["year"][eves], periods["part"][eves], periods["day"][eves] = years + 1970, months + 1, 1
        log.warn(
            message(
                "dates.utc_eves",
                "The dates are in UTC, late on the last day of a month, which is how midnight on the first looks from "
                "further east. Each was read as the next month. Check the first period.",
            )
        )


def _dates(written: Periods, texts: list[str], calendar: Calendar, order: DayOrder | None, log: Log) -> Periods:
    readings = {name: _read_as(written, name, calendar) for name in DAY_ORDERS}
    if order:
        if not (valid := readings[order]["form"] == DATE).all():
            raise Question(
                message(
                    "dates.wrong_order",
                    "{example:quoted} is not a date in the order “{order}”. Choose another order, or correct it.",
                    example=texts[valid.argmin()],
                    order=DAY_ORDERS[order],
                ),
                "day_order",
                DAY_ORDERS,
            )
        return readings[order]
    order = _likeliest(readings, texts, log)
    log.note(
        message(
            "dates.order",
            "Dates such as {example:quoted} were read in the order “{order}”.",
            example=texts[-1],
            order=DAY_ORDERS[order],
        )
    )
    return readings[order]


def _read_as(written: Periods, order: DayOrder, calendar: Calendar) -> Periods:
    """`written` holds each date's three numbers as they stand, in its year, part and day."""
    first, second, third = (written[name].tolist() for name in ("year", "part", "day"))
    years, months, days = {
        "day_first": (third, second, first),
        "month_first": (third, first, second),
        "year_first": (first, second, third),
    }[order]
    # Taiwan's years come first in a date.
    own = calendar if order == "year_first" else replace(calendar, taiwanese=False)
    short = [year for year in set(years) if year < 100]
    full = dict(zip(short, own.full_years(short), strict=True))
    return periods_of(map(checked_date, (full.get(year, year) for year in years), months, days))


class _Regularity(NamedTuple):
    """How well a reading of some dates is spaced. The greater is the likelier."""

    even: bool
    monthly: bool
    at_edges_of_months: bool
    share_even: float


def _likeliest(readings: dict[DayOrder, Periods], texts: list[str], log: Log) -> DayOrder:
    faults = {order: int((dates["form"] != DATE).sum()) for order, dates in readings.items()}
    possible = [order for order in readings if faults[order] == min(faults.values())]
    day_first, month_first = readings["day_first"]["form"] == DATE, readings["month_first"]["form"] == DATE
    if min(faults.values()) and (day_first & ~month_first).any() and (month_first & ~day_first).any():
        raise InputError(
            message(
                "dates.two_orders",
                "The dates are in two orders, as {one:quoted} and {other:quoted} show. Write them all in one order.",
                one=texts[(day_first & ~month_first).argmax()],
                other=texts[(month_first & ~day_first).argmax()],
            )
        )
    scores = {order: _regularity(readings[order]) for order in possible}
    best = max(possible, key=scores.__getitem__)
    months = ["form", "year", "part"]
    rivals = [order for order in possible if (readings[order][months] != readings[best][months]).any()]
    if any(scores[order] == scores[best] for order in rivals) or (rivals and not scores[best].even):
        raise Question(
            message(
                "dates.order_unclear",
                "Dates such as {example:quoted} can be read in more than one order, and nothing in the file settles "
                "which. Say which comes first.",
                example=texts[len(texts) // 2],
            ),
            "day_order",
            {order: DAY_ORDERS[order] for order in possible},
        )
    if any(scores[order].even and not scores[order].monthly for order in rivals) and len(texts) <= 12:
        log.warn(
            message(
                "dates.may_be_days",
                "Dates such as {example:quoted} could be days of one month. They were read as separate months.",
                example=texts[-1],
            )
        )
    return best


def _regularity(dates: Periods) -> _Regularity:
    days = np.unique(_days_of(dates[dates["form"] == DATE]))
    at_edges = bool(days.size and (month_numbers(days - 1) != month_numbers(days + 1)).all())
    if len(days) < 2:
        return _Regularity(at_edges, at_edges, at_edges, 0.0)
    monthly = max((np.diff(month_numbers(days)) == step).mean() for step in (1, 3, 12))
    even = float(max(monthly, *((np.diff(days) == step).mean() for step in (1, 7))))
    return _Regularity(even >= _REGULAR_SHARE, monthly >= _REGULAR_SHARE, at_edges, round(even, 1))
