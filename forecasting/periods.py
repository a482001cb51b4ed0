"""Months, quarters and years: how they are named, typed and counted."""

import re
from dataclasses import dataclass

import pandas as pd

from forecasting.errors import InputError

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True)
class Frequency:
    """How often a series is observed. `code` is the pandas period alias."""

    name: str
    code: str
    unit: str
    per_year: int

    def count(self, number: int) -> str:
        """A number of periods in words: "17 months", "1 quarter"."""
        return f"{number:,} {self.unit}{'' if number == 1 else 's'}"


MONTHLY = Frequency("monthly", "M", "month", 12)
QUARTERLY = Frequency("quarterly", "Q", "quarter", 4)
YEARLY = Frequency("yearly", "Y", "year", 1)
FREQUENCIES = {frequency.name: frequency for frequency in (MONTHLY, QUARTERLY, YEARLY)}
_BY_ALIAS = {"M": MONTHLY, "Q-DEC": QUARTERLY, "Y-DEC": YEARLY}


def frequency_of(period: pd.Period) -> Frequency:
    if period.freqstr not in _BY_ALIAS:
        raise InputError(
            f"Periods of kind {period.freqstr!r} are not supported. Use calendar months, quarters or years."
        )
    return _BY_ALIAS[period.freqstr]


def period_code(period: pd.Period) -> str:
    """The form for files and flags: 2026-03, 2026-Q1 or 2026."""
    return str(period).replace("Q", "-Q")


def period_label(period: pd.Period) -> str:
    """The form for people: Mar 2026, 2026 Q1 or 2026."""
    if frequency_of(period) is MONTHLY:
        return f"{_MONTHS[period.month - 1]} {period.year}"
    return str(period).replace("Q", " Q")


def parse_period(text: str) -> pd.Period:
    """Read a period typed in either of the two forms above."""
    typed = text.strip()
    if (found := re.fullmatch(r"([A-Za-z]{3}) ([12]\d{3})", typed)) and found[1].title() in _MONTHS:
        return pd.Period(year=int(found[2]), month=_MONTHS.index(found[1].title()) + 1, freq="M")
    if found := re.fullmatch(r"([12]\d{3})-(0?[1-9]|1[0-2])", typed):
        return pd.Period(year=int(found[1]), month=int(found[2]), freq="M")
    if found := re.fullmatch(r"([12]\d{3})[- ]?[Qq]([1-4])", typed):
        return pd.Period(year=int(found[1]), quarter=int(found[2]), freq="Q")
    if re.fullmatch(r"[12]\d{3}", typed):
        return pd.Period(typed, freq="Y")
    raise InputError(f"{text!r} is not a period. Write a month as 2026-03, a quarter as 2026-Q1 or a year as 2026.")


def as_period(value: pd.Period | str, frequency: Frequency, *, end: bool = False) -> pd.Period:
    """A period at the given frequency. A longer one stands for its first part, or with `end` its last."""
    period = parse_period(value) if isinstance(value, str) else value
    return period.asfreq(frequency.code, how="end" if end else "start")
