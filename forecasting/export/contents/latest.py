"""The views of what happened in a period, which the Latest page draws and the bulletin holds."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from forecasting.charts.drawing import DASHED, Drawing, Mark
from forecasting.charts.style import ACCENT, ACTUAL, FAINT, PALETTE
from forecasting.export.bars import Bar, Bars
from forecasting.export.briefing import comment_of, source_line
from forecasting.export.contents import press, update
from forecasting.export.document import Block, Card, Cards, Document, Section, Table, Text, shortened
from forecasting.planning import phrases, tables, years
from forecasting.planning.latest import Span, Standing
from forecasting.planning.seasonal import WILL_BE_REVISED
from forecasting.reading.checks import suspects
from forecasting.run.latest import Latest, latest_table
from forecasting.series import Floats, Series
from forecasting.text import message, phrase, sentences
from forecasting.text.columns import table, titles
from forecasting.workspace import Workspace
from forecasting.workspace.choices import CollectionCover
from forecasting.workspace.recording import up_to_date

MOVERS, BENEATH, PARTS = phrase("What moved the total"), phrase("Beneath the season"), phrase("Every series")
UPDATE = phrase("What it did to the forecast")
_MOST_BARS, _MOST_SUSPECTS = 7, 3
_YEARS_DRAWN = 3
_RECORDS = {
    "high": phrase("Record high"),
    "low": phrase("Record low"),
    "high_for_season": phrase("High for the season"),
    "low_for_season": phrase("Low for the season"),
}
# What a printed page has no room for.
_WIDE_ONLY = ("holiday", "rank", "year_to_date", "last_12", "last_12_change", "expected", "remark")


def opening(latest: Latest, row: Standing) -> list[Block]:
    lead, *rest = press.opening(latest, row)
    warnings = (*_suspects(latest, row), *(latest.warnings if row.id == latest.total else row.warnings))
    return [Text(lead, "lead"), *map(Text, rest), *(Text(warning, "warning") for warning in warnings)]


def _suspects(latest: Latest, row: Standing) -> Sequence[str]:
    """Of the values behind the first sentence, so that a slip in the file does not go to the press unremarked."""
    dataset, names = latest.results.dataset, {row.id, *latest.parts_of(row.id)}
    compared = (one for one in suspects(dataset) if one.period in (latest.period, latest.year_before))
    return [one.warning for one in compared if one.series in names][:_MOST_SUSPECTS]


def cards(latest: Latest, row: Standing) -> Cards:
    series = row.series

    def card(span: Span) -> Card:
        remark = phrase("{change} on a year before", change=press.signed(series, span.move))
        return Card(span.span, _figure(series, span.value), remark if math.isfinite(span.move) else "")

    spans = {span.first: span for span in (row.now, row.to_date, row.last_year)}
    shown = list(map(card, spans.values()))
    if row.id != latest.total and math.isfinite(row.share):
        rank = phrase("Ranked {rank}", rank=row.rank) if math.isfinite(row.rank) else ""
        shown.append(Card(phrase("Share of the total"), phrase("{size:percent}", size=row.share), rank))
    if expected := row.expected:
        bounds = phrase("80% range {bounds:range}", bounds=(expected.lower_80, expected.upper_80))
        shown.append(Card(phrase("Expected"), phrases.amount(expected.forecast, _sign(series)), bounds))
    return Cards(shown)


def _sign(series: Series) -> str:
    return "%" * (phrases.unit_of(series) == "%")


def _figure(series: Series, value: float) -> str:
    return phrases.amount(value, _sign(series) * math.isfinite(value), is_actual=True)


def year_chart(latest: Latest, row: Standing) -> list[Block]:
    series, per_year = row.series, row.series.frequency.per_year
    periods = pd.period_range(end=latest.period, periods=max(per_year + 1, 9))
    marks = [
        _mark(phrase("A year before"), series, series.values, periods, FAINT, per_year),
        _mark(tables.ACTUAL, series, series.values, periods, ACCENT),
    ]
    return _drawn(phrase("The latest periods, and the same ones a year before"), series, marks)


def _mark(name: str, series: Series, values: Floats, periods: pd.PeriodIndex, colour: str, lag: int = 0) -> Mark:
    return Mark(name, periods, years.on(series, periods - lag, values), colour, dashes=DASHED if lag else "")


def _drawn(caption: str, series: Series, marks: list[Mark]) -> list[Block]:
    unit = shortened(phrases.unit_title(series.measure.unit), 40)
    marks = [mark for mark in marks if np.isfinite(mark.values).any()]
    return [Drawing(caption, marks, unit=unit)] if marks else []


def movers(latest: Latest, level: str) -> list[Block]:
    """The largest moves, and the rest as one, which takes up the rounding so that the figures add up as shown."""
    rows = [row for name in latest.levels[level] if math.isfinite((row := latest.row(name)).contribution)]
    if not rows or not latest.moves:
        return []
    total = latest.row(latest.total)
    change, name = total.contribution, press.subject(latest, total)
    if math.isnan(change):
        change, name = latest.moves.like_for_like, phrase("These together")
    largest = sorted(rows, key=lambda row: -abs(row.contribution))[: _MOST_BARS + (len(rows) == _MOST_BARS + 1)]
    points = [(latest.labels[row.id], row.contribution) for row in sorted(largest, key=lambda row: -row.contribution)]
    rest = round(change, 1) - sum(round(own, 1) for _, own in points)
    if others := len(rows) - len(largest):
        points.append((phrase("The other {count}", count=others), rest))
    elif round(rest, 1):
        points.append((phrase("Rounding and the rest"), rest))
    bars = [Bar(label, phrase("{points:+z.1f}", points=own), own) for label, own in points]
    bars.append(Bar(name, press.signed(total.series, change), change, is_total=True))
    return [
        Bars(phrase("Points of the change on {period:long}, by {level}", period=latest.year_before, level=level), bars)
    ]


def beneath(latest: Latest, row: Standing) -> list[Block]:
    """The series without its season."""
    if not (found := row.seasonal) or latest.period < found.series.start:
        return []
    if found.is_too_short:
        return [Text(found.obstacle or "", "aside")]
    series = found.series
    per_year = series.frequency.per_year
    first = max(series.start, latest.period - latest.period.ordinal % per_year - _YEARS_DRAWN * max(per_year, 4))
    periods = pd.period_range(first, latest.period)
    marks = [
        _mark(tables.ACTUAL, series, series.values, periods, ACTUAL),
        _mark(phrase("Seasonally adjusted"), series, found.adjusted, periods, ACCENT),
        _mark(phrase("Trend"), series, found.trend, periods, PALETTE[1]),
    ]
    return [
        *map(Text, filter(None, [sentences(*press.beneath(row))])),
        *_drawn(phrase("With and without the season"), series, marks),
        Text(sentences(found.obstacle or "", *found.notes, WILL_BE_REVISED), "aside"),
    ]


def parts(latest: Latest, rows: Iterable[Standing], wide: bool = False) -> list[Table]:
    """A table for each measure: its total, each level by rank, and then the rest. Rates, in points, go apart."""
    depths: dict[str, int] = {}
    for one in latest.measures:
        for depth, level in enumerate([(one.total,), *one.levels.values()]):
            depths = dict.fromkeys(level, depth) | depths
    rows = sorted(rows, key=lambda row: (depths.get(row.id, math.inf), np.nan_to_num(row.rank, nan=math.inf)))
    kinds: dict[tuple[Latest, bool], list[Standing]] = {}
    for row in rows:
        kinds.setdefault((latest.homes[row.id], row.series.kind == "rate"), []).append(row)
    return [_table(own, phrase("points") if is_rate else "%", wide) for (_, is_rate), own in kinds.items()]


def _table(rows: list[Standing], unit: str, wide: bool) -> Table:
    """The command's columns, under their titles."""
    period, figures = rows[0].now.first, latest_table(rows)
    normal = next((years.label_of(row.normal_year) for row in rows if row.normal_year is not None), "")
    figures["normal_year_change"] = figures["normal_year_change"].where(figures["normal_year"] == normal)
    headings = {
        "value": message("column.value", "{period}", period=period),
        "change": message("column.change_percent", "On a year before ({unit})", unit=unit),
        "holiday": message("column.holiday_percent", "Of which the calendar (points)"),
        "contribution": message("column.contribution_percent", "Added to the total (points)"),
        "share": message("column.share_percent", "Share (%)"),
        "rank": message("column.rank", "Rank"),
        "adjusted_change": message(
            "column.adjusted_percent", "On {period}, adjusted ({unit})", period=period - 1, unit=unit
        ),
        "normal_year_change": message("column.normal_percent", "On {year} ({unit})", year=normal, unit=unit),
        "year_to_date": message("column.to_date", "Year to date"),
        "year_to_date_change": message("column.to_date_percent", "Year to date ({unit})", unit=unit),
        "last_12": message("column.last_year", "Last 12 months"),
        "last_12_change": message("column.last_year_percent", "Last 12 months ({unit})", unit=unit),
        "expected": message("column.expected", "Expected"),
        "remark": message("column.remark", "Remark"),
    }
    cells = {name: column.array for name, column in figures.items()} | {"remark": list(map(_remark, rows))}
    kept = {title: cells[name] for name, title in headings.items() if wide or name not in _WIDE_ONLY}
    return Table(table(kept, titles((row.series.name for row in rows), phrase("Series"))).dropna(axis=1, how="all"))


def _remark(row: Standing) -> str | None:
    said = [_RECORDS[row.record]] if row.record else []
    if row.expected and row.range_missed:
        is_above = row.now.value > row.expected.forecast
        said.append(phrase("Above its range") if is_above else phrase("Below its range"))
    return phrase("{remarks:semicolons}", remarks=said) if said else None


def notes(latest: Latest) -> list[Block]:
    return [Text(note, "aside") for note in (*press.records(latest), press.surprises(latest), *latest.notes)]


def bulletin(space: Workspace, latest: Latest, about: str, names: Sequence[str]) -> Document:
    """Two pages `about` one series, as a rule the total, and a row for each of `names`. It needs no test."""
    rows, home, cover = latest.adjusted([about, *names]), latest.homes[about], space.chosen(CollectionCover)
    row = rows[about]
    levels = list(home.levels) if about == home.total else []
    summary = [*opening(home, row), cards(home, row), *year_chart(home, row)]
    summary += [Text(doubt, "warning") for doubt in space.data.doubts]
    has_update = latest.is_newest and about in space.results
    sections = [
        Section("", [*summary, *comment_of(cover)], phrase("Summary")),
        Section(
            MOVERS,
            [bars for level in levels if level in (levels[0], levels[-1]) for bars in movers(home, level)],
        ),
        Section(BENEATH, beneath(home, row)),
        Section(UPDATE, list(update.revision(up_to_date(space, [about]), about)) if has_update else []),
        Section(PARTS, [*parts(latest, rows.values()), *notes(latest)]),
    ]
    title = phrase("{title}: {period:long}", title=cover.title or phrase("Bulletin"), period=latest.period)
    return Document(
        title,
        shortened(row.series.measure.subject, 200),
        sections,
        source_line(space, cover.source),
        results=latest_table(rows.values()),
    )
