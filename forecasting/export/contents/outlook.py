"""The outlook's views: one series' years, every series' table, the assumptions, shocks and a target."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from forecasting.charts.drawing import DASHED, Drawing, Mark
from forecasting.charts.plan import scenario_colours
from forecasting.charts.style import ACCENT, ACTUAL
from forecasting.errors import InputError
from forecasting.export.briefing import comment_of, source_line
from forecasting.export.document import Block, Card, Cards, Document, Section, Table, Text, shortened
from forecasting.planning import Scenario, phrases, tables
from forecasting.planning.choices import MAX_YEARS
from forecasting.planning.shocks import when_back
from forecasting.planning.target import needed_growth
from forecasting.reading.checks import concerning
from forecasting.run.cases import BASE, HIGH, LOW, Cases, record_to
from forecasting.series import Floats
from forecasting.text import Message, message, phrase, sentences
from forecasting.text.columns import table, titles
from forecasting.workspace import Workspace
from forecasting.workspace.choices import CollectionCover

Blocks = Iterator[Block]

FIGURES = {"total": phrase("Totals"), "change": phrase("Change (%)"), "index": phrase("Index")}
_CASES = {LOW: phrase("Low case"), BASE: phrase("Base case"), HIGH: phrase("High case")}
_SERIES, _YEAR = message("column.series", "Series"), message("column.year", "Year")
_IN_ALL = phrase("In all")
_PAST_YEARS, _YEARS_ACROSS = 10, 5
_MEANING = phrase(
    "The base is the forecast of record. Low and high are the ends of its 80% range: barring a new disruption, about "
    "one year in ten should fall below low, and one in ten above high."
)
_SHARED = phrase(
    "That holds for the grand total. Its parts share its low and high, so as to add up, and one part alone can "
    "stray further."
)
_APART = phrase("Each series is forecast on its own, so a total need not be the sum of its parts.")
_MODELS_GROWTH = phrase(
    "Musim's growth is what each series' model assumes for a year, apart from any recovery or driver. The average "
    "growth runs from the last whole year to the outlook's last, with your assumptions."
)


def case_title(cases: Cases, case: str) -> str:
    return cases.scenarios[case][0].title if case in cases.scenarios else _CASES[case]


def _unit(cases: Cases, row: int) -> str:
    return cases.unit or phrases.unit_of(cases.rows[row].series)


def answer(cases: Cases, row: int) -> Blocks:
    """Where one series stands in the last year, and a chart of the cases."""
    name, last, unit = cases.rows[row].series.name, cases.label(cases.years[-1]), _unit(cases, row)
    low, base, high = (cases.totals(case)[row, -1] for case in (LOW, BASE, HIGH))
    if np.isfinite(base):
        template = "{name} is heading for about {amount} in {year}, between {low:estimate} and {high:estimate}."
        yield Text(
            phrase(template, name=name, amount=phrases.amount(base, unit), year=last, low=low, high=high), "lead"
        )
        cards = [Card(phrase("Base case for {year}", year=last), phrase("{value:estimate}", value=base))]
        if np.isfinite(growth := cases.average_growth(BASE)[row]):
            since = phrase("a year from {year}", year=cases.label(cases.years[0] - 1))
            cards.append(Card(phrase("Average growth"), phrase("{change:signed_percent}", change=growth), since))
        if np.isfinite(index := cases.indices(BASE)[row, -1]):
            on = phrase("{year} is 100", year=cases.label(cases.index_years[row]))
            cards.append(Card(FIGURES["index"], phrase("{index:,.0f}", index=index), on))
        yield Cards(cards)
    yield from (Text(mark, "aside") for mark in marks(cases, row))
    if np.isfinite(cases.totals(BASE)[row]).any():
        yield _years_chart(cases, row)
    else:
        yield Text(
            sentences(phrase("{name} has no figure for these years.", name=name), *cases.conversion_notes), "lead"
        )
    yield from (Text(warning, "warning") for warning in cases.rows[row].warnings)
    yield Text(meaning(cases), "aside")


def meaning(cases: Cases) -> Message:
    capped = phrase("Your ceilings then act on each case.") if cases.acting[1].any() else ""
    return sentences(_MEANING, _SHARED if cases.lines().hierarchy else "", capped)


def marks(cases: Cases, row: int) -> tuple[Message, ...]:
    """How a series' base departs from its model's own forecast."""
    results, name = cases.results, cases.names[row]
    is_moved = any(acts[row] for acts in cases.acting)
    assumed = results.assuming.marks(name, results.is_reconciled(name)) if results.assuming and is_moved else ()
    return (*(one for one in cases.rows[row].departures if one.code != "record.reconciled"), *assumed)


def _years_chart(cases: Cases, row: int) -> Drawing:
    """Each case fans out from the last whole year."""
    series, ahead = cases.rows[row].series, range(cases.years[0] - 1, cases.years.stop)

    def line(name: str, case: str, years: range, colour: str, dashes: str = "") -> Mark:
        periods = pd.period_range(str(years[0]), periods=len(years), freq="Y")
        return Mark(name, periods, cases.totals(case, years)[row], colour, dashes=dashes)

    lines = [line(case_title(cases, case), case, ahead, colour, "3 4") for case, colour in _touching(cases, row)]
    lines += [line(_CASES[case], case, ahead, ACCENT, "" if case == BASE else DASHED) for case in (HIGH, BASE, LOW)]
    if past := cases.past_years[-_PAST_YEARS:]:
        lines.insert(0, line(tables.ACTUAL, BASE, past, ACTUAL))
    caption = phrase("{name} by year", name=series.name)
    if (month := cases.results.spec.first_month) != 1:
        caption = phrase("{name} by the year to {month:month}", name=series.name, month=month - 1)
    return Drawing(caption, lines, unit=shortened(phrases.unit_title(_unit(cases, row)), 40))


def _losses(cases: Cases, case: str) -> Floats:
    """By row and year. A gap in what is already in does not hide them."""
    lost, numbers = cases.lines().to_come - cases.lines(case).to_come, cases.lines().numbers
    lost = np.where(np.abs(lost) > 1e-9 * np.abs(cases.lines().to_come), lost, 0.0)
    return lost[:, np.isin(numbers, cases.years)]


def _touching(cases: Cases, row: int) -> list[tuple[str, str]]:
    """The scenarios that change a series, each with a colour."""
    colours = scenario_colours(ACCENT)
    pairs = ((case, colours[at % len(colours)]) for at, case in enumerate(cases.scenarios))
    return [(case, colour) for case, colour in pairs if _losses(cases, case)[row].any()]


def years_table(cases: Cases, row: int) -> Table:
    columns: dict[str, Any] = {title: cases.totals(case)[row] for case, title in _CASES.items()}
    columns[tables.GROWTH] = cases.changes(BASE)[row]
    index = message("column.index_percent", "Index ({year} is 100)", year=cases.label(cases.index_years[row]))
    columns[index] = cases.indices(BASE)[row]
    return Table(table(columns, titles(map(cases.label, cases.years), _YEAR)))


def _by_series(cases: Cases, rows: list[int], columns: dict[str, Any]) -> pd.DataFrame:
    return table(columns, titles((cases.rows[row].series.name for row in rows), _SERIES))


def every_series(cases: Cases, case: str, figures: str) -> Table:
    """A row a series and a column a year. Totals stand beside the last whole year's."""
    rows, years = cases.shown, range(cases.years[0] - (figures == "total"), cases.years.stop)
    if figures == "total":
        values, ending = cases.totals(case, years), ""
    else:
        values, ending = cases.changes(case) if figures == "change" else cases.indices(case), "_percent"
    columns: dict[str, Any] = {
        message(f"column.year_{year}{ending}", "{year}", year=cases.label(year)): values[rows, at]
        for at, year in enumerate(years)
    }
    if figures == "index":
        labels = {year: cases.label(year) for year in set(cases.index_years)}
        columns[message("column.index_year", "100 is")] = [labels[cases.index_years[row]] for row in rows]
    else:
        columns[message("column.average_growth_percent", "Average growth (%)")] = cases.average_growth(case)[rows]
    if figures == "total" and case == BASE:
        found = (cases.rows[row].growth for row in rows)
        columns[message("column.own_growth_percent", "Musim's growth (%)")] = [
            100 * one.yearly if one else np.nan for one in found
        ]
    if any(yours := _yours(cases)):
        columns[message("column.assumed", "Your assumptions")] = yours
    caption = phrase("{case}, {figures}", case=case_title(cases, case), figures=FIGURES[figures])
    return Table(_by_series(cases, rows, columns), caption)


def _narrow_tables(cases: Cases) -> Iterator[Section]:
    """Every series, in tables that fit a slide."""
    base, last = every_series(cases, BASE, "total"), cases.label(cases.years[-1])
    years, growth = base.frame.iloc[:, 1 : cases.count + 1], base.frame.iloc[:, cases.count + 1 :]
    parts = [Table(years.iloc[:, at : at + _YEARS_ACROSS]) for at in range(0, cases.count, _YEARS_ACROSS)]
    yield Section(_CASES[BASE], parts)
    columns = {case_title(cases, case): cases.totals(case)[cases.shown, -1] for case in cases.cases}
    yield Section(phrase("Each case in {year}", year=last), [Table(_by_series(cases, cases.shown, columns))])
    yield Section(phrase("Growth"), [Table(growth)])


def _yours(cases: Cases) -> list[str]:
    """A word or two for each row."""
    words = phrase("growth"), phrase("ceiling"), phrase("own figures")
    is_set = [any(one.code in ("override.made", "record.moved") for one in row.departures) for row in cases.rows]
    flags = list(zip(*(acts.tolist() for acts in cases.acting), is_set, strict=True))
    said = {
        own: phrase("{words:commas}", words=[w for w, on in zip(words, own, strict=True) if on]) for own in set(flags)
    }
    return [said[flags[row]] for row in cases.shown]


def table_notes(cases: Cases) -> Blocks:
    lines, results = cases.lines(), cases.results
    notes: list[str] = [_MODELS_GROWTH] * (len(cases.shown) > 1)
    if known := cases.known:
        count, year = results.dataset.frequency.count(known), cases.label(cases.years[0])
        notes.append(phrase("{year} includes what is already in ({count}).", year=year, count=count))
        if any(one.growth is not None and one.holds_in(np.array(cases.years[0])) for one in results.spec.assumptions):
            notes.append(phrase("Your growth acts only on the rest of it."))
    if lines.averaged.any():
        notes.append(phrase("A year of a rate, a price or a stock is its average."))
    if not lines.hierarchy and any(len(results.coverage.parts(name)) > 1 for name in cases.names):
        notes.append(_APART)
    yield Text(sentences(*notes, *cases.conversion_notes), "aside")
    yield from (Text(phrase("{name}: {note}", name=one.name, note=one.reason), "warning") for one in cases.failures)


def models_growth(cases: Cases, row: int) -> Blocks:
    if growth := cases.rows[row].growth:
        yield Text(phrase("{name}: {note}", name=cases.rows[row].series.name, note=growth.sentence), "aside")


def assumption_notes(cases: Cases) -> list[Message]:
    """One for each, with a remark if it cannot act."""
    results = cases.results
    pairs = zip(results.spec.assumptions, results.assuming.said if results.assuming else (), strict=True)
    return [sentences(said, _if_idle(cases, one.covers)) for one, said in pairs]


def _if_idle(cases: Cases, scope: str) -> str:
    if cases.results.coverage.parts(scope):
        return ""
    return message("assumption.idle", "It changes nothing, since the data as it is now has no such series.")


def scenario_note(cases: Cases, one: Scenario) -> Message:
    scope, said = cases.results.scope_title(one.covers), one.describe(cases.results.dataset.frequency)
    note = sentences(said, _if_idle(cases, one.covers))
    return phrase("{name}, for {scope}: {note}", name=one.name, scope=scope, note=note)


def shock(cases: Cases, case: str, row: int) -> Blocks:
    """What a scenario costs one series, with a chart, and then every series that it touches."""
    base, shocked, lost = cases.lines(), cases.lines(case), _losses(cases, case)
    if not (touched := [at for at in cases.shown if lost[at].any()]):
        yield Text(phrase("It changes none of these series up to {year}.", year=cases.label(cases.years[-1])))
        return
    row = row if row in touched else max(touched, key=lambda at: abs(lost[at].sum()))
    within = (base.ahead & (base.numbers <= cases.years[-1])[:, None]).reshape(len(cases.rows), -1)
    differs = ~np.isclose(base.values, shocked.values, 1e-9, 0).reshape(within.shape) & within
    periods = base.periods
    ends = {at: int(np.flatnonzero(differs[at])[-1]) for at in touched}
    backs = {at: periods[end + 1] if within[at, end + 1 :].any() else None for at, end in ends.items()}
    yield Text(_cost(cases, case, row, lost[row], backs[row]), "lead")

    per_year = base.values.shape[2]
    first = max(int(within[row].argmax()) - per_year, 0)
    shown = slice(first, min(ends[row] + per_year, int(np.flatnonzero(within[row])[-1])) + 1)
    lines = [
        Mark(
            case_title(cases, case),
            periods[shown],
            shocked.values[row].ravel()[shown],
            dict(_touching(cases, row))[case],
        ),
        Mark(_CASES[BASE], periods[shown], base.values[row].ravel()[shown], ACCENT),
    ]
    name = cases.rows[row].series.name
    yield Drawing(phrase("{name} with and without it", name=name), lines, unit=phrases.unit_title(_unit(cases, row)))

    is_gain = lost[row].sum() < 0
    amounts = (-lost if is_gain else lost)[touched]
    columns: dict[str, Any] = {
        cases.label(year): amounts[:, at] for at, year in enumerate(cases.years) if amounts[:, at].any()
    }
    columns[_IN_ALL] = np.where(base.averaged[touched], np.nan, amounts.sum(axis=1))
    later = phrase("after {year}", year=cases.label(cases.years[-1]))
    columns[message("column.back", "Back on the base")] = [
        phrase("{period}", period=backs[at]) if backs[at] else later for at in touched
    ]
    caption = phrase("Gained, by year") if is_gain else phrase("Lost, by year")
    yield Table(_by_series(cases, touched, columns).dropna(axis="columns", how="all").rename_axis(caption))


def _cost(cases: Cases, case: str, row: int, lost: Floats, back: pd.Period | None) -> Message:
    last, worst = cases.label(cases.years[-1]), int(np.abs(lost).argmax())
    values = {"scenario": case, "name": cases.rows[row].series.name}
    if cases.lines().averaged[row]:
        template = "{scenario} would move {name} most in {year}: its average by {change:+,.3g}."
        cost = phrase(template, **values, year=cases.label(cases.years[worst]), change=-lost[worst])
    elif lost.sum() > 0:
        template = "{scenario} would cost {name} about {amount} by the end of {year}."
        cost = phrase(template, **values, amount=phrases.amount(lost.sum(), _unit(cases, row)), year=last)
    else:
        template = "{scenario} would bring {name} about {amount} more by the end of {year}."
        cost = phrase(template, **values, amount=phrases.amount(-lost.sum(), _unit(cases, row)), year=last)
    if back:
        return sentences(cost, phrase("It would be back on the base case from {period}.", period=back))
    return sentences(cost, phrase("It would not be back on the base case by the end of {year}.", year=last))


def recovery(cases: Cases, row: int) -> Blocks:
    """It looks as far as any outlook does, so that the answer does not depend on the years in view."""
    results, name = cases.results, cases.names[row]
    if not when_back(record_to(results, name, cases.years[-1]).outlook):
        return
    try:
        record = record_to(results, name, cases.years[0] + MAX_YEARS - 1)
    except InputError:
        # A steep trend may hold for the years in view, and run away later.
        record = record_to(results, name, cases.years[-1])
    yield Text(phrase("When is {name} back?", name=record.name), "heading")
    yield Text(when_back(record.outlook) or "")


def target(cases: Cases, row: int) -> Blocks:
    results, name = cases.results, cases.names[row]
    if goal := results.spec.of(name).plan.target:
        try:
            yield from map(Text, needed_growth(record_to(results, name, max(goal.year, cases.years[-1])).outlook, goal))
        except InputError as error:
            yield Text(error.message, "warning")


def outlook_document(space: Workspace, cases: Cases, row: int) -> Document:
    """It opens on one series, and goes on to all. Only a workbook has every year of every case."""
    results, cover, dataset = cases.results, space.chosen(CollectionCover), space.dataset
    doubts = concerning(
        space.data.warnings, dataset, [name for name in cases.names if name in dataset] or dataset.names
    )
    opening = [*answer(cases, row), *(Text(doubt, "warning") for doubt in doubts), *comment_of(cover)]
    years = [years_table(cases, row), *target(cases, row), *recovery(cases, row)]
    sections = [Section("", opening, phrase("Summary")), Section(phrase("By year"), years, phrase("Years"))]
    sheets = {}
    if len(cases.shown) > 1:
        views = [(BASE, figures) for figures in FIGURES] + [(case, "total") for case in cases.cases if case != BASE]
        sheets = {block.caption: block.frame for block in (every_series(cases, *view) for view in views)}
        sections += _narrow_tables(cases)
    for case, scenarios in cases.scenarios.items():
        said = [Text(scenario_note(cases, one), "item") for one in scenarios]
        sections.append(Section(case_title(cases, case), [*said, *shock(cases, case, row)], case))
    by_hand = (
        phrase("{name}: {note}", name=one.series.name, note=note)
        for one in cases.rows
        for note in one.departures
        if note.code == "override.made"
    )
    assumed = [*assumption_notes(cases), *by_hand] or [phrase("The base case has no assumptions but the models' own.")]
    stated = [
        *(Text(note, "item") for note in assumed),
        *models_growth(cases, row),
        Text(meaning(cases)),
        *table_notes(cases),
    ]
    if cases.lines().hierarchy:
        stated += [Text(warning, "warning") for warning in results.hierarchy.warnings]
    sections.append(Section(phrase("Assumptions"), stated))
    title = phrase("Outlook to {year}", year=cases.label(cases.years[-1]))
    byline = phrase("Based on data from {first} to {last}.", first=dataset.periods[0], last=dataset.periods[-1])
    source = source_line(space, cover.source)
    return Document(cover.title or title, byline, sections, source, results=cases.to_frame(), data=sheets)
