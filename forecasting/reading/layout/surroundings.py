"""The texts around a table, and the periods that they name."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath
from typing import Literal, NamedTuple

from forecasting.reading import vocabulary
from forecasting.reading.cells.calendars import Calendar
from forecasting.reading.cells.period_text import (
    CALENDAR_YEAR,
    MONTH,
    MONTH_AND_NUMBER,
    NO_PERIOD,
    NUMBERED_MONTHS,
    QUARTER,
    WrittenPeriod,
    read_period,
    tokens_of,
)
from forecasting.reading.derived import growth_last
from forecasting.reading.files.grid import Origin
from forecasting.reading.log import Log
from forecasting.reading.month_names import month_meanings, months_for
from forecasting.reading.vocabulary import LETTERS
from forecasting.text import Message, message, phrase

_NOT_THE_YEAR = re.compile(
    r"\d{4}[-_./]\d\d?[-_./]\d\d?(?!\d)|(?<!\d)\d\d?[-_./]\d\d?[-_./]\d{4}|\d{4}\s*=\s*100|\b(?:base|basis|dasar)\D{0,8}\d{4}"
    r"|\d{4} prices|\b(?:table|tabel|tabla|tabelle|tableau|no\.?) ?\d{4}\b"
)
_YEARS = re.compile(r"(?<![\d,])((?:19|20)\d\d)(?:[-/–_](\d\d)(?!\d))?(?!\d)")
_FINANCIAL_YEAR = re.compile(r"\b(?:fy|fiscal(?: year)?) ?\d[\d/–-]*|\d{4} ?年度|\d{4}[-/–]\d+")
_TWO_DATES = re.compile(r"{0}\D{{1,9}}{0}".format(r"(\d{1,4}[-./]\d\d?[-./]\d{1,4})"))
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MOST_PIECES = 40
_UNMISTAKABLE = 5
"""A month's name of this many letters is no other word, as "mar" and "des" may be."""
_BETWEEN = (
    vocabulary.FILLERS | vocabulary.YEAR | vocabulary.MONTH | {"a", "au", "through", "sampai", "dengan", "hingga"}
)


class Clue(NamedTuple):
    source: Literal["title", "sheet", "file"]
    text: str

    @property
    def where(self) -> Message:
        return {
            "title": phrase("the title, {text:quoted}", text=self.text),
            "sheet": phrase("the sheet's name, {text:quoted}", text=self.text),
            "file": phrase("the file's name, {text:quoted}", text=self.text),
        }[self.source]


class NamedPart(NamedTuple):
    """The months from `first` to `last` that a text names: one, a quarter, or a stretch such as January to May."""

    first: int
    last: int
    year: int
    clue: Clue
    alone: bool
    """Whether the text says nothing else."""
    numbered_quarter: bool = False
    """Whether it is such as Q1, and so other months in a financial year."""


@dataclass(frozen=True)
class Surroundings:
    """Lists of titles have the nearest first."""

    titles: tuple[str, ...]
    sheet: str
    origin: Origin
    calendar: Calendar = field(default_factory=Calendar)
    sheet_titles: tuple[str, ...] = ()
    """The titles of the tables above and beside it, which may hold for it too."""
    fields: Mapping[str, str] = field(default_factory=dict)
    """Rows of metadata, by their names."""
    numbered: bool = False
    """Whether a sheet's name such as 3 or 03-24 is a month."""

    @property
    def file(self) -> str:
        return PurePath(self.origin.name).stem

    def clues(self) -> list[Clue]:
        own = growth_last(self.titles)
        titles = [Clue("title", title) for title in (*own, *self.sheet_titles) if not is_aside(title)]
        return [*titles, Clue("sheet", self.sheet), Clue("file", self.file)]

    def years_in(self, text: str) -> list[int]:
        found: list[int] = []
        for year, following in _YEARS.findall(self._dated(text)):
            runs_on = following and int(following) == (int(year) + 1) % 100
            found += [int(year), int(year) + 1] if runs_on else [int(year)]
        return sorted(set(found))

    def _dated(self, text: str) -> str:
        if self.calendar.taiwanese and re.fullmatch(r"1[0-2]\d", text.strip()):
            return str(self.calendar.full_years([int(text)])[0])
        plain = vocabulary.folded(self.calendar.westernised(text.lower()))
        return _NOT_THE_YEAR.sub(" ", _TWO_DATES.sub(_as_months, plain))

    def named_year(self) -> tuple[int, Clue] | None:
        """The nearest text that names one year and no other."""
        return next(((years[0], clue) for clue in self.clues() if len(years := self.years_in(clue.text)) == 1), None)

    def financial_year(self) -> WrittenPeriod | None:
        """Such as FY2024 or 2023/24, if the nearest text that names any year names that and no other."""
        for clue in self.clues():
            text = self._dated(clue.text)
            if len(found := _FINANCIAL_YEAR.findall(text)) == 1 and not self.years_in(text.replace(found[0], " ")):
                year = read_period(found[0], self.calendar)
                return year if year.year_kind != CALENDAR_YEAR else None
            if self.years_in(text):
                break
        return None

    @cached_property
    def _parts(self) -> list[NamedPart]:
        return [part for clue in self.clues() if (part := self.part_in(clue))]

    def named_part(self, log: Log) -> NamedPart | None:
        """The nearest part of a year that is named."""
        found = self._parts
        in_name = next((part for part in found if part.clue.source == "sheet" and part.alone), None)
        # A sheet is often a copy of the last month's, with the old title left in.
        if in_name and found[0].first == found[0].last != in_name.last == in_name.first:
            log.warn(
                message(
                    "layout.months_disagree",
                    "The month was taken from {chosen}, but {other}, names another. Check it.",
                    chosen=in_name.clue.where,
                    other=found[0].clue.where,
                )
            )
            return in_name
        return found[0] if found else None

    def part_in(self, clue: Clue) -> NamedPart | None:
        text = self._dated(clue.text)
        if clue.source == "sheet" and self.numbered and (part := numbered_sheet(clue, self.calendar)):
            return part
        if stretch := NUMBERED_MONTHS.search(text):
            return NamedPart(int(stretch[1]), int(stretch[2]), max(self.years_in(clue.text), default=0), clue, False)
        tokens = tokens_of(text)[:_MOST_PIECES]
        calendar = replace(
            self.calendar, months=months_for(token for token in tokens if token.isalpha() or not token.isascii())
        )
        year = max(self.years_in(clue.text), default=0)
        whole = read_period(text, calendar) if len(tokens) <= _UNMISTAKABLE else NO_PERIOD
        alone = whole.form in (MONTH, QUARTER, MONTH_AND_NUMBER)
        if whole.form == MONTH_AND_NUMBER:
            year = replace(calendar, taiwanese=False).full_years([whole.year])[0] if whole.year != whole.part else 0
        if months := _named_months(tokens, calendar.months):
            is_quarter = whole.form == QUARTER
            return (
                NamedPart(months[-1] - 2 if is_quarter else months[0], months[-1], year, clue, alone)
                if len(months) <= 2
                else None
            )
        pieces = re.findall(
            r"\d+\s?年\s?\d+\s?月|\d+\s?月|[^\s_,;:()]+", re.sub(r"(?<=[a-z]{4})-?(?=\d{4})", " ", text)
        )[:_MOST_PIECES]
        runs = (" ".join(pieces[low : low + size]) for size in (3, 2, 1) for low in range(len(pieces) - size + 1))
        periods = [
            period
            for run in runs
            if (period := read_period(run, replace(calendar, months={}))).form in (MONTH, QUARTER)
        ]
        if len({(period.form, period.part) for period in periods}) != 1:
            return None
        length = 3 if periods[0].form == QUARTER else 1
        last = periods[0].part * length
        year = max(period.year for period in periods) or year
        return NamedPart(last - length + 1, last, year, clue, alone, numbered_quarter=length == 3)

    def without_periods(self, text: str, *, parts: bool) -> str:
        """A text without its years, and with `parts` without its months and quarters either."""
        western = self.calendar.westernised(text)
        if parts:
            if read_period(western, replace(self.calendar, months=months_for(tokens_of(text)))).form or re.fullmatch(
                r"[\d\W_]*", western
            ):
                return ""
            western = re.sub(r"(?i)\d{4}[-_m]\d\d(?!\d)|\d+\s?月|(?<![^\W_])q[1-4](?![^\W_])", "", western)
            western = re.sub(
                LETTERS, lambda term: "" if vocabulary.folded(term[0]) in month_meanings() else term[0], western
            )
        return without_years(western)


def _as_months(dates: re.Match[str]) -> str:
    """01/03/2024 - 31/03/2024 is March. The last day of a month shows the order."""
    first, last = (list(map(int, re.findall(r"\d+", date))) for date in dates.groups())
    year, day = last.index(max(last)), last.index(sorted(last)[1])
    if len({year, day}) < 2 or first[day] != 1 or last[day] < 28 or first[year] != last[year] or last[year] < 1900:
        return dates[0]
    months = dict.fromkeys(date[3 - year - day] for date in (first, last))
    names = [_MONTHS[month - 1] for month in months if 1 <= month <= 12]
    return f" {'-'.join(names)} {last[year]} " if len(names) == len(months) else dates[0]


def numbered_sheet(clue: Clue, calendar: Calendar) -> NamedPart | None:
    """A sheet called 03-24 or 24.03, or just 3."""
    if not re.fullmatch(r"[0-9]{1,2}(?:[-._ ][0-9]{2})?", clue.text.strip()):
        return None
    month, *year = sorted(map(int, re.findall(r"\d+", clue.text)))
    if not 1 <= month <= 12 or (year and year[0] <= 12):
        return None
    return NamedPart(month, month, calendar.full_years(year)[0] if year else 0, clue, True)


def _named_months(tokens: list[str], months: Mapping[str, int]) -> list[int]:
    """The months that a text names, leaving out short words that only look like one."""
    telling = [token for token in tokens if token not in _BETWEEN or token in months]

    def is_month(place: int) -> bool:
        beside = telling[max(place - 1, 0) : place] + telling[place + 1 : place + 2]
        dated = any(token.isdigit() or token in months for token in beside)
        return dated or place == len(telling) - 1 or len(telling) <= 2 or len(telling[place]) >= _UNMISTAKABLE

    return list(
        dict.fromkeys(months[token] for place, token in enumerate(telling) if token in months and is_month(place))
    )


def is_aside(title: str) -> bool:
    """Whether a line near a table is about its source or release rather than its subject."""
    text = vocabulary.folded(title)
    return bool(
        vocabulary.RELEASE.search(text) or re.match(r"\W*(source|sumber|fuente|quelle|note|catatan|πηγη|ที่มา)", text)
    )


def without_years(text: str) -> str:
    plain = re.sub(r"(?i)(?:\b(?:year|tahun|in|for)\s)?(?<!\d)(?:19|20)\d\d(?:[-/–]\d\d)?(?!\d)年?", "", text)
    return " ".join(re.sub(r"\(\W*\)", "", plain).split()).strip(" ,;:-–_")
