"""What a user should be told about the series of a hierarchy."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import compress

import numpy as np

from forecasting.hierarchy.boundaries import BoundaryChange
from forecasting.hierarchy.measures import MeasureGroup, is_averaged, unlike_in_values
from forecasting.hierarchy.totals import REST, SetAside, short_names
from forecasting.hierarchy.weights import Weights
from forecasting.series import Dataset, Flags, has_ended, inner_gaps
from forecasting.text import Message, first_few, message, phrase, sentences

few = partial(first_few, most=5)


def naming(*notes: Message) -> tuple[Message, ...]:
    """Those that have any names to give."""
    return tuple(note for note in notes if note.values["names"])


def totals_notes(set_aside: Sequence[SetAside]) -> tuple[Message, ...]:
    def with_shares(totals: Iterable[SetAside]) -> tuple[str, ...]:
        return few(phrase("{name} ({share:percent})", name=one.name, share=100 * one.covered) for one in totals)

    sums = [total for total in set_aside if total.how == "sum"]
    return naming(
        message(
            "hierarchy.totals_set_aside",
            "Set aside as totals of other series, so that nothing is counted twice: {names:semicolons}.",
            names=few(total.name for total in sums),
        ),
        message(
            "hierarchy.averages_set_aside",
            "Set aside as averages of other series, so that nothing is counted twice: {names:semicolons}.",
            names=few(total.name for total in set_aside if total.how == "average"),
        ),
        message(
            "hierarchy.parts_fall_short",
            "The listed parts make up less than these totals, and the difference is kept as {rest:quoted}: "
            "{names:semicolons}.",
            rest=REST,
            names=with_shares(total for total in sums if not total.exact and total.covered < 1),
        ),
        message(
            "hierarchy.parts_overlap",
            "The listed parts make up more than these totals, so they may overlap: {names:semicolons}.",
            names=with_shares(total for total in sums if not total.exact and total.covered > 1),
        ),
    )


def summed_over(parts: Dataset, homes: Sequence[int]) -> list[Message]:
    varying = (len(set(zip(homes, cells, strict=True))) > len(set(homes)) for cells in zip(*parts.keys, strict=True))
    template = "Not among the levels, and so added up: {columns:commas}."
    columns = tuple(compress(parts.key_names, varying))
    return [message("hierarchy.summed_over", template, columns=columns)] if columns else []


def coverage_notes(parts: Dataset, changes: Sequence[BoundaryChange], most_estimated: float) -> Iterator[Message]:
    """Of series that start late, end early or have gaps, unless a change of boundaries explains it."""
    values, names, rows = parts.values, short_names(parts), np.arange(len(parts))
    seen, live = ~np.isnan(values), np.nan_to_num(values).any(axis=1)
    late = live & ~seen[:, 0] & ~np.isin(rows, [row for change in changes for row in change.begun])
    early = live & ~seen[:, -1] & ~np.isin(rows, [row for change in changes for row in change.ended])
    ended = has_ended(values, parts.frequency.per_year)

    def dated(chosen: Flags, end: int) -> tuple[str, ...]:
        periods = {row: parts.start + int(np.flatnonzero(seen[row])[end]) for row in rows[chosen]}
        return few(phrase("{name} ({period})", name=names[row], period=period) for row, period in periods.items())

    if late.any():
        template = "Starting late, and adding nothing to the totals before that: {names:semicolons}."
        yield message("hierarchy.late_start", template, names=dated(late, 0))
    if (early & ended).any():
        template = "Ended over a year early or just as others began, and so forecast as zero: {names:semicolons}."
        yield message("hierarchy.ended", template, names=dated(early & ended, -1))
    if (early & ~ended).any():
        template = "Ending up to a year before the rest, and forecast through the missing periods: {names:semicolons}."
        yield message("hierarchy.behind", template, names=dated(early & ~ended, -1))
    if gappy := few(names[row] for row in rows[live & inner_gaps(values).any(axis=1)]):
        template = (
            "With gaps, which are estimated in any total that they are at most {share:.0%} of: {names:semicolons}."
        )
        yield message("hierarchy.gaps", template, share=most_estimated, names=gappy)
    if zero := few(names[row] for row in rows[~live]):
        template = "Always zero or empty, and so forecast as zero: {names:semicolons}."
        yield message("hierarchy.always_zero", template, names=zero)


def boundary_notes(parts: Dataset, changes: Sequence[BoundaryChange]) -> list[Message]:
    names = short_names(parts) if changes else []
    return [
        message(
            "hierarchy.boundaries_changed",
            "In {period}, {before} became {after}. Earlier values are restated on the new boundaries, in the "
            "proportions seen since, and counted once.",
            period=parts.start + change.position,
            before=few(names[row] for row in change.before),
            after=few(names[row] for row in change.after),
        )
        for change in changes
    ]


def weights_note(weights: Weights) -> Message:
    if weights.implied:
        return message(
            "hierarchy.implied_weights",
            "These series are averaged, not added, with the weights that best reproduce {source}.",
            source=weights.source,
        )
    if weights.source:
        template = "These series are averaged, not added, each weighted by its {source}."
        return message("hierarchy.weighted", template, source=weights.source)
    return message(
        "hierarchy.equal_weights",
        "These series are averaged, not added, and each counts alike however large its place is. To weight them, "
        "load a measure of size, such as rooms, for the same places.",
    )


def doubts(
    kept: MeasureGroup, others: Sequence[MeasureGroup], joined: list[int], parts: Dataset, aside: Sequence[SetAside]
) -> Iterator[Message]:
    """That the right series are added up. `joined` are the columns of measures that the user made levels."""
    if near := few(total.name for total in aside if total.how == "near"):
        template = (
            "These follow the sum of the rows beside them without being equal to it, so they were taken for subtotals "
            "and set aside, not counted twice: {names:semicolons}. If they are not subtotals, choose to keep totals."
        )
        yield message("hierarchy.near_totals", template, names=near)
    if others:
        template = (
            "The data holds different measures, whose sum would mean nothing. Only {kept:quoted} is used, and not "
            "{others:or quoted}."
        )
        warning = message("hierarchy.one_measure", template, kept=kept.title, others=few(one.title for one in others))
        remedy = phrase("For another, keep only its value of the column {column:quoted}.", column=kept.column)
        yield sentences(warning, remedy if kept.column else "")
    if kept.was_running_total:
        template = (
            "These series are running totals. What is forecast and added up is the amount of each period on its own."
        )
        yield message("hierarchy.running_totals", template)
    for column in joined:
        if len(labels := sorted({key[column] for key in parts.keys})) > 1:
            template = (
                "The column {column:quoted} seems to hold different measures ({labels:semicolons}). They are added up "
                "because it is one of the levels, but their sum may mean nothing. Remove it from the levels to keep "
                "only one."
            )
            yield message("hierarchy.measures_added", template, column=parts.key_names[column], labels=few(labels))
    if not (joined or is_averaged(kept.parts)) and (unlike := unlike_in_values(parts)):
        template = (
            "{whole:quoted} holds only whole numbers and {fractional:quoted} fractions, so they may be different "
            "measures, whose sum would mean nothing. If they are, keep only one measure's series."
        )
        yield message("hierarchy.unlike_values", template, whole=unlike[0], fractional=unlike[1])
