"""A layout as data: the role of each row and each column of each table. docs/files.md describes its file.

Bands and cells count from 1, as a spreadsheet's rows do. Methods take and give positions from 0.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import ConfigDict, Field, TypeAdapter, ValidationError

from forecasting.errors import InputError
from forecasting.reading import limits
from forecasting.text import message

Role = Literal["values", "periods", "years", "names", "notes", "title", "private", "nothing"]
"""A row of `notes` describes the columns, as their units do. A `private` column identifies people or their bookings."""
Answered = Literal["aggregate", "day_order", "decimal", "duplicates", "frequency", "year_starts"]
Side = Literal["rows", "columns"]
SIDES: tuple[Side, Side] = ("rows", "columns")
TIME: tuple[Role, ...] = ("periods", "years")

_Position = Annotated[int, Field(ge=1, le=limits.CELLS)]
_Text = Annotated[str, Field(min_length=1, max_length=limits.LONGEST_TEXT)]
MOST_SPLITS, _MOST_RULES = 10, 1000


class _Part:
    __pydantic_config__ = ConfigDict(extra="forbid")


@dataclass(frozen=True)
class Band(_Part):
    """Rows or columns from `first` to `last` that have one role."""

    first: _Position
    last: _Position
    role: Role
    told: bool = False
    """Whether the user gave the role, so that no rule may overrule it."""
    carried: bool = False
    """Whether a name also holds for the blanks after it."""
    nested: bool = False
    """Whether indented names belong to the one above."""
    numbered: bool = False
    """Whether the numbers among its names only count the rows."""
    quarters: bool = False
    """Whether its periods, where only their numbers can be read, are quarters and not months."""
    counted: bool = False
    """Whether its labels stand for one period after another, whatever they say."""
    leads: bool = False
    """Whether its names or periods hold only for the values beside them, as do those of the like columns further on."""
    remarked: bool = False
    """Whether what is written beside its periods is a remark, and no name."""
    text: str | None = None
    """What it says, by which it is found again in a later file."""
    nth: Annotated[int, Field(ge=0)] = 0
    """Which of the lines that say so it is, or 0 for all."""

    @property
    def lines(self) -> range:
        return range(self.first - 1, self.last)

    @property
    def manner(self) -> tuple[Any, ...]:
        """All its fields but where it is."""
        return tuple(vars(self).values())[2:]

    def over(self, first: int, last: int) -> Band:
        return self if (first, last) == (self.first, self.last) else Band(first, last, *self.manner)


@dataclass(frozen=True)
class Landmark(_Part):
    """The cell by which a table is found again: the `nth` of its sheet that says `text`."""

    row: _Position
    column: _Position
    text: str
    nth: _Position
    repeated: bool = False
    """Whether the header comes again among the values, as on each printed page."""


@dataclass(frozen=True)
class TableLayout(_Part):
    rows: Annotated[tuple[Band, ...], Field(min_length=1)]
    columns: Annotated[tuple[Band, ...], Field(min_length=1)]
    titles: tuple[tuple[_Position, _Position], ...] = ()
    """Single cells that are titles, by row and column."""
    blanks: tuple[tuple[_Position, _Position], ...] = ()
    """Single cells to ignore."""
    without: tuple[tuple[str, str], ...] = ()
    """Labels whose values are left out, each after the title of its row or column."""
    only: tuple[tuple[str, str], ...] = ()
    """Labels that alone are read under their column's title, whatever others a later file brings."""
    headings: bool = False
    """Whether a label alone in its row names the rows under it."""
    subtotals: bool = False
    """Whether a row with words in place of a period is a heading too, although it has numbers."""
    second_lines: bool = False
    """Whether a row with values and no labels goes with the row above, as a series of its own."""
    named_period: bool = False
    """Whether a table of years is about the month or quarter in its title, or in its sheet's or file's name."""
    numbered_sheet: bool = False
    """Whether a sheet's name such as 3 or 03-24 is a month."""
    records: Literal["apart", "together"] | None = None
    """For a row a booking: whether its columns of values are added up apart or as one. With none, rows are counted."""
    landmark: Landmark | None = None
    end: str | None = None
    """How the row after it begins, where more numbers follow that are not its own."""

    def __post_init__(self) -> None:
        for bands in (self.rows, self.columns):
            if any(band.first > band.last for band in bands) or any(a.last >= b.first for a, b in pairwise(bands)):
                raise ValueError("Bands are in order, and do not overlap.")

    def bands(self, side: Side) -> tuple[Band, ...]:
        return self.rows if side == "rows" else self.columns

    def extent(self, side: Side) -> range:
        return range(self.bands(side)[0].first - 1, self.bands(side)[-1].last)

    @property
    def first_value(self) -> int:
        """The first row of values or, with none, the row after the table."""
        return next((band.first - 1 for band in self.rows if band.role == "values"), self.extent("rows").stop)

    @property
    def is_corrected(self) -> bool:
        """Whether it may hold anything that the user has said."""
        return any(band.told for band in (*self.rows, *self.columns)) or bool(
            self.blanks or self.titles or self.without or self.only or self.second_lines or self.subtotals
        )

    def left_out(self, title: str, labels: Sequence[str]) -> list[int]:
        """Which of the labels under a title are not to be read."""
        without, only = (
            {caseless(text) for own, text in pairs if caseless(own) == caseless(title)}
            for pairs in (self.without, self.only)
        )
        plain = list(map(caseless, labels)) if without or only else []
        chooses = bool(only & set(plain))
        # Outside a list of records, a blank may stand for the label above.
        return [
            place
            for place, text in enumerate(plain)
            if text in without or (chooses and text not in only and (text or self.records))
        ]

    def distance(self, side: Side, position: int | None) -> int:
        extent = self.extent(side)
        return 0 if position is None else max(extent.start - position, position - extent.stop + 1, 0)

    def lies_within(self, shape: tuple[int, ...]) -> bool:
        ends = [(self.rows[-1].last, self.columns[-1].last), *self.titles, *self.blanks]
        return all(row <= shape[0] and column <= shape[1] for row, column in ends)

    def at(self, side: Side, *roles: Role, having: str = "role") -> NDArray[np.int32]:
        """The positions that have one of some roles, and for which the field `having` is set."""
        own = [(band.first - 1, band.last) for band in self.bands(side) if band.role in roles and getattr(band, having)]
        return np.concatenate([np.arange(*edges, dtype=np.int32) for edges in own or [(0, 0)]])

    def band_at(self, side: Side, position: int) -> Band:
        """The one line at a position."""
        band = next((band for band in self.bands(side) if band.first <= position + 1 <= band.last), None)
        return (band or Band(1, 1, "nothing")).over(position + 1, position + 1)

    def with_bands(self, side: Side, bands: Iterable[Band]) -> TableLayout:
        """With some bands laid over its own."""
        laid = [*self.bands(side), *(band for band in bands if band.lines)]
        if len(laid) == len(self.bands(side)):
            return self
        changes: dict[str, Any] = {side: flattened(laid)}
        return replace(self, **changes)

    def with_role(self, side: Side, positions: Iterable[int], role: Role, **fields: Any) -> TableLayout:
        return self.with_bands(side, bands_at(positions, role, **fields))


def caseless(label: str) -> str:
    return " ".join(label.casefold().split())


def bands_at(positions: Iterable[int], role: Role, **fields: Any) -> list[Band]:
    if isinstance(positions, range):
        return [Band(positions.start + 1, positions.stop, role, **fields)] if positions else []
    return [Band(int(position) + 1, int(position) + 1, role, **fields) for position in positions]


def private_in(tables: Iterable[TableLayout]) -> set[int]:
    return {column for table in tables for column in table.at("columns", "private").tolist()}


def within(bands: Iterable[Band], lines: range) -> tuple[Band, ...]:
    cut = (band.over(max(band.first, lines.start + 1), min(band.last, lines.stop)) for band in bands)
    return tuple(band for band in cut if band.lines)


def flattened(laid: list[Band]) -> tuple[Band, ...]:
    """Bands in order, with each later one covering the earlier, and like neighbours made one."""
    edges = sorted({edge for band in laid for edge in (band.first, band.last + 1)})
    places = {edge: place for place, edge in enumerate(edges)}
    shown: list[Band | None] = [None] * len(edges)
    for band in laid:
        low, high = places[band.first], places[band.last + 1]
        shown[low:high] = [band] * (high - low)
    manners = [band and band.manner for band in shown]
    starts = [place for place, manner in enumerate(manners) if not place or manner != manners[place - 1]]
    runs = ((shown[start], edges[start], edges[stop] - 1) for start, stop in pairwise(starts))
    return tuple(band.over(first, last) for band, first, last in runs if band)


@dataclass(frozen=True)
class Split(_Part):
    """The cells of one pattern, under some titles, hold several things."""

    pattern: _Text
    titles: tuple[str, ...]


@dataclass(frozen=True)
class CellRules(_Part):
    """How a sheet's cells are read, before they have roles. Tables are laid on the sheet that results."""

    buddhist_years: bool = False
    split: Annotated[tuple[Split, ...], Field(max_length=MOST_SPLITS)] = ()
    """Carried out in turn."""
    retyped: Annotated[tuple[tuple[_Text, _Text], ...], Field(max_length=_MOST_RULES)] = ()
    """Texts, each with what to read in its place."""


@dataclass(frozen=True)
class SheetLayout(_Part):
    tables: Annotated[tuple[TableLayout, ...], Field(max_length=limits.TABLES)]
    file: str = ""
    sheet: str = ""
    cells: CellRules = CellRules()
    settled: bool = False
    """Whether the user has corrected or chosen it. If so, it is never given up for a guess."""
    checksum: int = 0
    """Of the cells that it was made for."""

    def is_for(self, file: str) -> bool:
        """Whether it was made for a file of the same name, but for any numbers in it."""
        return re.sub(r"\d", "", self.file) == re.sub(r"\d", "", file)


@dataclass(frozen=True)
class Layout(_Part):
    """How to read some files: where each table's values, periods and names are."""

    sheets: tuple[SheetLayout, ...] = ()
    answers: tuple[tuple[Answered, str], ...] = ()
    """In a saved layout, the options that settled what the files left open."""

    @property
    def settled(self) -> Layout | None:
        """With only the tables that the user has corrected or chosen, if any. The other sheets are guessed afresh."""
        sheets = tuple(sheet if sheet.settled else replace(sheet, tables=()) for sheet in self.sheets)
        return Layout(sheets) if any(sheet.settled for sheet in sheets) else None

    def to_json(self) -> bytes:
        """A layout that is written out has been chosen."""
        chosen = tuple(replace(sheet, settled=True) for sheet in self.sheets if sheet.tables or sheet.settled)
        return TypeAdapter(Layout).dump_json(replace(self, sheets=chosen), indent=1, exclude_defaults=True)

    @classmethod
    def from_json(cls, content: bytes, name: str) -> Layout:
        limits.check_bytes(len(content), limits.FILE_BYTES, name)
        try:
            return TypeAdapter(cls).validate_json(content.removeprefix(b"\xef\xbb\xbf"))
        except ValidationError as error:
            template = "{name} is not a layout, or is damaged at {place:quoted}. Give one that Musim has written."
            place = ".".join(map(str, error.errors()[0]["loc"])) or "1"
            raise InputError(message("layout.bad_file", template, name=name, place=place)) from None
