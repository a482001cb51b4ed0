"""Classify each distinct text of a grid, and then the cells that mean something else where they stand."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from forecasting.reading import limits
from forecasting.reading.cells import period_text
from forecasting.reading.cells.calendars import TAIWANESE_OFFSET, Calendar, full_year
from forecasting.reading.cells.number_text import NUMBER, TEXT, Numbers
from forecasting.reading.cells.period_text import Periods, periods_of, read_period
from forecasting.reading.cells.periods_by_context import read_in_context
from forecasting.reading.cells.remarked_periods import read_remarked_periods
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import Grid, Integers, flags
from forecasting.reading.log import Log
from forecasting.reading.month_names import months_for
from forecasting.reading.options import ReadOptions
from forecasting.series import Flags
from forecasting.text import message

_LONGEST_PERIOD, _DAYS_THAT_OPEN_PERIODS = 48, 6
_LAST_DAYS = np.array([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_INVISIBLE = "[\u200b\u200e\u200f\u202a-\u202e\u2060\xad]"
_WIDE_MARKS = str.maketrans("．，－％／٫٬", ".,-%/.'")
# Arrow compiles a pattern at each call, and one with all of Unicode's letters in it takes longer than a small sheet.
_DISGUISED = (
    rf"""^="|^'[-+=@\d]|^Unnamed: \d|^\*\*\d\S*\*\*$|{_INVISIBLE}"""
    r"|\d[万萬만] ?\d|[^\P{Nd}0-9]|\pM|^(?:\D +){2,}\D$"
)
_DOT_LEADERS = r"([^\d\s.…])(?:(?: ?[.…]){4,}| \.\.+)$"
_PAST_FOUR = r"\W{0,2}(?:0?[5-9]|1[0-2])\b"
_UNITS = (
    ("kw", "week", rf"(?:^|\d{{4}}\W{{0,2}})kw{_PAST_FOUR}", 1),
    ("sem", "week", rf"(?:^|\d{{4}}\W{{0,2}})sem{_PAST_FOUR}", 1),
    ("u", "week", r"^\d{4}u\d\d$", 1),
    ("t", "month", rf"^t{_PAST_FOUR}\W+\d{{4}}$", 1),
    ("t", "month", rf"^t{_PAST_FOUR}$", 8),
)
"""Letters, the unit that they then mean, and the texts that show it, of which there must be so many."""
_DITTOS = {'"', "''", "”", "〃", '-"-', "-,,-", "ditto", "idem", "s.d.a."}
_YEAR = r"(?:1[89]\d\d|20\d\d|2100)"
_YEAR_OF_EITHER_ERA = r"(?:1[89]\d\d|20\d\d|2100|25[2-8]\d)"
_ISO_PERIOD = rf"^{_YEAR}-(?:Q[1-4]|\d\d(?:-\d\d)?)$"
_ISO_DATE_LENGTH = 10
_WIDEST_TIDY_TABLE = 2000
_TEXTS_THAT_SHOW_THE_SCRIPT = 5000


def classify(grid: Grid, options: ReadOptions, log: Log) -> Cells:
    numbers = Numbers.of(_cleaned(grid.texts), grid.stored_numbers)
    kinds = numbers.trait("kind").astype(np.int8)
    tokens = [period_text.tokens_of(shape) if len(shape) <= _LONGEST_PERIOD else None for shape in numbers.shape_texts]
    months = (
        {} if _has_iso_column(numbers.texts, grid.codes) else months_for({term for own in tokens for term in own or ()})
    )
    calendar = Calendar.of(months, f"{grid.name} {_other_scripts(numbers)}", buddhist=options.buddhist_years)
    calendar = replace(calendar, respelled=_units_by_their_numbers(numbers.texts, tokens))
    about_time = np.array([bool(own and period_text.may_be_time(own, months)) for own in tokens])
    worded_like_time = about_time[numbers.shape_codes] & (kinds != NUMBER)
    periods = _periods(numbers, worded_like_time, calendar)
    if calendar.only_by_script and _has_short_year_of_this_century(numbers, periods):
        calendar = replace(calendar, taiwanese=False, only_by_script=False)
        periods = _periods(numbers, worded_like_time, calendar)
    # Stretches that begin on any day are stays or weeks, and each counts on its first.
    stays = (periods["form"] == period_text.SPAN) & (periods["day"] > 0)
    if len(np.unique(periods["day"][stays])) > _DAYS_THAT_OPEN_PERIODS:
        periods["form"][stays] = period_text.DATE
    # "June 30" and "March 31" are the ends of months, and not in the 2030s.
    short = periods["form"] == period_text.MONTH_AND_NUMBER
    months_named, after = periods["part"][short], periods["year"][short]
    if len(set(after.tolist())) > 1 and (np.abs(after - _LAST_DAYS[months_named]) <= (months_named == 2)).all():
        periods["form"][short], periods["year"][short] = period_text.MONTH, 0
    # 2024.01 may be a number, but 01.02.2024 and "1 T" are not.
    kinds[(periods["form"] != period_text.NONE) & (kinds != NUMBER)] = TEXT
    codes = _without_dittos(grid.codes, numbers)
    cells = Cells(grid, numbers, periods, codes, kinds[codes], periods["form"].astype(np.int8)[codes], calendar)
    if cells.codes.size:
        read_in_context(cells, log)
        read_remarked_periods(cells, log)
    if calendar.only_by_script:
        _warn_of_guessed_era(cells, log)
    for array in (cells.periods, cells.codes, cells.kinds, cells.forms):
        array.flags.writeable = False
    return cells


def _units_by_their_numbers(texts: pa.StringArray, tokens: list[list[str] | None]) -> tuple[tuple[str, str], ...]:
    """KW, T and Sem are quarters or halves in some languages, but not on a sheet where they count past four."""
    used = {own[place] for own in tokens if own and len(own) <= 4 for place in range(len(own) - 1)}
    return tuple(
        (letters, unit)
        for letters, unit, telling, fewest in _UNITS
        if letters in used and flags(pc.match_substring_regex(texts, telling, ignore_case=True)).sum() >= fewest
    )


def _without_dittos(codes: Integers, numbers: Numbers) -> Integers:
    """A copy in which each ditto mark is what stands above it."""
    dittos = np.array([shape.lower() in _DITTOS for shape in numbers.shape_texts])
    if not dittos.any():
        return codes.copy()
    own = np.where(dittos[numbers.shape_codes][codes], 0, np.arange(len(codes))[:, None])
    return np.take_along_axis(codes, np.maximum.accumulate(own), axis=0)


def _years_not_in_full(numbers: Numbers, periods: Periods) -> list[tuple[str, int]]:
    codes = np.flatnonzero(periods["year"])
    dated = zip(numbers.texts.take(codes).to_pylist(), periods["year"][codes].tolist(), strict=True)
    return [(text, year) for text, year in dated if str(year) not in text]


def _has_short_year_of_this_century(numbers: Numbers, periods: Periods) -> bool:
    """00Q1 beside 99Q4 shows that both are Western: Taiwan would go on with 100."""
    short = _years_not_in_full(numbers, periods)
    return any(year >= 2000 and str(year - TAIWANESE_OFFSET) not in text for text, year in short)


def _warn_of_guessed_era(cells: Cells, log: Log) -> None:
    """A year of 100 or more settles it."""
    short = _years_not_in_full(cells.numbers, cells.periods)
    counted = [(text, year) for text, year in short if str(year - TAIWANESE_OFFSET) in text]
    if counted and max(year for _, year in counted) < TAIWANESE_OFFSET + 100:
        example, year = counted[0]
        log.warn(
            message(
                "cells.guessed_taiwanese",
                "Short years were counted as in Taiwan, only because the sheet is in traditional Chinese: "
                "{example:quoted} is in {year:plain}. If it means {western:plain}, write the years in full.",
                example=example,
                year=year,
                western=full_year(year - TAIWANESE_OFFSET),
            )
        )


def _cleaned(texts: pa.StringArray) -> pa.StringArray:
    texts = pc.utf8_slice_codeunits(pc.utf8_trim_whitespace(texts), 0, limits.LONGEST_TEXT)
    texts = pc.replace_substring_regex(texts, _DOT_LEADERS, r"\1")
    disguised = pc.match_substring_regex(texts, _DISGUISED)
    if not pc.any(disguised).as_py():
        return texts
    plain = [_undisguised(text) for text in texts.filter(disguised).to_pylist()]
    return pc.replace_with_mask(texts, disguised, pa.array(plain, pa.string()))


def _undisguised(text: str) -> str:
    """Without what other programs add to a cell or spaces between letters, and with any number in plain digits."""
    text = re.sub(r"""^="(.*)"$|^'(?=[-+=@]|\d(?!00s?\b))|^Unnamed: \d\w*$""", lambda found: found[1] or "", text)
    text = re.sub(r"^\*\*(\d[\d.,/-]*)\*\*$", r"\1", text)
    text = re.sub(r"^(\d+)[万萬만] ?(\d{1,4})(?![\d.,千천])", lambda found: found[1] + found[2].zfill(4), text)
    text = unicodedata.normalize("NFC", re.sub(_INVISIBLE, "", text))
    if re.fullmatch(r"(?:[^\W\d] +){2,}[^\W\d]", text):
        text = re.sub(r"(?<! ) ", "", text)
    digits = re.sub(r"\d", lambda digit: str(unicodedata.decimal(digit[0])), text)
    return (digits if digits == text else digits.translate(_WIDE_MARKS)).strip()


def _other_scripts(numbers: Numbers) -> str:
    foreign = np.array([not shape.isascii() for shape in numbers.shape_texts])
    if not foreign.any():
        return ""
    codes = np.flatnonzero(foreign[numbers.shape_codes])[:_TEXTS_THAT_SHOW_THE_SCRIPT]
    return "\n".join(numbers.texts.take(codes).to_pylist())


def _periods(numbers: Numbers, worded_like_time: Flags, calendar: Calendar) -> Periods:
    """What each distinct text says about time."""
    year = _YEAR_OF_EITHER_ERA if calendar.buddhist else _YEAR
    number_like_time = (
        rf"^(?:{year}(?:\.0?|\.?(?:0\d|1[0-3])|(?:0\d|1[0-2])[0-3]\d)?|[01]?\d\.{year})"
        r"(?:\s*[^\d\s.,].*|\s\d\))?$|^[1-4] ?K$"
    )
    candidates = np.flatnonzero(worded_like_time | flags(pc.match_substring_regex(numbers.texts, number_like_time)))
    limits.check_texts(len(candidates))
    found = periods_of(read_period(text, calendar) for text in numbers.texts.take(candidates).to_pylist())
    periods = np.zeros(len(numbers.texts), dtype=found.dtype)
    periods[candidates] = found
    return periods


def _has_iso_column(texts: pa.StringArray, codes: Integers) -> bool:
    """A tidy table has no use for month names, and is spared the time that it takes to load them."""
    if len(codes) < 3 or codes.shape[1] > _WIDEST_TIDY_TABLE:
        return False
    for column in np.flatnonzero(flags(pc.match_substring_regex(texts.take(codes[1]), _ISO_PERIOD))):
        distinct = texts.take(pd.unique(codes[1:, column]))
        may_date_a_release = column > 0 and len(distinct[0].as_py()) >= _ISO_DATE_LENGTH
        if (
            len(distinct) > 12
            and not may_date_a_release
            and flags(pc.match_substring_regex(distinct, _ISO_PERIOD)).all()
        ):
            return True
    return False
