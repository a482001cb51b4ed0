"""Labels that date a value by another period, as "Last year" does, or "Tue" beside the week's first day."""

import re
from dataclasses import replace

import numpy as np

from forecasting.reading import vocabulary
from forecasting.reading.cells.period_text import DATE, MONTH, NONE, QUARTER
from forecasting.reading.files.grid import Integers, last_true
from forecasting.reading.layout.ambiguous_dates import day_numbers, month_numbers
from forecasting.reading.layout.labels import UNNAMED, Labels
from forecasting.reading.log import Log
from forecasting.text import message

_YEARS_BACK = -2
"""The place of the labels that keep this year's values apart from last year's until both are dated."""
_MOST_LABELS = 400
_FRENCH_YEARS = re.compile("n ?- ?1"), re.compile("n")


def _without(pattern: re.Pattern[str], texts: tuple[str, ...]) -> list[str]:
    return [re.sub(rf"(?i)[\s(,:-]{{0,3}}\b(?:{pattern.pattern})[\s).]{{0,3}}$", "", text) for text in texts]


def with_last_year_marked(lines: list[Labels], log: Log) -> list[Labels]:
    """A label such as "Rooms last year" is of the series "Rooms", and a bare "Last year" of the only one before it."""
    for place, line in enumerate(lines):
        # Among codes, LY is Libya.
        if len(line.texts) > _MOST_LABELS or line.insisted or sum(len(text) == 2 for text in line.texts) > 2:
            continue
        # N is this year only beside N-1.
        in_french = set(re.findall(r"\bN ?- ?(\d)", " ".join(line.texts))) == {"1"}
        patterns = _FRENCH_YEARS if in_french else (vocabulary.LAST_YEAR, vocabulary.THIS_YEAR)
        last, this = (_without(pattern, line.texts) for pattern in patterns)
        names = {name for name, text, other in zip(this, line.texts, last, strict=True) if text and other == text}
        is_last = [name != text and (not name or name in names) for name, text in zip(last, line.texts, strict=True)]
        earlier = np.array(is_last)[line.ids]
        if not earlier.any() or earlier.all():
            continue
        merged = Labels.of(line.name, line.ids, np.where(is_last, last, this).tolist(), line.place)
        bare = earlier & (merged.ids == 0) & ("" not in names)
        if (np.diff(np.flatnonzero(bare), prepend=-1) != 2).any():
            continue
        merged = replace(merged, ids=merged.ids[last_true(~bare)])
        template = "The values under {title:quoted} were read as those of a year earlier."
        log.note(message("layout.last_year", template, title=line.texts[line.ids[earlier.argmax()]]))
        marks = Labels("", earlier + np.int32(1), ("", "0", "1"), _YEARS_BACK)
        return [marks, *lines[:place], *[merged] * bool(merged.ids.any()), *lines[place + 1 :]]
    return lines


def dated_by_labels(
    forms: Integers, counts: Integers, row_keys: list[Labels], column_keys: list[Labels], log: Log
) -> tuple[Integers, Integers, list[Labels], list[Labels]]:
    """The cells' periods, and the keys that are left. A period that the table lists itself keeps its own values."""
    row_keys, column_keys = list(row_keys), list(column_keys)
    for lines, shape in ((row_keys, (-1, 1)), (column_keys, (1, -1))):
        for line in [line for line in lines if line.place == _YEARS_BACK]:
            forms, counts, earlier = np.broadcast_arrays(forms, counts, (line.ids == 2).reshape(shape))
            moved = _year_before(forms, counts)
            known = np.isin(16 * moved + forms, (16 * counts + forms)[~earlier])
            known |= (forms == DATE) & (moved >= counts.min())
            forms, counts = np.where(earlier & known, NONE, forms), np.where(earlier, moved, counts)
            lines.remove(line)
            if len(left := row_keys + column_keys) == 1 and lines:
                lines[0] = Labels.of(left[0].name, left[0].ids, [UNNAMED, *left[0].texts[1:]], left[0].place)
    if (forms == DATE).all() and len(counts) > 1 and len(weekday := np.unique(counts % 7)) == 1:
        for line in column_keys:
            names = (vocabulary.folded(text).rstrip(".") for text in line.texts)
            days = np.array([vocabulary.WEEKDAYS.get(name, -1) for name in names])[line.ids]
            if len(set(days.tolist()) - {-1}) >= 5:
                template = "Each row is a week, and each value was dated by its day. Other columns were left out."
                log.note(message("layout.weekdays", template))
                opening = days[days >= 0][0]
                forms = np.where(days < 0, NONE, forms)
                counts = counts + (days - opening) % 7 - (weekday[0] - opening) % 7
                return forms, counts, row_keys, [other for other in column_keys if other is not line]
    return forms, counts, row_keys, column_keys


def _year_before(forms: Integers, counts: Integers) -> Integers:
    months = month_numbers(counts)
    now, before, after = (day_numbers(np.array(1970), months + step, np.array(1)) for step in (1, -11, -10))
    weekly = counts.size > 2 and not np.ptp(counts % 7)
    dates = counts - 364 if weekly else np.minimum(before + counts - now, after - 1)
    return np.select([forms == DATE, forms == MONTH, forms == QUARTER], [dates, counts - 12, counts - 4], counts - 1)
