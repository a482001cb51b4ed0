"""Cells that are periods only because of where they stand.

A 3 is March under the title "Month", and 18 is 2018 under "Year". Such cells are read anew here, so later stages need
not know of it.
"""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from forecasting.reading import vocabulary
from forecasting.reading.cells.number_text import MISSING, NUMBER, TEXT
from forecasting.reading.cells.period_text import (
    DAY,
    FINANCIAL_MONTH,
    FINANCIAL_YEAR,
    JAPANESE_YEAR,
    MONTH,
    NONE,
    PLAIN,
    QUARTER,
    SPAN,
    WEEK,
    YEAR,
    WrittenPeriod,
)
from forecasting.reading.cells.periods_as_numbers import read_coded_periods, read_dates_of_records, read_short_years
from forecasting.reading.cells.sheet import Cells, Line
from forecasting.reading.cells.worded_periods import (
    read_fields_as_text,
    read_initials,
    read_labelled_row,
    read_marked_years,
    read_worded_column,
)
from forecasting.reading.files.grid import Integers, column_letter, count_in_rows, shifted
from forecasting.reading.log import Log
from forecasting.series import Flags
from forecasting.text import message, phrase

_TOP_ROWS, _LEFT_COLUMNS, _MOST_HEADERS = 60, 40, 2000
_NEAR = 3
"""How many rows away a header's other rows, or its first values, may be."""

_REGULAR_SHARE = 0.8
_STRAY_SHARE = 0.1
_MOST_LABELS_A_PERIOD = 0.6
_PARTS = {MONTH: phrase("months"), QUARTER: phrase("quarters"), DAY: phrase("days"), WEEK: phrase("ISO weeks")}
_TITLED = (
    (MONTH, vocabulary.MONTH, 13),
    (QUARTER, vocabulary.QUARTER, 4),
    (WEEK, vocabulary.WEEK, 53),
    (DAY, vocabulary.DAY, 31),
)
_SMALL_NUMBERS = {
    written + ending: number
    for written, number in (*((f"{n:0{width}}", n) for n in range(60) for width in (1, 2)), *vocabulary.ROMAN.items())
    for ending in ("", ".", ".0")
}
_LETTERS_OF_COLUMNS = set("ABCАБВ")
_SAYS_NUMBER = {"no", "nr", "num", "number", "of", "the", "ke", "id", "code", "kode", "ref", "from", "to", "von", "bis"}


def read_in_context(cells: Cells, log: Log) -> None:
    read_fields_as_text(cells)
    read_initials(cells)
    headers, small = _possible_headers(cells), _small_numbers(cells)
    for row in headers:
        if _numbering_row(cells, row, log) or _counted_row(cells, row, small[row], log):
            small[row] = 0
        else:
            read_labelled_row(cells, row)
        read_coded_periods(cells, (row, slice(None)), log)
    over_values = count_in_rows(cells.values_in(slice(_TOP_ROWS))) == 0
    titles = [_title(cells, column, over_values) for column in range(min(cells.codes.shape[1], _LEFT_COLUMNS))]
    for column, title in enumerate(titles):
        titled = bool(vocabulary.title_terms(title) & vocabulary.TIME_TITLES) and len(title.split()) <= 3
        leftmost = not cells.codes[:_TOP_ROWS, :column].any()
        if titled or leftmost:
            read_coded_periods(cells, (slice(None), column), log, titled=titled)
        _counted_column(cells, column, title, small[:, column], log)
        if titled or leftmost:
            read_worded_column(cells, column, log)
    if (2 * np.count_nonzero(cells.forms, axis=0) < np.count_nonzero(cells.kinds, axis=0).clip(min=1)).all():
        for column in (column for column, title in enumerate(titles) if _may_date_records(title)):
            read_dates_of_records(cells, (slice(None), column), log)
    titled_years = list(map(vocabulary.names_year, titles))
    yearless = not any(titled_years) and _lacks_years(cells)
    for column, (title, names_year) in enumerate(zip(titles, titled_years, strict=True)):
        if (names_year or yearless) and read_short_years(cells, (slice(None), column), log, titled=names_year):
            yearless = False
        read_marked_years(cells, column)
        _financial_years(cells, column, title)
    for row in headers if _lacks_years(cells) else ():
        read_short_years(cells, (row, slice(None)), log, titled=False)


def _may_date_records(title: str) -> bool:
    events = (vocabulary.ARRIVED, vocabulary.BOOKED, vocabulary.LEFT)
    plain = vocabulary.folded(title)
    return bool(vocabulary.title_terms(title) & vocabulary.TIME_TITLES) or any(one.search(plain) for one in events)


def _lacks_years(cells: Cells) -> bool:
    """Whether a sheet has several months or quarters, and no year for them.

    A number may only look like a year, so numbers count only as a row or column of years that follow each other.
    """
    top = slice(5 * _TOP_ROWS)
    periods, numeric = cells.periods[cells.codes[top]], cells.kinds[top] == NUMBER
    parts = periods["part"][np.isin(periods["form"], (MONTH, QUARTER)) & (periods["year"] == 0)]
    if len(np.unique(parts)) < 2 or ((periods["year"] > 0) & ~numeric).any():
        return False
    lines = (*zip(periods["year"], numeric, strict=True), *zip(periods["year"].T, numeric.T, strict=True))
    return not any(_follow_each_other(np.unique(years[numbers])) for years, numbers in lines)


def _follow_each_other(years: Integers) -> bool:
    return len(years) > 1 and bool((np.diff(years) == 1).all())


def _possible_headers(cells: Cells) -> list[int]:
    """Rows of several cells that neither follow a row of values nor continue a column of periods."""
    values = count_in_rows(cells.values_in(...)) > 0
    marked = np.flatnonzero(count_in_rows(cells.kinds == MISSING) > 3)
    # Single letters, such as M and F, may be titles.
    letters = np.array([len(shape) == 1 and shape.isupper() for shape in cells.numbers.shape_texts])
    values[marked] |= count_in_rows(letters[cells.numbers.shape_codes[cells.codes[marked]]]) <= 3
    rows = np.flatnonzero(~shifted(values))
    rows = rows[count_in_rows(cells.kinds[rows]) >= 2]
    continues = (rows > 0) & ((cells.forms[rows] != NONE) & (cells.forms[rows] == cells.forms[rows - 1])).any(axis=1)
    return rows[~continues][:_MOST_HEADERS].tolist()


def _title(cells: Cells, column: int, over_values: Flags) -> str:
    """The last text above a column's numbers that is not a period itself."""
    kinds, forms = cells.kinds[:_TOP_ROWS, column], cells.forms[:_TOP_ROWS, column]
    numeric = (kinds == NUMBER) | (forms != NONE)
    runs = np.flatnonzero(numeric & np.r_[numeric[1:], True])
    texts = ((kinds == TEXT) | (kinds == MISSING)) & (forms == NONE) & over_values
    titles = np.flatnonzero(texts[: runs[0] if runs.size else None])
    return cells.text(int(titles[-1 if runs.size else 0]), column) if titles.size else ""


def _small_numbers(cells: Cells) -> Integers:
    """Each cell's value if it is a whole number under 60, in Arabic or Roman numerals; otherwise 0."""
    plain = pc.utf8_rtrim(pc.ascii_lower(cells.numbers.texts), "*pr ")
    places = pc.index_in(plain, pa.array(_SMALL_NUMBERS)).fill_null(0).to_numpy()
    return np.array(list(_SMALL_NUMBERS.values()), dtype=np.int8)[places][cells.codes]


def _cycle(numbers: Integers) -> int:
    """12 or 4 if the numbers count round months or quarters in either direction, otherwise 0."""
    numbers = numbers[np.r_[True, np.diff(numbers) != 0]]
    length = 4 if numbers.max() <= 4 else 12
    steps = np.diff(numbers) % length
    regular = len(numbers) >= 3 and max((steps == 1).mean(), (steps == length - 1).mean()) >= _REGULAR_SHARE
    return length if regular and numbers.max() <= 12 else 0


def _read_as_parts(cells: Cells, line: Line, small: Integers, form: int, style: int = PLAIN) -> None:
    def meaning(number: int) -> WrittenPeriod:
        if form in (DAY, WEEK):
            return WrittenPeriod(form, day=number)
        return WrittenPeriod(form if number <= 12 else SPAN, part=number, style=style)

    codes, first = np.unique(cells.codes[line][small > 0], return_index=True)
    cells.read_as_periods(line, dict(zip(codes.tolist(), map(meaning, small[small > 0][first].tolist()), strict=True)))


def _numbering_row(cells: Cells, row: int, log: Log) -> bool:
    """Printed tables number their columns under the header: (1), (2), (3). Those of names may have letters."""
    filled = np.flatnonzero(cells.kinds[row])
    first, letters = filled[0], cells.row_texts(row, range(filled[0], filled[0] + 3))
    filled = filled[sum(text.upper() in _LETTERS_OF_COLUMNS for text in letters) :]
    if not cells.kinds[:row].any() or len(filled) < 2 or not (cells.kinds[row, filled] == NUMBER).all():
        return False
    written = cells.plain_values(cells.codes[row, filled])
    bracketed, numbers = np.signbit(written), np.abs(written)
    # The names may themselves be numbered.
    below = slice(row + 1, row + 2 * _NEAR), slice(first, first + 1 + (len(filled) > _NEAR))
    over_labels = (cells.kinds[below] == TEXT).any() or cells.forms[below].any() or bracketed.all()
    if not over_labels or numbers[0] > 1 or not (np.diff(numbers) == 1).all():
        return False
    cells.codes[row] = cells.kinds[row] = cells.forms[row] = 0
    log.note(message("cells.numbering_row", "Row {row} only numbers the columns, and was left out.", row=row + 1))
    return True


def _counted_row(cells: Cells, row: int, small: Integers, log: Log) -> bool:
    """A header of 1 to 12, I to IV, or 1 to 31."""
    places = np.flatnonzero(small)
    if _counts_days(small[places]) and not _rules_out_days(cells, row, small):
        return _row_as_parts(cells, row, small, DAY, log)
    if len(places) < 3 or not (length := _cycle(small[places])) or cells.forms[row, : places[0]].any():
        return False
    above = slice(max(row - _NEAR, 0), row), slice(places[0], None)
    stub_below = cells.forms[row + 1 : row + 1 + _NEAR, : places[0]]
    parts_elsewhere = (cells.forms[above] > YEAR).any() or (stub_below > YEAR).any()
    other_numbers = ((cells.kinds[row] == NUMBER) & (small == 0) & (cells.forms[row] == NONE)).any()
    years = pd.unique(cells.codes[above][cells.forms[above] == YEAR])
    over_numbers = (cells.kinds[row + 1 : row + 2 * _NEAR, places] == NUMBER).any()
    if parts_elsewhere or other_numbers or len(years) > len(places) / 2 or not over_numbers:
        return False
    stub = range(places[0] + 1)
    heading = vocabulary.title_terms(" ".join(cells.row_text(line, stub) for line in range(max(row - 1, 0), row + 1)))
    by_year = len(years) or cells.forms[row, places[0] :].any() or stub_below.any()
    if not (small.max() == 12 or (by_year and small.max() >= 4) or heading & (vocabulary.MONTH | vocabulary.QUARTER)):
        return False
    form = MONTH if length == 12 or (heading & vocabulary.MONTH and places.size <= 4) else QUARTER
    return _row_as_parts(cells, row, small, form, log)


def _counts_days(numbers: Integers) -> bool:
    """Through one month or several."""
    steps = np.diff(numbers, prepend=0)
    return bool(numbers.size and 28 <= numbers.max() <= 31 and ((steps == 1) | (steps <= -27)).all())


def _rules_out_days(cells: Cells, row: int, small: Integers) -> bool:
    """Other numbers among them do, and so does a value for 30 February."""
    below = cells.codes[row + 1 : row + _TOP_ROWS]
    stubs = cells.periods[below[:, : small.astype(bool).argmax()]]
    february = below[((stubs["form"] == MONTH) & (stubs["part"] == 2)).any(axis=1)]
    return bool((cells.values_in(row) & (small == 0)).any() or (cells.plain_values(february[:, small >= 30]) > 0).any())


def _row_as_parts(cells: Cells, row: int, small: Integers, form: int, log: Log) -> bool:
    log.note(
        message("cells.row_of_parts", "The numbers in row {row} were read as {parts}.", row=row + 1, parts=_PARTS[form])
    )
    _read_as_parts(cells, (row, slice(None)), small, form)
    return True


def _counted_column(cells: Cells, column: int, title: str, small: Integers, log: Log) -> None:
    if not small.any() or vocabulary.names_year(title):
        return
    others = (cells.kinds[:, column] == NUMBER) & (small == 0) & (cells.forms[:, column] == NONE)
    if others.sum() > _STRAY_SHARE * np.count_nonzero(small) or _under_periods(
        cells, column, int(np.flatnonzero(small)[0])
    ):
        return
    form = _form_by_title(title, small) or _form_by_pattern(cells, column, title, small)
    if not form or (form == DAY and not (cells.forms[:, :_LEFT_COLUMNS] == MONTH).any() and small.max() < 28):
        return
    log.note(
        message(
            "cells.column_of_parts",
            "The numbers in column {column} were read as {parts}.",
            column=column_letter(column),
            parts=_PARTS[form],
        )
    )
    financial = form == MONTH and vocabulary.FINANCIAL_YEAR.search(" ".join(vocabulary.title_terms(title)))
    _read_as_parts(cells, (slice(None), column), small, form, FINANCIAL_MONTH if financial else PLAIN)


def _form_by_title(title: str, small: Integers) -> int:
    named = vocabulary.title_terms(title) - _SAYS_NUMBER
    # M and W may also stand for men and women.
    if title.upper() in ("M", "W") and not _cycle(small[small > 0]):
        return NONE
    for form, known, highest in _TITLED:
        if named & known and named <= vocabulary.TIME_TITLES and small.max() <= highest:
            return form
    return NONE


def _form_by_pattern(cells: Cells, column: int, title: str, small: Integers) -> int:
    rows = np.flatnonzero(small)
    length = _cycle(small[rows])
    if not length or small.max() < length or vocabulary.CODE.search(vocabulary.folded(title)):
        return NONE
    holds_the_values = not (cells.kinds[rows, column + 1 :] == NUMBER).any()
    if holds_the_values or _numbers_the_years(cells, column, title, rows):
        return NONE
    may_be_quarters = (
        not title or vocabulary.title_terms(title) & vocabulary.TIME_TITLES or cells.kinds[rows[-1], column] != NUMBER
    )
    if (length == 12 or may_be_quarters) and _has_years_near(cells, column, rows, max(len(rows) // length, 1)):
        return MONTH if length == 12 else QUARTER
    return NONE


def _under_periods(cells: Cells, column: int, first_row: int) -> bool:
    """Whether a column is one of three side by side that different periods head, and so holds values.

    Years that head only every other column may each have their own months under them.
    """
    triples = [slice(first, first + 3) for first in range(max(column - 2, 0), column + 1)]
    return any(
        len(set(cells.codes[row, three][cells.forms[row, three] == cells.forms[row, column]])) == 3
        for row in np.flatnonzero(cells.forms[:first_row, column])
        for three in triples
    )


def _numbers_the_years(cells: Cells, column: int, title: str, rows: Integers) -> bool:
    """A counter is an index if it follows a year that changes on most rows, or stands untitled before one."""
    left = cells.codes[max(rows[0] - 1, 0) : rows[-1] + 1, max(column - 1, 0)]
    changes_often = len(pd.unique(left)) > len(rows) * _MOST_LABELS_A_PERIOD
    after_years = column > 0 and changes_often and cells.forms[rows, column - 1].all()
    return bool(after_years or (not title and (cells.forms[rows[0], column + 1 : column + 2] == YEAR).any()))


def _has_years_near(cells: Cells, column: int, rows: Integers, cycles: int) -> bool:
    """Whether there are years for a column's cycles: beside it, among its own cells, or over the next columns."""
    span = slice(max(rows[0] - 1, 0), rows[-1] + 1)
    beside = (np.count_nonzero(cells.forms[span, max(column - 1, 0) : column + 2] == YEAR, axis=0) >= cycles).any()
    within = np.count_nonzero(cells.forms[span, column]) >= cycles
    above = (cells.forms[span.start, column + 1 :] == YEAR).sum() >= 2
    labelled = (cells.kinds[rows] == TEXT).sum() > (cells.kinds[rows, column] == TEXT).sum() + len(rows) / 2
    return bool(beside or within or (above and not labelled))


def _financial_years(cells: Cells, column: int, title: str) -> None:
    """Plain years under a title such as "Fiscal year"."""
    japanese = cells.calendar.japanese and "年度" in title
    if not japanese and not (len(title.split()) <= 3 and vocabulary.FINANCIAL_YEAR.search(vocabulary.folded(title))):
        return
    codes = pd.unique(cells.codes[cells.forms[:, column] == YEAR, column])
    kind = JAPANESE_YEAR if japanese else FINANCIAL_YEAR
    meanings = {int(code): WrittenPeriod(YEAR, int(cells.periods["year"][code]), year_kind=kind) for code in codes}
    if meanings:
        cells.read_as_periods((slice(None), column), meanings)
