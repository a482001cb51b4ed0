"""What one cell says about time. Whatever depends on the cells around it is left open for the layout to settle."""

import datetime
import functools
import itertools
import re
import string
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from forecasting.reading import vocabulary
from forecasting.reading.cells.calendars import BUDDHIST_OFFSET, TAIWANESE_OFFSET, Calendar, full_year
from forecasting.reading.vocabulary import LETTERS

NONE, YEAR, QUARTER, MONTH, DATE, SPLIT_YEAR, SPAN, THREE_NUMBERS, MONTH_AND_NUMBER, EVE, DAY, WEEK = range(12)
"""The forms of a period.

SPLIT_YEAR is 2023/24. SPAN is any other stretch that is no period, such as January to May or a half-year.
If it runs from January, it holds its last month. If it is given by two dates, it holds the first.
THREE_NUMBERS (01/02/03) and MONTH_AND_NUMBER (Jan-24) hold their numbers as written.
EVE is a date with a late hour in UTC, which may be midnight of the next day where the data was made.
DAY and WEEK are numbers that need another cell to give their month or year.
"""
DATES = (DATE, THREE_NUMBERS, EVE)

PLAIN, ROMAN_NUMERAL, BY_MONTHS, FINANCIAL_MONTH = range(4)
"""How a part of a year is written. A quarter named by its months is a calendar quarter in any financial year.

A FINANCIAL_MONTH is numbered from the start of a financial year.
"""

CALENDAR_YEAR, TWO_YEARS, FINANCIAL_YEAR, JAPANESE_YEAR = range(4)
"""Kinds of year: 2023; 2023/24, held as its first; FY2024, named after its end; 2023年度, which begins in April."""

Periods = NDArray[np.void]
"""An array with the fields of `WrittenPeriod`."""

FIRST_YEAR, LAST_YEAR = 1800, 2100
_MOST_TOKENS = 10
_LONG_TAIWANESE_YEAR = re.compile(r"1[0-2]\d")
_LAST_HOUR_OF_MORNING = 12
_LEAP_YEAR, _LONGEST_STAY = 2004, 27
_DAYS_IN_A_PERIOD = (7, 28, 29, 30, 31, 90, 91, 92, 365, 366)
_TWO_YEARS = re.compile(r"(?:fy ?)?(?<!\d)((?:19|20)?\d\d) ?[-/–] ?((?:19|20)?\d\d)(?![-/.]?\d)")
_FINANCIAL_YEAR = re.compile(r"(?<![^\W\d])(?:fy|fiscal(?: year)?) ?'?((?:19|20)?\d\d)(?!\d)|(\d{4}) ?年度")
_MARKED_YEAR = re.compile(r"(\d{4}) ?[(\[]?(?:[a-gi-ln-pru-z]|[a-z]\)|pr|rp|pe)[)\]]?")
_FOOTNOTE = re.compile(
    r"[¹²³⁰-⁹ᵃ-ᶻʳ⁽⁾*†‡]+|\[[^\]]*\]|(?<=\w)\s*\(\d\)|(?<=[\w.])\s+\d[)/]$|(?<=\d{4})\d\)$|(?<=[^\W\d])\d\)$"
)
_CLOCK = re.compile(
    r"(?<=\d)[t ,@]+(\d\d?)(?::\d\d(?::\d\d(?:[.,]\d+)?)?|(?= ?[ap]m))\s*(?:[ap]m)?\s*(z|utc|gmt|[+-]\d\d:?(?:\d\d)?)?$"
)
_TOKEN = re.compile(rf"\d+|四半期|季度|[一二三四](?=季|四半)|[第年]|{LETTERS}")
_LETTER_AND_ROMAN = re.compile(r"(?<![a-z])([tq]|i{1,3}|iv)((?<=[tq])(?:i{1,3}|iv)|(?<![tq])[tq])(?![a-z])")
"""TIII and IVQ, which are quarters only beside a year: TI alone may be Ticino."""
_GAPS = " _:;,|-"
_TERM = re.compile(r"^[A-Z](?=\d{4})|[^\W\d_]{3,}(?=\d{4})|[(（]?[^\s_:;,|(（]+")
_CLOCK_TERMS = ("am", "pm", "z", "utc", "gmt")
_YEAR_TERMS = vocabulary.YEAR | {"jj", "y", "total", "annual", "jumlah", "ø", "fiscal"}
_KNOWN = _YEAR_TERMS.union(
    vocabulary.QUARTER,
    vocabulary.MONTH,
    vocabulary.WEEK,
    vocabulary.HALF,
    vocabulary.ORDINALS,
    vocabulary.ROMAN,
    vocabulary.FILLERS,
    *(name.split("'") for name in vocabulary.WEEKDAYS),
    _CLOCK_TERMS,
    string.ascii_lowercase,
    ("pr", "rp", "pe"),
)
_ROMAN_MONTHS = re.compile(r"({0}) ?[-–] ?({0})(?=(?: \d{{4}})?$)".format("|".join(vocabulary.ROMAN)))
_WEEKDAY = re.compile(rf"\(?\b(?:{'|'.join(vocabulary.WEEKDAYS)})\b\.?\)?")
_COUNTED_MONTHS = re.compile(r"([2-9]|1[0-2]) (?:months|meses|mesi|monate|tháng|bulan)\b\D{0,12}(\d{4})?")
_OF_FOUR = re.compile(r"(?:(\d{4})(?:\.?\s+|년 ?))?([1-4])/4 ?(\D{0,3})")
_DAYS = re.compile(rf"(?:({LETTERS})\.? )?([0-3]?\d) ?[-–] ?([0-3]?\d)(?(1)| ({LETTERS})\.?)")
FULL_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
NUMBERED_MONTHS = re.compile(r"(?<!\d)(0?[1-9]|1[0-2]) ?[月월]? ?[~～〜至–－-] ?(0?[1-9]|1[0-2]) ?[月월]")


class WrittenPeriod(NamedTuple):
    """`part` is the month or the quarter. Anything that the cell does not give is 0."""

    form: int = NONE
    year: int = 0
    part: int = 0
    day: int = 0
    style: int = PLAIN
    year_kind: int = CALENDAR_YEAR


NO_PERIOD = WrittenPeriod()


def periods_of(periods: Iterable[WrittenPeriod]) -> Periods:
    return np.array(list(periods), dtype=[(name, np.int16) for name in WrittenPeriod._fields])


def tokens_of(text: str) -> list[str]:
    plain = vocabulary.folded(_FOOTNOTE.sub(" ", text))
    if re.search(r"\d{4}", plain):
        plain = _LETTER_AND_ROMAN.sub(r"\1 \2", plain)
    if not plain.isascii():
        # A period in Chinese numerals may be followed by the same in English.
        plain = re.sub(r"^[一二三四五六七八九十○〇 ]+(?:年 ?(?=\d{4})|月 ?(?=[a-z]{3}))", "", plain)
        # Thai shortens a month to two dotted parts, and Levantine Arabic has names of two words.
        plain = re.sub(r"(?<=[\u0e01-\u0e4e])\.(?=[\u0e01-\u0e4e])|(?<=كانون) |(?<=تشرين) ", "", plain)
    return _TOKEN.findall(plain)


def may_be_time(tokens: list[str], months: Mapping[str, int]) -> bool:
    """A quick test that spares most labels the work of `read_period`."""
    return all(token.isdecimal() or token in months or token in _KNOWN or not token.isascii() for token in tokens)


@functools.lru_cache(maxsize=4096)
def read_period(text: str, calendar: Calendar) -> WrittenPeriod:
    """The sheets of a workbook mostly repeat each other's periods, so the answers are kept."""
    plain = calendar.westernised(text.lower())
    for letters, unit in calendar.respelled:
        plain = re.sub(rf"(?<![a-z]){letters}(?![a-z])", f" {unit} ", plain).strip()
    if _WEEKDAY.search(unaccented := vocabulary.folded(plain)):
        date = read_period(_WEEKDAY.sub(" ", unaccented).strip(" ,/"), calendar)
        if date.form in DATES:
            return date
    if clock := _CLOCK.search(plain):
        period = read_period(plain[: clock.start()], calendar)
        in_utc = clock[2] in ("z", "utc", "gmt", "+00:00", "+0000", "+00")
        late = in_utc and int(clock[1]) > _LAST_HOUR_OF_MORNING and ":59" not in plain
        return period._replace(form=EVE) if late and period.form == DATE else period
    is_quantity = re.match(r"[<>≤≥+]|-\d|[mtq][-+]\d\d?$", plain) or "%" in plain or "=" in plain
    if is_quantity:
        return NO_PERIOD
    if (found := _OF_FOUR.fullmatch(plain)) and (found[1] or found[3] in vocabulary.QUARTER):
        return WrittenPeriod(QUARTER, _year(found[1] or ""), int(found[2]))
    if found := re.fullmatch(r"(\d\d)\.(\d\d)\.", plain):
        return checked_date(2000, int(found[2]), int(found[1]))._replace(year=0)
    if re.fullmatch(r"['’]\d\d", plain):
        return WrittenPeriod(YEAR, full_year(int(plain[1:])))
    if found := _MARKED_YEAR.fullmatch(plain):
        plain = found[1]
    return _stretch(plain, calendar) or _in_financial_year(plain, calendar) or _from_tokens(plain, calendar)


def period_within(text: str, calendar: Calendar) -> tuple[WrittenPeriod, str]:
    """The period that a text names among other words, and those words. Its year may stand apart from its month."""
    period, rest = _longest_period(text, calendar)
    if period.form == YEAR or (period.part and not period.year):
        other, left = _longest_period(rest, calendar)
        year, part = (period, other) if period.form == YEAR else (other, period)
        if year.form == YEAR and part.form in (MONTH, QUARTER) and not part.year:
            return part._replace(year=year.year, year_kind=year.year_kind), left
    return period, rest


def _longest_period(text: str, calendar: Calendar) -> tuple[WrittenPeriod, str]:
    """The longest run of a text's terms that is a period, one at either end first, and the text without it."""
    terms = list(_TERM.finditer(text))
    timely = [may_be_time(tokens_of(term[0]), calendar.months) for term in terms[: 2 * _MOST_TOKENS]]
    runs = [(low, high) for low, high in itertools.combinations(range(len(timely) + 1), 2) if all(timely[low:high])]
    for low, high in sorted(runs, key=lambda run: (run[0] - run[1], run[0] > 0 and run[1] < len(terms))):
        start, end = terms[low].start(), terms[high - 1].end()
        if (period := read_period(text[start:end], calendar)).form:
            return period, f"{text[:start].rstrip(_GAPS)} {text[end:].lstrip(_GAPS)}".strip(_GAPS)
    return NO_PERIOD, text


def _stretch(plain: str, calendar: Calendar) -> WrittenPeriod | None:
    """Stretches that would be misread: 2023年1月～2月, IV-VI, "6 months 2023", "3-7 Jan", and Jan-Jan."""
    if found := _COUNTED_MONTHS.fullmatch(plain):
        return WrittenPeriod(SPAN, int(found[2] or 0), int(found[1]), style=BY_MONTHS)
    if (found := _DAYS.fullmatch(plain)) and (month := calendar.months.get(vocabulary.folded(found[1] or found[4]))):
        is_date = found[1] and int(found[2]) >= int(found[3])
        return None if is_date else _named_months(_Parts(months=[month, month]), [], [found[2], found[3]])
    if found := NUMBERED_MONTHS.search(plain):
        first, last = int(found[1]), int(found[2])
    elif found := _ROMAN_MONTHS.match(plain):
        first, last = (vocabulary.ROMAN[numeral] for numeral in found.groups())
        if last <= 4:
            return WrittenPeriod(SPAN, _year(re.sub(r"\D", "", plain)), last * (first == 1), style=ROMAN_NUMERAL)
    elif (found := re.search(rf"({LETTERS})\.? ?[-–] ?\1\b", plain)) and calendar.months.get(
        vocabulary.folded(found[1])
    ) == 1:
        first = last = 1
    else:
        return None
    rest = _from_tokens(f"{plain[: found.start()]} {plain[found.end() :]}", calendar)
    years = [rest.year] if rest.form == YEAR else []
    if first == last:
        return WrittenPeriod(SPAN, rest.year, last, style=BY_MONTHS)
    return _named_months(_Parts(months=[first, last]), years, [])


def _from_tokens(plain: str, calendar: Calendar) -> WrittenPeriod:
    tokens = tokens_of(re.sub(r"(?<=^\d{4})\.0$", "", plain))
    parts = _sorted_out(tokens, calendar.months) if 0 < len(tokens) <= _MOST_TOKENS else None
    return _assemble(parts, calendar) if parts else NO_PERIOD


def _in_financial_year(plain: str, calendar: Calendar) -> WrittenPeriod | None:
    """Such as Q1 2023/24, FY24 Q1, FY2024 or 2023年度."""

    def year_of(digits: str) -> int:
        return int(digits) if len(digits) == 4 else full_year(int(digits))

    if (found := _TWO_YEARS.search(plain)) and year_of(found[2]) == year_of(found[1]) + 1:
        year, kind = year_of(found[1]), TWO_YEARS
    elif found := _FINANCIAL_YEAR.search(plain):
        year = year_of(found[1] or found[2])
        kind = FINANCIAL_YEAR if found[1] else JAPANESE_YEAR if calendar.japanese else CALENDAR_YEAR
    else:
        return None
    rest = f"{plain[: found.start()]} {plain[found.end() :]}"
    if not tokens_of(rest):
        form = SPLIT_YEAR if kind == TWO_YEARS else YEAR
        return WrittenPeriod(form, year, year_kind=kind) if kind != TWO_YEARS or "fy" in plain else None
    part = _from_tokens(rest, calendar)
    # "Jan 22/23" may compare two years or name two days, so a month needs the year in full.
    fits = part.form == QUARTER or (part.form == MONTH and (kind != TWO_YEARS or len(found[1]) == 4))
    return part._replace(year=year, year_kind=kind) if fits and not part.year else None


@dataclass
class _Parts:
    numbers: list[str] = field(default_factory=list)
    months: list[int] = field(default_factory=list)
    ordinals: list[str] = field(default_factory=list)
    unit: str = ""
    year_first: bool = False


def _sorted_out(tokens: list[str], months: Mapping[str, int]) -> _Parts | None:
    """None if any word has nothing to do with time."""
    parts = _Parts()
    units = (
        ("quarter", vocabulary.QUARTER),
        ("month", vocabulary.MONTH),
        ("week", vocabulary.WEEK),
        ("half", vocabulary.HALF),
    )
    for token in tokens:
        if token.isdecimal():
            parts.numbers.append(str(int(token)).zfill(len(token)))
        elif token in months:
            parts.months.append(months[token])
        elif token in vocabulary.ORDINALS or token in vocabulary.ROMAN:
            parts.ordinals.append(token)
        elif unit := next((name for name, known in units if token in known), ""):
            parts.unit = unit if parts.unit in ("", "half") else parts.unit
        elif token == "a" and len(tokens) > 2:
            continue  # As in "enero a marzo", but not in the label "A 2019".
        elif token not in vocabulary.FILLERS and token not in _YEAR_TERMS:
            return None
    # "24Q1" opens with its year, and "1Q24" with its quarter.
    parts.year_first = tokens[0].isdecimal()
    if not parts.unit and not parts.months and not parts.numbers:
        return None
    return parts


def _year(number: str, *, buddhist: bool = False) -> int:
    year = int(number) if len(number) == 4 else 0
    if buddhist and 2480 <= year <= 2620:
        return year - BUDDHIST_OFFSET
    return year if FIRST_YEAR <= year <= LAST_YEAR else 0


def _assemble(parts: _Parts, calendar: Calendar) -> WrittenPeriod:
    buddhist = bool(parts.months or parts.unit)
    years = list(dict.fromkeys(filter(None, (_year(number, buddhist=buddhist) for number in parts.numbers))))
    rest = [number for number in parts.numbers if not _year(number, buddhist=buddhist)]
    if parts.months:
        return _named_months(parts, years, rest)
    if parts.unit or parts.ordinals:
        return _numbered_part(parts, years, rest, calendar)
    return _only_numbers(parts.numbers)


def from_january(periods: Periods) -> bool:
    """Whether most are stretches such as "Jan-May"."""
    so_far = (periods["form"] == SPAN) & (periods["part"] > 0) & (periods["day"] == 0)
    return bool(2 * so_far.sum() > np.count_nonzero(periods["form"]))


def _named_months(parts: _Parts, years: list[int], rest: list[str]) -> WrittenPeriod:
    first, last = parts.months[0], parts.months[-1]
    if any(len(number) > 2 for number in rest) or len(rest) > 2:
        return NO_PERIOD
    # With no year, "Jan 24 - Feb 24" is two months and "24 Jan - 2 Feb" is ten days.
    two_months = len(parts.months) == 2
    if len(rest) == 2 and (years or (two_months and (first == last or int(rest[0]) > int(rest[1])))):
        since, until = map(int, rest)
        closing = years[-1] if years else _LEAP_YEAR
        opening = years[0] if len(years) > 1 else closing - (first > last)
        whole = checked_date(opening - (not years), first, until + 1) == NO_PERIOD
        if first == last and since == 1 and whole:
            return WrittenPeriod(MONTH, opening * bool(years), first)
        if 0 < _days_between(checked_date(opening, first, since), checked_date(closing, last, until)) <= _LONGEST_STAY:
            return WrittenPeriod(SPAN, opening * bool(years), first, since)
    year = years[0] if len(years) == 1 else 0
    if len(years) > 1 or (parts.unit == "half" and first == last):
        return WrittenPeriod(SPAN, year)
    if first != last or parts.unit == "quarter":
        year = year or (full_year(int(rest[-1])) if rest and len(rest[-1]) == 2 else 0)
        if first == last or (first % 3 == 1 and last == first + 2):
            return WrittenPeriod(QUARTER, year, (last + 2) // 3, style=BY_MONTHS)
        if year and (first, last) == (1, 12):
            return WrittenPeriod(YEAR, year, style=BY_MONTHS)
        return WrittenPeriod(SPAN, year, last, style=BY_MONTHS) if first == 1 else WrittenPeriod(SPAN)
    if not rest:
        return WrittenPeriod(MONTH, year, first)
    if len(rest) == 2:
        return (
            WrittenPeriod(SPAN)
            if year or len(parts.months) > 1
            else checked_date(full_year(int(rest[1])), first, int(rest[0]))
        )
    return checked_date(year, first, int(rest[0])) if year else WrittenPeriod(MONTH_AND_NUMBER, int(rest[0]), first)


def _numbered_part(parts: _Parts, years: list[int], rest: list[str], calendar: Calendar) -> WrittenPeriod:
    """A quarter, month or week given by its number: Q1 1998, 2024M01, Triwulan I, 2024-IV."""
    ordinals = [vocabulary.ORDINALS.get(word) or vocabulary.ROMAN[word] for word in parts.ordinals]
    if calendar.taiwanese and not years and len(rest) == 2 and _LONG_TAIWANESE_YEAR.fullmatch(rest[0]):
        years = [int(rest.pop(0)) + TAIWANESE_OFFSET]
    if any(len(number) > 2 for number in rest):
        return NO_PERIOD
    if not years and len(rest) + len(ordinals) == 2 and rest and parts.unit:
        short = rest.pop(0 if len(rest[-1]) == 1 or (parts.year_first and len(rest[0]) == 2) else -1)
        if len(short) != 2:
            return NO_PERIOD
        years = calendar.full_years([int(short)])
    numbers = ordinals + [int(number) for number in rest]
    year = years[0] if years else 0
    if parts.unit == "month" and year and len(numbers) == 2 and parts.numbers[0] == str(year):
        return checked_date(year, *numbers) if not ordinals else NO_PERIOD
    if not numbers or not (year or parts.unit):
        return NO_PERIOD
    if len(years) > 1 or len(set(numbers)) > 1 or parts.unit == "half":
        return WrittenPeriod(SPAN) if year else NO_PERIOD
    return _part_of_year(parts.unit, year, numbers[0])


def _part_of_year(unit: str, year: int, number: int) -> WrittenPeriod:
    if unit == "week":
        return week_start(year, number) if year else WrittenPeriod(WEEK if 1 <= number <= 53 else NONE, day=number)
    if unit == "quarter":
        return WrittenPeriod(QUARTER, year, number) if 1 <= number <= 4 else NO_PERIOD
    if not 1 <= number <= 12:
        return WrittenPeriod(YEAR if year else SPAN, year) if number in (0, 13) else NO_PERIOD
    # A bare Roman numeral is taken for a quarter, and the layout corrects that if the line goes past IV.
    return WrittenPeriod(MONTH if unit or number > 4 else QUARTER, year, number, style=PLAIN if unit else ROMAN_NUMERAL)


def _only_numbers(numbers: list[str]) -> WrittenPeriod:
    if len(numbers) == 6:
        return _date_range(_only_numbers(numbers[:3]), _only_numbers(numbers[3:]))
    if len(numbers) == 1 and len(numbers[0]) in (6, 8):
        cuts = (0, 2, 6) if len(numbers[0]) == 6 and not _year(numbers[0][:4]) else (0, 4, 6, 8)
        numbers = [part for low, high in itertools.pairwise(cuts) if (part := numbers[0][low:high])]
    year, values = _year(numbers[0]), [int(number) for number in numbers]
    lengths = [len(number) for number in numbers]
    if len(numbers) == 1:
        return WrittenPeriod(YEAR, year) if year else NO_PERIOD
    if len(numbers) == 2 and year:
        if lengths[1] <= 2 and 1 <= values[1] <= 12:
            return WrittenPeriod(MONTH, year, values[1])
        if lengths[1] in (2, 4) and values[1] in (year + 1, (year + 1) % 100):
            return WrittenPeriod(SPLIT_YEAR, year, year_kind=TWO_YEARS)
        return WrittenPeriod(SPAN) if _year(numbers[1]) else _part_of_year("month", year, values[1])
    if len(numbers) == 2:
        return WrittenPeriod(MONTH, values[1], values[0]) if _year(numbers[1]) and 1 <= values[0] <= 12 else NO_PERIOD
    if len(numbers) == 3 and year and max(lengths[1:]) <= 2:
        return checked_date(*values)
    if lengths == [3, 2, 2] and _LONG_TAIWANESE_YEAR.fullmatch(numbers[0]):
        return checked_date(values[0] + TAIWANESE_OFFSET, *values[1:])
    ends_in_year = lengths[-1] == 2 or _year(numbers[-1])
    if len(numbers) == 3 and max(lengths[:2]) <= 2 and ends_in_year and values[1] <= 31:
        return WrittenPeriod(THREE_NUMBERS, *values)
    return NO_PERIOD


def _date_range(first: WrittenPeriod, last: WrittenPeriod) -> WrittenPeriod:
    """A week, month, quarter or year that is given by its first and last days is known by its first."""
    if first.form == last.form == THREE_NUMBERS:
        orders = (
            [checked_date(full_year(one.day) if one.day < 100 else one.day, *one[1:3][::step]) for one in (first, last)]
            for step in (-1, 1)
        )
        found = [dates for dates in orders if _days_between(*dates) > 0]
        return _date_range(*min(found, key=lambda dates: _days_between(*dates))) if found else WrittenPeriod(SPAN)
    days = _days_between(first, last)
    return first if days in _DAYS_IN_A_PERIOD else first._replace(form=SPAN) if days else NO_PERIOD


def _days_between(first: WrittenPeriod, last: WrittenPeriod) -> int:
    """With both, or 0 unless they are dates."""
    return (datetime.date(*last[1:4]) - datetime.date(*first[1:4])).days + 1 if first.form == last.form == DATE else 0


def checked_date(year: int, month: int, day: int) -> WrittenPeriod:
    try:
        datetime.date(year, month, day)
    except ValueError:
        return NO_PERIOD
    return WrittenPeriod(DATE, year, month, day)


def week_start(year: int, week: int) -> WrittenPeriod:
    try:
        monday = datetime.date.fromisocalendar(year, week, 1)
    except ValueError:
        return NO_PERIOD
    return WrittenPeriod(DATE, monday.year, monday.month, monday.day)
