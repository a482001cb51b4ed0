"""What a title such as "January to March" means, which only the other tables can show.

Beside March alone it is a running total, beside "April to June" a quarter, and by itself a way to count years.
"""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from forecasting.reading.cells.period_text import MONTH, NONE, QUARTER, YEAR, from_january
from forecasting.reading.layout.draft import Draft
from forecasting.reading.log import Log
from forecasting.reading.values.records import last_days
from forecasting.text import message


class Timing(NamedTuple):
    monthly: bool = False
    """Whether it is monthly, although its periods may be a year apart."""
    running: bool = False
    """Whether each value is the total of the year so far."""
    beside_months: bool = False
    """Whether those totals stand beside the months that they add up."""
    latest: int = 0
    """For records, the last day of any that are read with them."""


def settle_stretches(drafts: list[Draft]) -> list[tuple[Draft, Timing]]:
    stretches = {draft: part for draft in drafts if (part := draft.named_part) and part.first != part.last}
    months = {draft: _calendar_months(draft) for draft in drafts if draft not in stretches and len(drafts) > 1}
    months = {draft: own for draft, own in months.items() if own}
    single = set().union(*months.values())
    # Each table may have one month, or every third, as the columns of a wall calendar do.
    shared_out = len(single) > 1 and all(len(own) == 1 for own in months.values())
    shared_out |= len(single) == 12 and all(len(own) <= 4 for own in months.values())
    openings, endings = {part.first for part in stretches.values()}, {part.last for part in stretches.values()}
    accumulate = len(openings) == 1 and bool(single or len(endings) > 1)
    alone = accumulate and single <= openings

    latest = max((int(last_days(draft).max()) for draft in drafts if draft.frame.table.records), default=0)

    def settled(draft: Draft) -> tuple[Draft, Timing]:
        if draft.frame.table.records:
            return draft, Timing(latest=latest)
        if draft not in stretches:
            running = (alone and draft in months) or _is_from_january(draft)
            return draft, Timing(shared_out or draft.named_part is not None, running=running)
        if accumulate:
            return draft, Timing(monthly=True, running=True, beside_months=not alone)
        part = stretches[draft]
        is_quarter = part.last % 3 == 0 and part.first == part.last - 2
        form, length = (QUARTER, 3) if is_quarter else (YEAR, 12)
        return replace(draft, forms=np.where(draft.forms == NONE, NONE, form), counts=draft.counts // length), Timing()

    return [settled(draft) for draft in drafts]


def _is_from_january(draft: Draft) -> bool:
    cells, table = draft.frame.cells, draft.frame.table
    across = [cells.codes[row, draft.columns] for row in table.at("rows", "periods", having="told")]
    down = [cells.codes[draft.rows, column] for column in table.at("columns", "periods", having="told")]
    return any(from_january(cells.periods[codes]) for codes in (*across, *down))


def warn_of_unnamed_turn(drafts: list[Draft], log: Log) -> None:
    """Sheets that run from July to June cannot all be of the one year that the file names."""
    undated = [draft for draft in drafts if draft.borrowed_period and draft.named_part and not draft.named_part.year]
    for one, other in pairwise(undated):
        same_file = one.surroundings.origin == other.surroundings.origin
        if same_file and abs(int(one.counts.max()) - int(other.counts.max())) == 11:
            log.warn(
                message(
                    "join.turn_of_year",
                    "The sheets {names:quoted} follow each other, but both were dated in {year:plain}. If they are of "
                    "different years, put the year in each sheet's name.",
                    names=(one.surroundings.sheet, other.surroundings.sheet),
                    year=int(one.counts.max()) // 12 + 1970,
                )
            )
            return


def _calendar_months(draft: Draft) -> set[int]:
    return set((np.unique(draft.counts[draft.forms == MONTH]) % 12 + 1).tolist())
