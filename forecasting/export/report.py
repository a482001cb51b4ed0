"""The report: one HTML file with no script, which loads nothing and prints as it reads."""

import numpy as np
import pandas as pd

from forecasting.charts.forecast import recent_length
from forecasting.charts.plan import CAPACITY_COLOUR, scenario_colours
from forecasting.charts.style import ACCENT, ACTUAL, MODEL_COLOURS
from forecasting.evaluation import Backtest
from forecasting.export import content
from forecasting.export.briefing import Briefing
from forecasting.export.drawing import Drawing, Mark
from forecasting.export.markup import Grid, render
from forecasting.models import Forecast
from forecasting.planning.tables import BASE


def report_bytes(briefing: Briefing) -> bytes:
    charts = {"test": _test_chart, "capacity": _capacity_chart, "scenarios": _scenario_chart}
    sections = [
        (
            section.title,
            charts[section.chart](briefing) if section.chart else None,
            [Grid.of(block) if isinstance(block, pd.DataFrame) else block for block in section.blocks],
        )
        for section in content.sections(briefing)
    ]
    return render(
        "report.html",
        title=briefing.series.name,
        byline=content.byline(briefing),
        answer=briefing.answer.sentence,
        cautions=content.cautions(briefing),
        figures=content.figures(briefing),
        main_chart=_forecast_chart(briefing),
        sections=sections,
    )


def _forecast_chart(briefing: Briefing) -> Drawing:
    history = _history(briefing, recent_length(briefing.series, briefing.space.horizon))
    marks = [history, *_forecast_marks(briefing, briefing.forecast, "Forecast")]
    return Drawing("The series and its forecast", marks, _shaded(briefing))


def _scenario_chart(briefing: Briefing) -> Drawing:
    outlook, scenarios = briefing.outlook, briefing.space.plan.scenarios
    assumed = [
        Mark(scenario.title, outlook.forecast.periods, outlook.assuming(scenario).point, colour, dashes="5 4")
        for scenario, colour in zip(scenarios, scenario_colours(_colour(briefing)), strict=False)
    ]
    history = _history(briefing, briefing.series.frequency.per_year)
    marks = [history, *_forecast_marks(briefing, outlook.forecast, BASE)[:2], *assumed]
    return Drawing("The base forecast and the scenarios", marks, _shaded(briefing))


def _test_chart(briefing: Briefing) -> Drawing | None:
    test = briefing.test
    if not isinstance(test, Backtest):
        return None
    history = _history(briefing, test.holdout + 2 * briefing.series.frequency.per_year)
    marks = [history, *_forecast_marks(briefing, test.forecasts[-1], "Forecast made beforehand")]
    return Drawing("The held-out periods and their forecast", marks, _shaded(briefing))


def _capacity_chart(briefing: Briefing) -> Drawing | None:
    capacity, periods = briefing.space.plan.capacity, briefing.forecast.periods
    if capacity is None:
        return None
    limit = Mark("Capacity", periods, np.full(len(periods), capacity), CAPACITY_COLOUR, dashes="8 4")
    return Drawing("The forecast and the capacity", [*_forecast_marks(briefing, briefing.forecast, "Forecast"), limit])


def _history(briefing: Briefing, count: int) -> Mark:
    series, count = briefing.series, max(count, 6)
    return Mark("Actual", series.periods[-count:], series.values[-count:], ACTUAL)


def _forecast_marks(briefing: Briefing, forecast: Forecast, name: str) -> list[Mark]:
    marks = [Mark(name, forecast.periods, forecast.point, _colour(briefing))]
    for level, opacity in ((80, 0.22), (95, 0.14)):
        lower, upper = forecast.interval(level)
        marks.append(Mark(f"{level}% range", forecast.periods, lower, _colour(briefing), upper, opacity))
    return marks


def _colour(briefing: Briefing) -> str:
    return MODEL_COLOURS.get(briefing.fit.model.name, ACCENT)


def _shaded(briefing: Briefing) -> list[tuple[pd.Period, pd.Period]]:
    return [(found.first, found.last) for found in briefing.fit.events.disruptions]
