"""Settle the decimal mark for a whole table. Only 1.234 and 1,234 can be read in two ways."""

import re
from dataclasses import dataclass, replace

import numpy as np

from forecasting.reading import vocabulary
from forecasting.reading.cells.number_text import NUMBER, Numbers
from forecasting.reading.files.grid import Integers
from forecasting.reading.log import Log
from forecasting.reading.options import DECIMAL_MARKS, DecimalMark, Question
from forecasting.series import Flags, Floats
from forecasting.text import Message, message, phrase, sentences

_OTHER: dict[DecimalMark, DecimalMark] = {"point": "comma", "comma": "point"}
_SLIPS = 0.1
_ENOUGH_COUNTS, _MANY_DOUBTFUL = 6, 12
_HALFWAY_TO_A_THOUSAND = 1.5
"""A distance between sizes, which are logarithms to base ten."""


@dataclass(frozen=True, eq=False)
class Evidence:
    """Which of a table's cells can only have a decimal point, only a decimal comma, or either."""

    numbers: Numbers
    codes: Integers
    point: Flags
    comma: Flags
    either: Flags

    @classmethod
    def of(cls, numbers: Numbers, codes: Integers) -> "Evidence":
        written = numbers.trait("marked", codes) & ~numbers.stored[codes]
        point, comma = numbers.trait("point", codes) & written, numbers.trait("comma", codes) & written
        return cls(numbers, codes, point & ~comma, comma & ~point, point & comma)

    def example(self, cells: Flags) -> str:
        return self.numbers.texts[int(self.codes.flat[cells.argmax()])].as_py()

    @property
    def mark_in_doubt(self) -> DecimalMark:
        """The one that the numbers in doubt are written with. A flag such as "(+1.5%)" may have the other."""
        return "point" if re.findall(r"\d([.,])\d{3}", self.example(self.either))[:1] == ["."] else "comma"

    def proven(self) -> DecimalMark | None:
        """The mark that the cells prove. A few slips are outvoted, and later reported as unreadable."""
        points, commas = int(self.point.sum()), int(self.comma.sum())
        if min(points, commas) > _SLIPS * max(points, commas) or not points + commas:
            return None
        return "point" if points > commas else "comma"


def settle(
    evidence: Evidence, series: Integers, elsewhere: DecimalMark | None, separator: str, titles: str, log: Log
) -> DecimalMark:
    """`series` numbers each cell's series, and `elsewhere` is the mark that numbers outside these prove."""
    if mark := evidence.proven():
        return _from_proof(evidence, mark, log)
    if evidence.point.any():
        raise Question(
            message(
                "decimal.two_ways",
                "The numbers are written in two ways, as in {point:quoted} and {comma:quoted}. Say which is the "
                "decimal mark; the numbers that do not fit it will be left out.",
                point=evidence.example(evidence.point),
                comma=evidence.example(evidence.comma),
            ),
            "decimal",
            DECIMAL_MARKS,
        )
    if not evidence.either.any():
        return "point"
    example = evidence.example(evidence.either)
    as_decimal = evidence.mark_in_doubt
    if elsewhere:
        log.note(_reading(evidence, elsewhere, phrase("The numbers in other columns or tables show that.")))
        return elsewhere
    if mark := _by_size(evidence, series, as_decimal):
        log.note(_reading(evidence, mark, phrase("That fits the size of the numbers around it.")))
        return mark
    # A comma in a number says little if commas also separate the columns, and semicolons go with decimal commas.
    counted = _counts_things(evidence, titles) or (separator != "," and _few_among_whole_numbers(evidence))
    if counted and not (separator in (",", ";") and as_decimal == "comma"):
        log.warn(_reading(evidence, _OTHER[as_decimal], phrase("The values seem to be counts. Check that.")))
        return _OTHER[as_decimal]
    if separator == ",":
        reason = phrase("That is usual where commas separate columns. If it is wrong, set the decimal mark.")
        (log.warn if as_decimal == "point" else log.note)(_reading(evidence, "point", reason))
        return "point"
    raise Question(
        message(
            "decimal.unclear",
            "{example:quoted} could be in the thousands or have three decimals, and no other number settles it. Say "
            "which is the decimal mark.",
            example=example,
        ),
        "decimal",
        DECIMAL_MARKS,
    )


def with_thousands_restored(evidence: Evidence, values: Floats, series: Integers, log: Log) -> Floats:
    """A spreadsheet stores 1.918 as a decimal, and 771 beside it whole. No real series is written so."""
    stored = evidence.numbers.stored[evidence.codes]
    if not stored.any():
        return values
    thousands = 1000 * values

    def count(cells: Flags) -> Integers:
        return np.bincount(series.ravel(), cells.ravel())

    could_be = (values >= 1) & (np.abs(thousands - np.rint(thousands)) < 1e-6) & (values < 1000)
    mostly_three = 2 * count(stored & could_be & (np.rint(thousands) % 10 > 0)) > count(stored)
    sound = count(np.where(stored, ~could_be, (values >= 1000) | (values % 1 > 0))) > 0
    damaged = (mostly_three & ~sound)[series]
    stored, whole = stored & damaged, ~stored & damaged & (values > 0)
    enough = min(stored.sum(), whole.sum()) > 1 or stored.sum() >= _MANY_DOUBTFUL
    if not (enough and _by_size(replace(evidence, either=stored), series, "point")):
        return values
    template = "A spreadsheet seems to have taken thousands for decimals, so {example:quoted} was read as {value:.0f}."
    log.warn(message("decimal.restored", template, example=evidence.example(stored), value=thousands[stored][0]))
    return np.where(stored, np.rint(thousands), values)


def _counts_things(evidence: Evidence, titles: str) -> bool:
    """Whether many values are titled as people or nights, not in thousands, and every one from 1000 up has a mark."""
    text = vocabulary.folded(titles)
    named = vocabulary.COUNT.search(text) and not vocabulary.SCALE.search(text) and not vocabulary.RATE.search(text)
    unmarked = evidence.numbers.values(evidence.codes[~evidence.either], "point")
    return bool(named) and evidence.either.sum() >= _ENOUGH_COUNTS and not (np.abs(unmarked) >= 1000).any()


def _few_among_whole_numbers(evidence: Evidence) -> bool:
    """As where one cell of a sheet was typed as text, to take a star."""
    others = evidence.numbers.values(evidence.codes[~evidence.either], "point")
    others = others[~np.isnan(others)]
    return len(others) >= 2 * evidence.either.sum() + 1 and not (others % 1).any()


def _from_proof(evidence: Evidence, mark: DecimalMark, log: Log) -> DecimalMark:
    proof = evidence.point if mark == "point" else evidence.comma
    doubtful, example = int(evidence.either.sum()), evidence.example(proof)
    # Three decimals on every number but one or two is likelier a slip in those, or a column of another kind.
    rests_on_a_slip = doubtful >= _MANY_DOUBTFUL and proof.sum() <= doubtful / 100 + 1
    if rests_on_a_slip and evidence.mark_in_doubt == mark:
        log.warn(
            _reading(evidence, mark, phrase("That is only because of {example:quoted}. Check both.", example=example))
        )
    elif doubtful:
        log.note(_reading(evidence, mark, phrase("{example:quoted} shows which is the decimal mark.", example=example)))
    elif mark == "comma":
        log.note(message("decimal.comma", "The decimal mark is a comma, as {example:quoted} shows.", example=example))
    return mark


def _reading(evidence: Evidence, mark: DecimalMark, reason: Message) -> Message:
    """How the numbers in doubt were read, and why."""
    example = evidence.example(evidence.either)
    if evidence.mark_in_doubt == mark:
        return sentences(
            message("decimal.three_decimals", "{example:quoted} was read with three decimals.", example=example), reason
        )
    value = float(evidence.numbers.values(evidence.codes.flat[[evidence.either.argmax()]], mark)[0])
    return sentences(
        message(
            "decimal.thousands", "{example:quoted} was read in thousands, as {value:.0f}.", example=example, value=value
        ),
        reason,
    )


def _by_size(evidence: Evidence, series: Integers, as_decimal: DecimalMark) -> DecimalMark | None:
    """Where one series has both 987 and 1.012, the reading that keeps them close is the right one."""
    sizes = np.abs(evidence.numbers.values(evidence.codes, as_decimal))
    certain = (evidence.numbers.trait("kind", evidence.codes) == NUMBER) & ~evidence.either & (sizes > 0)
    count = int(series.max()) + 1

    def mean_size(cells: Flags) -> np.ndarray:
        total = np.bincount(series[cells], np.log10(sizes[cells]), count)
        members = np.bincount(series[cells], minlength=count)
        return np.where(members > 0, total / np.maximum(members, 1), np.nan)

    distances = mean_size(certain) - mean_size(evidence.either & (sizes > 0))
    distances = distances[~np.isnan(distances)]
    # Small whole numbers beside 45.678 may be a closure, so they are no sign of decimals.
    return _OTHER[as_decimal] if distances.size and np.median(distances) > _HALFWAY_TO_A_THOUSAND else None
