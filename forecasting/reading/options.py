"""What the user can tell the reader, and the question that it asks when a file does not say."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any, Literal, Self, get_args

from pydantic import model_validator

from forecasting.errors import InputError
from forecasting.periods import MONTHLY, QUARTERLY, YEARLY
from forecasting.reading.table_layout import Answered, Layout
from forecasting.settings import Settings
from forecasting.text import message, phrase

DecimalMark = Literal["point", "comma"]
DayOrder = Literal["day_first", "month_first", "year_first"]
Duplicates = Literal["last", "first", "sum", "mean"]
AGGREGATES = {"sum": phrase("Add them up (visitors, nights)"), "mean": phrase("Average them (rates, prices)")}
DUPLICATES = {
    "last": phrase("Keep the last"),
    "first": phrase("Keep the first"),
    "sum": phrase("Add them up"),
    "mean": phrase("Average them"),
}
DUPLICATE_OUTCOMES = {
    "last": phrase("The last was kept."),
    "first": phrase("The first was kept."),
    "sum": phrase("They were added up."),
    "mean": phrase("They were averaged."),
}
DECIMAL_MARKS = {"point": phrase("A point: 1,234.5"), "comma": phrase("A comma: 1.234,5")}
DAY_ORDERS: dict[DayOrder, str] = {
    "day_first": phrase("Day, month, year"),
    "month_first": phrase("Month, day, year"),
    "year_first": phrase("Year, month, day"),
}
FREQUENCY_TITLES = {"monthly": phrase("Monthly"), "quarterly": phrase("Quarterly"), "yearly": phrase("Yearly")}
FREQUENCY_ADJECTIVES = {MONTHLY: phrase("monthly"), QUARTERLY: phrase("quarterly"), YEARLY: phrase("yearly")}
FREQUENCY_UNITS = {MONTHLY: phrase("months"), QUARTERLY: phrase("quarters"), YEARLY: phrase("years")}
Derived = Literal["growth", "shares", "running_totals", "sampling_errors", "calendar"]
YearStart = Literal["january", "april", "july", "october"]
DERIVED: dict[str, str] = {
    "growth": phrase("Growth rates"),
    "shares": phrase("Shares"),
    "running_totals": phrase("Running totals"),
    "sampling_errors": phrase("Sampling errors"),
    "calendar": phrase("Calendar columns"),
}
YEAR_STARTS = {
    "january": phrase("In January"),
    "april": phrase("In April"),
    "july": phrase("In July"),
    "october": phrase("In October"),
}
RECORDS = {"add": phrase("Yes: add up the people"), "count": phrase("Yes: count the rows"), "no": phrase("No")}
COLUMN_OPTIONS = ("time_columns", "value_columns", "key_columns", "skip_columns", "without")


class ReadOptions(Settings):
    """Overrides. Whatever is left unset is worked out from the file.

    Rows count from 1. A column is named by its title or by its spreadsheet letter.
    """

    sheets: tuple[str, ...] = ()
    header: tuple[int, int] | None = None
    """The first and last row of the header; (0, 0) for a table without one."""
    time_columns: tuple[str, ...] = ()
    value_columns: tuple[str, ...] = ()
    decimal: DecimalMark | None = None
    day_order: DayOrder | None = None
    frequency: Literal["monthly", "quarterly", "yearly"] | None = None
    first_period: str | None = None
    """Where the data begins, for a file that does not say: a bare column of numbers, or months with no year."""
    aggregate: Literal["sum", "mean"] | None = None
    """How days and weeks become months, and how months become quarters or years."""
    duplicates: Duplicates | None = None
    encoding: str | None = None
    separator: str | None = None
    include: tuple[Derived, ...] = ()
    """Kinds of figures to read although they only follow from the others."""
    add_sheets: tuple[str, ...] = ()
    """Sheets to read with the rest, although they are hidden or would be set aside."""
    key_columns: tuple[str, ...] = ()
    skip_columns: tuple[str, ...] = ()
    year_starts: YearStart | None = None
    """When a financial year begins."""
    month_from_names: bool = False
    """Whether a table of years is about the month or quarter in its title, or in its sheet's or file's name."""
    buddhist_years: bool = False
    records: Literal["add", "count", "no"] | None = None
    """Whether each row is a booking or a visit, and if so whether its people are added up or the rows counted."""
    without: tuple[str, ...] = ()
    """Rows to leave out, each as a column and a label: "Status=Cancelled"."""
    layout: Layout | None = None
    """How earlier files were read, or how the user has corrected these."""

    @model_validator(mode="before")
    @classmethod
    def _take_answers(cls, values: Any) -> Any:
        """A saved layout's answers become options, where none is given."""
        layout = values.get("layout") if isinstance(values, dict) else None
        if not isinstance(layout, Layout) or not layout.answers:
            return values
        answers = {name: answer for name, answer in layout.answers if values.get(name) is None}
        return {**values, **answers, "layout": Layout(layout.sheets)}

    @model_validator(mode="after")
    def _check_header(self) -> Self:
        if self.header and self.header != (0, 0) and not 1 <= self.header[0] <= self.header[1]:
            raise InputError(
                message(
                    "reading.header_out_of_order",
                    "The header's rows count from 1, and its first row comes before its last.",
                )
            )
        return self

    @property
    def told(self) -> Self:
        """What the user has said, without any layout that was only guessed."""
        return self.model_copy(update={"layout": self.layout and self.layout.settled})

    def keeping(self, layout: Layout) -> Self:
        """With the layout that a reading went by, and what the user has settled for other sheets."""
        names, earlier = {sheet.sheet for sheet in layout.sheets}, self.layout.sheets if self.layout else ()
        others = tuple(sheet for sheet in earlier if sheet.settled and sheet.sheet not in names)
        return self.model_copy(update={"layout": Layout(others + layout.sheets)})

    def saved(self, layout: Layout) -> bytes:
        """A layout's file, with the answers that it needs to read files unasked."""
        answers = tuple((name, answer) for name in get_args(Answered) if (answer := getattr(self, name)))
        return Layout(layout.sheets, answers).to_json()

    def for_later_files(self, given: ReadOptions) -> Self:
        """What holds for next month's file too, under any options that are `given` for it."""
        changes = {name: value for name, value in given if value != type(self).model_fields[name].default}
        if given.layout:
            changes = {"header": None, "records": None} | dict.fromkeys(COLUMN_OPTIONS, ()) | changes
        return self.model_copy(update={"first_period": None, "add_sheets": ()} | changes)


def parse_header(text: str) -> tuple[int, int] | None:
    """Header rows as they are typed: 5, 3-5, 3:5, or 0 or "none" for a table without a header."""
    typed = "".join(text.lower().split())
    if typed in ("", "0", "none"):
        return (0, 0) if typed else None
    found = re.fullmatch(r"([1-9][0-9]{0,7})(?:[:-]([1-9][0-9]{0,7}))?", typed)
    if not found or int(found[1]) > int(found[2] or found[1]):
        raise InputError(
            message(
                "reading.bad_header",
                "{text:repr} does not name header rows. Give one as 5, several as 3-5, or 0 for none.",
                text=text,
            )
        )
    return int(found[1]), int(found[2] or found[1])


class Question(InputError):
    """A file that can be read in more than one way. Setting the field `option` of `ReadOptions` answers it.

    `choices` maps each possible answer to its wording, and is empty when the answer has to be typed.
    """

    def __init__(self, message: str, option: str = "", choices: Mapping[Any, str] | None = None) -> None:
        super().__init__(message)
        self.option = option
        self.choices: dict[str, str] = dict(choices or {})
