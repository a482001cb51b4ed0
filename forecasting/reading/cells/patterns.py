"""Find the cells that hold several things. They are known by a pattern, which holds for next month's figures too.

That of "120 / 35" is "#/#", and that of "Adults: 120" is "a:#".
"""

import re
from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from forecasting.reading import vocabulary
from forecasting.reading.cells.number_text import NUMBER, TEXT
from forecasting.reading.cells.period_text import FULL_YEAR, NONE
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import Integers, count_in_rows
from forecasting.reading.table_layout import Split

FIGURE = re.compile(r"((?<![\w.,])[-+−]?\d(?:[\d.,']*\d)?(?:[ \xa0\u202f]\d{3}(?!\d))*(?:[.,]\d+)?(?: ?%)?)")
SEPARATED = re.compile(r"#([/|;+\n])#")
_WORDS = re.compile(r"[^\W_]+(?:.*[^\W_])?|[▀-▟■-◿]+")
"""A bar that is drawn with blocks counts as a word."""
_APART = re.compile(r"\s[/|;+]|[/|;+]\s|\n|\d{3}[/|;+]\d{3}")
"""Short figures with nothing but a mark between them may be a date."""
_FEWEST_CELLS, _SAMPLE = 3, 200


class Crowded(NamedTuple):
    """A column that, from its first row of a pattern on, mostly has that pattern. A period is no `title`."""

    column: int
    rows: Integers
    pattern: str
    title: str


def pattern_of(text: str) -> str:
    """How a text's first figure and the word or figure next to it are written, or nothing if it has no such two."""
    words = (re.sub(_WORDS, "a", part.replace("#", "")) for part in FIGURE.split(text.strip())[::2])
    found = re.match(r"[^#a]*(?:#[^#a]*[#a]|a[^#]*#)", re.sub(r"[^\S\n]", "", "#".join(words)))
    return found[0] if found else ""


def crowded_columns(cells: Cells, *, if_plain: bool = False) -> list[Crowded]:
    """With `if_plain`, a sheet is not searched if its only patterns are those of labels, such as "Region 4"."""
    shapes, known = zip(cells.numbers.shape_texts, cells.numbers.shapes, strict=True), {"": 0}
    patterns = (pattern_of(text) if shape.kind == TEXT and "9" in text else "" for text, shape in shapes)
    ids = np.array([known.setdefault(pattern, len(known)) for pattern in patterns], dtype=np.int32)
    if len(known) == 1 or (if_plain and not any(one in ("#a", "a:#") or SEPARATED.fullmatch(one) for one in known)):
        return []
    # A title or a footnote is alone in its row.
    in_table = (count_in_rows(cells.kinds) > 1)[:, None] | (cells.codes.shape[1] == 1)
    ids = ids[cells.numbers.shape_codes][cells.codes] * (in_table & (cells.forms == NONE))
    found, names, in_use = [], list(known), ids.any(axis=1)
    for column in np.flatnonzero(ids.any(axis=0)).tolist():
        commonest = int(np.bincount(ids[:, column])[1:].argmax()) + 1
        rows = np.flatnonzero(ids[:, column] == commonest)
        # An odd label among periods may have a pattern too.
        periods = np.count_nonzero(cells.forms[in_use, column])
        if 2 * len(rows) > np.isin(cells.kinds[rows[0] :, column], (NUMBER, TEXT)).sum() and len(rows) > periods:
            above = np.flatnonzero(cells.kinds[: rows[0], column] == TEXT)[-1:]
            title = "".join(cells.text(row, column) for row in above if not cells.forms[row, column])
            found.append(Crowded(column, rows, names[commonest], " ".join(re.findall(vocabulary.LETTERS, title))))
    return found


def told_split(cells: Cells, rows: range, columns: range, private: Collection[int]) -> Split | None:
    """For values that were pointed at, with the other columns of their pattern that seem to hold figures."""
    crowded = crowded_columns(cells)
    found = [one for one in crowded if not columns or one.column in columns]
    if not (pointed := [one for one in found if not rows or np.isin(one.rows, rows).any()]):
        return None
    if not columns and 2 * len(pointed) < np.count_nonzero(cells.kinds[rows.start]) - 1:
        return None
    pattern = pointed[-1].pattern
    groups = _groups(cells, crowded, private).get(pattern, {})
    told = {one.title for one in pointed if columns}
    titles = tuple(title for title, texts in groups.items() if title in told or _are_figures(texts))
    return Split(pattern, titles) if titles else None


def plain_splits(cells: Cells, private: Collection[int]) -> tuple[Split, ...]:
    """For the columns that plainly hold values."""
    found = []
    for pattern, groups in _groups(cells, crowded_columns(cells, if_plain=True), private).items():
        if titles := tuple(title for title, own in groups.items() if _is_plain(pattern, own) and _are_figures(own)):
            found.append(Split(pattern, titles))
    return tuple(found)


def _groups(cells: Cells, found: list[Crowded], private: Collection[int]) -> dict[str, dict[str, list[str]]]:
    """Some texts of the columns of each pattern and title, unless one of those columns is private."""
    groups = defaultdict[str, dict[str, list[str]]](dict)
    hidden = {(one.pattern, one.title) for one in found if one.column in private}
    for one in (one for one in found if (one.pattern, one.title) not in hidden):
        texts = groups[one.pattern].setdefault(one.title, [])
        codes = cells.codes[one.rows[: _SAMPLE - len(texts)], one.column]
        texts += cells.grid.texts.take(codes).to_pylist()
    return groups


def _is_plain(pattern: str, texts: list[str]) -> bool:
    words = {FIGURE.sub("#", text).strip() for text in texts}
    if pattern == "#a":
        # Words that vary after a figure may multiply it.
        return len(words) == 1 and words.pop().count("#") == 1
    if pattern == "a:#":
        return 2 * len(words) < len(texts)
    return bool(SEPARATED.fullmatch(pattern)) and 2 * sum(bool(_APART.search(text)) for text in texts) > len(texts)


def _are_figures(texts: list[str]) -> bool:
    """Labels come again and again. Codes open with 0, count up, or name a year."""
    figures = [FIGURE.findall(text) for text in texts]
    coded = sum(bool(re.match(r"0\d", own[0]) or any(map(FULL_YEAR.fullmatch, own))) for own in figures)
    steps = np.diff([float(re.sub(r"\D", "", own[0])[:15]) for own in figures])
    in_turn = len(set(steps.tolist())) == 1
    return len(texts) >= _FEWEST_CELLS and 2 * len(set(texts)) > len(texts) > 2 * coded and not in_turn
