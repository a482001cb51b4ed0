"""What an event did, for the page and for documents."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from forecasting.batch import Failure
from forecasting.charts.drawing import DASHED, Drawing, Mark
from forecasting.charts.style import ACCENT, ACTUAL
from forecasting.export.briefing import comment_of, source_line
from forecasting.export.contents.collection import MOST_SECTIONS
from forecasting.export.document import Block, Card, Cards, Document, Section, Table, Text
from forecasting.planning import phrases, tables
from forecasting.planning.years import is_averaged
from forecasting.run.impact import Impact
from forecasting.text import Message, message, phrase, sentences, span_label
from forecasting.text.columns import table, titles
from forecasting.workspace import Workspace
from forecasting.workspace.choices import CollectionCover

_EXPECTED = message("column.expected", "Expected")
_COLUMNS = {
    "actual": tables.ACTUAL,
    "expected": _EXPECTED,
    "lower_80": message("column.lower_80", "{level}% low", level=80),
    "upper_80": message("column.upper_80", "{level}% high", level=80),
    "effect": message("column.effect", "Difference"),
    "effect_percent": message("column.effect_percent", "Difference (%)"),
}
EVERYTHING_ELSE = phrase("Anything else that happened in these periods is in the difference too.")


def impact_sentence(impact: Impact) -> Message:
    unit, size = phrases.unit_of(impact.history), abs(impact.effect)
    values = {
        "span": span_label(impact.periods[0], impact.periods[-1]),
        "actual": phrases.amount(impact.actual_total, unit),
        "expected": phrases.amount(impact.expected_total, unit),
        "effect": phrase("{points:.1f} points", points=size) if unit == "%" else phrases.amount(size, unit),
    }
    template = (
        "{span} came to {actual}, against an expected {expected}: a loss of about {effect}."
        if impact.effect < 0
        else "{span} came to {actual}, against an expected {expected}: a gain of about {effect}."
    )
    return sentences(message("impact.effect", template, **values), verdict(impact))


def verdict(impact: Impact) -> Message:
    if impact.lies_within(80):
        return message("impact.chance", "That cannot be told from chance.")
    if impact.lies_within(95):
        return message("impact.likely", "Chance alone seldom gives so much, but it could.")
    return message("impact.clear", "That is clearly more than chance.")


def impact_view(impact: Impact) -> list[Block]:
    high, low = (impact.actual_total - bound for bound in impact.ranges[80])
    bounds = phrase("80% range {low:estimate} to {high:estimate}", low=low, high=high)
    cards = [
        Card(tables.ACTUAL, phrase("{value:estimate}", value=impact.actual_total)),
        Card(_EXPECTED, phrase("{value:estimate}", value=impact.expected_total)),
        Card(_COLUMNS["effect"], phrase("{value:estimate}", value=impact.effect), bounds),
        Card(_COLUMNS["effect_percent"], phrase("{change:signed_percent}", change=impact.percent)),
    ]
    whole = phrase("Average") if is_averaged(impact.history) else phrase("In all")
    method = phrase(
        "What was to be expected is the forecast by {model} from the data before {first}.",
        model=impact.model,
        first=impact.periods[0],
    )
    return [
        Text(impact_sentence(impact), "lead"),
        *(Text(warning, "warning") for warning in impact.warnings),
        Cards(cards if np.isfinite(impact.percent) else cards[:-1]),
        _chart(impact),
        Table(table(_figures(impact.rows), titles([*impact.periods, whole], tables.PERIOD))),
        Text(sentences(method, *impact.notes, EVERYTHING_ELSE), "aside"),
    ]


def _figures(rows: pd.DataFrame) -> dict[str, object]:
    return {title: rows[name].to_numpy() for name, title in _COLUMNS.items()}


def _chart(impact: Impact) -> Drawing:
    history, periods = impact.history, impact.periods
    shown = history.between(first=periods[0] - max(2 * history.frequency.per_year, 6))
    marks = [
        Mark(tables.ACTUAL, shown.periods, shown.values, ACTUAL),
        Mark(_EXPECTED, periods, impact.expected, ACCENT, dashes=DASHED),
        Mark(phrase("{level}% range", level=80), periods, impact.lower, ACCENT, impact.upper, 0.22),
    ]
    caption = phrase("{name}: what happened, and what was to be expected", name=impact.name)
    return Drawing(caption, marks, unit=phrases.unit_title(history.measure.unit))


def impact_summary(impacts: Sequence[Impact], failures: Sequence[Failure]) -> tuple[Table, list[Block]]:
    """Every series' total, and what must be said under it."""
    totals = pd.concat([impact.rows.tail(1) for impact in impacts])
    names = titles((impact.name for impact in impacts), message("column.series", "Series"))
    verdicts = {message("column.remarks", "Remarks"): [verdict(impact) for impact in impacts]}
    return Table(table(_figures(totals) | verdicts, names)), [
        Text(EVERYTHING_ELSE, "aside"),
        *(Text(phrase("{name}: {note}", name=one.name, note=one.reason), "warning") for one in failures),
    ]


def impact_rows(impacts: Sequence[Impact]) -> pd.DataFrame:
    return pd.concat([impact.rows for impact in impacts], ignore_index=True)


def impact_document(space: Workspace, impacts: Sequence[Impact], failures: Sequence[Failure] = ()) -> Document:
    cover, first = space.chosen(CollectionCover), impacts[0]
    sections = [Section(impact.name, impact_view(impact)) for impact in impacts[:MOST_SECTIONS]]
    if len(impacts) + len(failures) > 1:
        lead = Text(phrase("{name}: {sentence}", name=first.name, sentence=impact_sentence(first)), "lead")
        totals, remarks = impact_summary(impacts, failures)
        sections.insert(0, Section("", [lead, totals, *remarks]))
    sections[0] = replace(
        sections[0], title="", blocks=[*sections[0].blocks, *comment_of(cover)], tab=phrase("Summary")
    )
    span = span_label(first.periods[0], first.periods[-1])
    title = cover.title or phrase("What happened in {span}, against what was to be expected", span=span)
    byline = first.name if len(impacts) == 1 else space.data.title
    return Document(title, byline, sections, source_line(space, cover.source), results=impact_rows(impacts))
