"""Titles of figures that follow from others: growth rates, shares, running totals and sampling errors."""

import functools
import re
from collections.abc import Iterable

from forecasting.reading import vocabulary
from forecasting.reading.log import Log
from forecasting.reading.options import DERIVED, Derived
from forecasting.text import first_few, message

_PATTERNS: dict[Derived, re.Pattern[str]] = {
    "sampling_errors": vocabulary.SAMPLING_ERROR,
    "growth": vocabulary.GROWTH,
    "shares": vocabulary.SHARE,
    "running_totals": vocabulary.RUNNING_TOTAL,
}
_STEM = 5
"""Terms are compared by their first letters, so that "arrival" meets "arrivals"."""


@functools.lru_cache(maxsize=4096)
def kind_in_title(title: str) -> Derived | None:
    text = vocabulary.folded(title)
    return next((kind for kind, pattern in _PATTERNS.items() if pattern.search(text)), None)


def growth_last(titles: Iterable[str]) -> list[str]:
    """A title such as "Change on 2022" names neither the table's values nor its year."""
    return sorted(titles, key=lambda title: kind_in_title(title) == "growth")


def is_comparison(title: str) -> bool:
    """As "2023/2022" and "23 vs 22" are, and a title that opens with a percent sign."""
    return bool(re.fullmatch(r"\d+ ?(?:[-/–:]|vs\.?) ?\d+(?: ?\(?%\)?)?|%.*", title.lower()))


def subject_of(title: str) -> frozenset[str]:
    """What a title is about, apart from any comparison: "GDP" in "GDP growth on a year earlier".

    Scripts without capitals are mostly written without spaces, so their terms cannot be told apart.
    """
    text = vocabulary.folded(title)
    if kind_in_title(title):
        text = vocabulary.COMPARED_WITH.split(text)[0]
    for pattern in _PATTERNS.values():
        text = pattern.sub(" ", text)
    terms = re.findall(r"[a-zà-ɏα-ωа-я]{2,}", text)
    return frozenset(term[:_STEM] for term in terms if term not in vocabulary.COMPARISON)


def derived_kind(title: str, levels: Iterable[frozenset[str]]) -> Derived | None:
    """The kind of figure that a title names, if its level is among these subjects. GDP growth without GDP is None."""
    kind = kind_in_title(title)
    if kind is None or not (subject := subject_of(title)):
        return kind
    levels = [level for level in levels if level]
    return kind if subject <= frozenset().union(*levels) or any(level <= subject for level in levels) else None


def report_set_aside(kind: Derived, names: Iterable[str], log: Log) -> None:
    log.note(
        message(
            "derived.set_aside",
            "{kind} were set aside, since the figures that they go with are there: {names:quoted}.",
            kind=DERIVED[kind],
            names=first_few(names, 3),
        )
    )
    log.offer("include", kind)
