"""The full report on one series. What a planner reads comes first, and the technical parts are an appendix."""

import numpy as np
import pandas as pd

from forecasting.diagnostics.parameters import fit_label
from forecasting.errors import InputError
from forecasting.export.briefing import Briefing, comment_of
from forecasting.export.contents import answer, charts, errors, method, plan, update
from forecasting.export.contents.parameters import parameters
from forecasting.export.document import Blocks, Document, Section, Table, Text
from forecasting.periods import QUARTERLY, YEARLY
from forecasting.planning import ForecastOfRecord, check_target, tables
from forecasting.planning.track_record import last_score
from forecasting.text import message, phrase, sentences
from forecasting.text.columns import table

_TOTALS = phrase("Totals")


def report(briefing: Briefing) -> Document:
    record = briefing.record
    totals = plan.totals(record, YEARLY, *[QUARTERLY] * (record.series.frequency != YEARLY))
    tests = [errors.reliability(record), *errors.every_test(record)]
    prepared = [Text(method.extent(briefing)), *method.preparation(briefing, briefing.fit)]
    sections = [
        Section("", [*_opening(briefing)], phrase("Summary")),
        Section(answer.periods_title(record), answer.periods(record), phrase("Forecast")),
        Section(phrase("By year and quarter"), [*totals], phrase("Averages") if record.outlook.is_rate else _TOTALS),
        Section(phrase("Target"), [*_target(record)]),
        Section(phrase("Capacity"), [*_capacity(record)]),
        Section(phrase("Scenarios (assumptions)"), [*_scenarios(record)], phrase("Scenarios")),
        Section(phrase("In other units"), [*_conversions(briefing)], phrase("Conversions")),
        Section(phrase("How earlier forecasts fared"), [*_track_record(briefing)], phrase("Track record")),
        Section(phrase("The test on held-out periods"), tests, phrase("Errors"), in_appendix=True),
        Section(phrase("What was done to the data"), prepared, phrase("Preparation"), in_appendix=True),
        Section(phrase("The method and its settings"), [*_method(briefing)], phrase("Method"), in_appendix=True),
    ]
    return Document(briefing.title, briefing.byline, sections, briefing.source, data={phrase("Data"): _data(briefing)})


def _opening(briefing: Briefing) -> Blocks:
    record = briefing.record
    yield from answer.opening(record, briefing.warnings)
    yield answer.headline_cards(record)
    yield charts.forecast_chart(record, (80, 95))
    yield Text(record.reliability.sentence)
    yield from plan.year_so_far(record)
    yield from (Text(departure, "item") for departure in record.departures)
    yield from comment_of(briefing.cover)


def _target(record: ForecastOfRecord) -> Blocks:
    if target := record.plan.target:
        try:
            check = check_target(record.outlook, target)
        except InputError as error:
            yield Text(error.message, "warning")
            return
        yield from plan.target_chance(record, check)
        yield from plan.target_progress(record, check)


def _capacity(record: ForecastOfRecord) -> Blocks:
    if {"capacity", "service_level"} & record.plan.model_dump(exclude_defaults=True).keys():
        yield from plan.capacity(record)


def _scenarios(record: ForecastOfRecord) -> Blocks:
    if scenarios := record.plan.scenarios:
        yield Text(tables.ASSUMPTION_NOTE)
        yield from (Text(note, "item") for note in tables.scenario_notes(record.outlook, scenarios))
        yield Table(tables.scenarios_table(record.outlook, record.plan, record.horizon))
        yield Table(tables.assumed_table(record.outlook, scenarios))


def _conversions(briefing: Briefing) -> Blocks:
    for conversion, converted in briefing.conversions():
        yield Text(plan.conversion_title(conversion.unit), "heading")
        if isinstance(converted, InputError):
            yield Text(converted.message, "warning")
            continue
        yield from plan.conversion(converted, briefing.record.horizon)
        yield Text(converted.note, "aside")


def _track_record(briefing: Briefing) -> Blocks:
    space, name = briefing.space, briefing.space.series_name
    yield from map(Text, last_score(space.comparable_archive, space.series))
    yield from update.track_record(space, [name])
    yield from update.adjustments(space, name)


def _method(briefing: Briefing) -> Blocks:
    fit = briefing.fit
    yield Text(sentences(fit_label(fit, briefing.series), fit.model.summary))
    yield from (Text(note, "item") for note in (*fit.growth_notes, *fit.estimate.notes))
    yield Table(method.settings_table(briefing, fit))
    yield from parameters(fit, briefing.record.horizon)


def _data(briefing: Briefing) -> pd.DataFrame:
    """All of the history and then the forecast."""
    series, events, forecast = briefing.series, briefing.fit.events, briefing.record.forecast
    reasons = (phrase("Disrupted"), phrase("One-off value"), None)
    aside = np.select([events.disrupted(series), events.excluded(series)], [0, 1], 2)
    past = {
        tables.ACTUAL: series.to_pandas(),
        message("column.fitted", "Fit to all the data"): pd.Series(briefing.fit.fitted, series.periods),
    }
    left_out = pd.Series([reasons[at] for at in aside], series.periods, dtype=object)
    future = [*tables.forecast_table(forecast).items(), *briefing.assumed.items()]
    columns = {**past, **dict(future), message("column.left_out", "Left out of the fit"): left_out}
    return table(columns, series.periods.append(forecast.periods).rename(tables.PERIOD))
