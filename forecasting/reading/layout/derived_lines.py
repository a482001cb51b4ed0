"""Rows and columns whose labels say that they follow from the others, as "% change" does."""

from collections.abc import Sequence

import numpy as np

from forecasting.errors import InputError
from forecasting.reading import vocabulary
from forecasting.reading.cells.period_text import BY_MONTHS, MONTH, QUARTER, SPAN, YEAR, WrittenPeriod
from forecasting.reading.derived import is_comparison, kind_in_title, report_set_aside
from forecasting.reading.files.grid import Integers, last_true
from forecasting.reading.layout import labels
from forecasting.reading.layout.cell_periods import Axis
from forecasting.reading.layout.fitting import Misfit
from forecasting.reading.layout.frame import Frame
from forecasting.reading.layout.labels import Labels
from forecasting.reading.log import Log
from forecasting.reading.options import Derived, ReadOptions
from forecasting.reading.table_layout import Side, caseless
from forecasting.series import Flags
from forecasting.text import message, phrase

RUNNING_TOTAL = "running total"


def wanted(
    frame: Frame, side: Side, positions: Integers, lines: list[Labels], when: Integers, options: ReadOptions, log: Log
) -> tuple[Flags, list[Labels]]:
    """Which rows or columns the layout does not leave out, and the labels of all. `when` numbers their periods."""
    kept, table = np.ones(len(positions), dtype=bool), frame.table
    titles = {caseless(title) for title, _ in (*table.without, *table.only) if title and side == "rows"}
    titles -= {caseless(line.name) for line in lines}
    filters = [column for column in frame.span if caseless(frame.title(column)) in titles] if titles else []
    labelled = [*lines, *(frame.labels(column, positions) for column in filters)]
    if side == "rows":
        _check_filters(frame, labelled, options, log)
    told = np.isin(positions, frame.having(side, "values")) & (not table.records)
    found: dict[Derived, list[str]] = {}
    for line in labelled if table.without or table.only else ():
        left_out = table.left_out(line.name, line.texts)
        left_out = np.intersect1d(left_out, line.ids[~told]).astype(int).tolist() if left_out else []
        kept &= told | ~np.isin(line.ids, left_out)
        for text in (line.texts[label] for label in left_out if not frame.table.records):
            if kind := kind_in_title(text):
                found.setdefault(kind, []).append(text)
    for kind, names in found.items():
        report_set_aside(kind, names, log)
    kept &= ~np.isin(positions, frame.having(side, "nothing"))
    if options.include and labels.repeats(lines, when):
        lines = [_named_after_their_levels(line, options.include) for line in lines]
    return kept, lines


def _check_filters(frame: Frame, lines: list[Labels], options: ReadOptions, log: Log) -> None:
    """A later file may lack the column or the labels by which rows were chosen."""
    table = frame.table
    without = [pair for pair in table.without if (table.records or options.without) and not kind_in_title(pair[1])]
    for title in dict((*table.only, *without)):
        has = {caseless(text) for line in lines if caseless(line.name) == caseless(title) for text in line.texts}
        if table.records and not has:
            raise Misfit(phrase("The column {text:quoted} is gone.", text=title))
        chosen = tuple(text for own, text in table.only if own == title)
        if chosen and not has & set(map(caseless, chosen)):
            template = "Only rows with {labels:quoted} under {title:quoted} are kept, and there are none."
            raise InputError(message("layout.none_kept", template, labels=chosen, title=title))
        if has and (absent := sorted(text for own, text in without if own == title and caseless(text) not in has)):
            template = "No row has {labels:quoted} under {title:quoted}, so none was left out for that."
            log.warn(message("layout.no_such_label", template, labels=tuple(absent), title=title))


def _named_after_their_levels(line: Labels, kinds: Sequence[Derived]) -> Labels:
    """A "% change" under each of several rows becomes "North: % change"."""
    derived = vocabulary.each(lambda text: kind_in_title(text) in kinds, line.texts)[line.ids]
    if derived.all() or not derived.any():
        return line
    levels = line.ids[last_true(~derived).clip(min=0)].tolist()
    pairs = zip(line.ids.tolist(), levels, derived.tolist(), strict=True)
    texts = [
        f"{line.texts[level]}: {line.texts[own]}".lstrip(": ") if is_derived else line.texts[own]
        for own, level, is_derived in pairs
    ]
    return Labels.of(line.name, np.arange(len(texts)), texts, line.place)


def date_derived_columns(frame: Frame, across: Axis, options: ReadOptions, log: Log) -> tuple[Axis, list[Labels]]:
    """Columns such as "2023/2022" or "Jan-May" have no period of their own, but can be given one if they are wanted.

    Returns the columns' periods, and a line of labels for those that were given one.
    """
    fields = {name: getattr(across, name).copy() for name in WrittenPeriod._fields}
    names = [""] * len(across.form)
    for place, (kind, name, period) in (_comparisons(frame, across) | _stretches_from_january(across)).items():
        if kind in options.include:
            names[place] = name
            for field_name, value in period._asdict().items():
                fields[field_name][place] = value
        else:
            log.offer("include", kind)
    added = [Labels.of("", np.arange(len(names)), names)] if any(names) else []
    return Axis(**fields), added


def _stretches_from_january(across: Axis) -> dict[int, tuple[Derived, str, WrittenPeriod]]:
    if not (across.form == MONTH).any():
        return {}
    last_months = np.select(
        [across.form == SPAN, (across.form == QUARTER) & (across.part == 1), across.form == YEAR],
        [across.part, 3, 12],
        0,
    )
    places = np.flatnonzero((across.style == BY_MONTHS) & (last_months > 0)).tolist()
    return {
        place: ("running_totals", RUNNING_TOTAL, WrittenPeriod(MONTH, int(across.year[place]), int(last_months[place])))
        for place in places
    }


def _comparisons(frame: Frame, across: Axis) -> dict[int, tuple[Derived, str, WrittenPeriod]]:
    """What an undated column lacks of a period is that of the latest among the dated columns before it."""
    found: dict[int, tuple[Derived, str, WrittenPeriod]] = {}
    usable, heading = across.usable, ""
    last_usable, last_unusable = last_true(usable), last_true(~usable)
    for place in np.flatnonzero(~usable & (last_usable >= 0)).tolist():
        end, column = int(last_usable[place]) + 1, frame.value_columns[place]
        before = across.take(np.arange(int(last_unusable[end - 1]) + 1, end))
        # A heading such as "Year to date" is written once over its columns.
        heading = frame.cells.text(frame.header[0], column) or (heading if place > end else "")
        titles = (frame.title(column), heading)
        kinds = ((kind, title) for title in titles if (kind := kind_in_title(title) or _growth_if_comparison(title)))
        kind, title = next(kinds, (None, ""))
        latest = WrittenPeriod(*(int(getattr(before, name)[before.year.argmax()]) for name in WrittenPeriod._fields))
        if kind and across.divides[place]:
            found[place] = (
                kind,
                title,
                WrittenPeriod(int(across.form[place]), int(across.year.max()), int(across.part[place])),
            )
        elif kind and (before.part == before.part[0]).all():
            own_year = int(across.year[place]) if kind != "growth" else 0
            found[place] = kind, title, latest._replace(year=own_year or latest.year)
    return found


def _growth_if_comparison(title: str) -> Derived | None:
    return "growth" if is_comparison(title) else None
