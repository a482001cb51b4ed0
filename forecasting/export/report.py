"""The report: one HTML file with no script, which loads nothing and prints as it reads."""

import numpy as np
import pandas as pd

from forecasting.charts.plan import CAPACITY_COLOUR, scenario_colours
from forecasting.charts.style import ACCENT, ACTUAL, MODEL_COLOURS
from forecasting.evaluation import Backtest
from forecasting.export import content
from forecasting.export.briefing import Briefing
from forecasting.export.drawing import Drawing, Mark
from forecasting.export.markup import Grid, render
from forecasting.models import Forecast

_YEARS_SHOWN = 10


def report_bytes(briefing: Briefing) -> bytes:
    charts = {"test": _test_chart(briefing), "capacity": _capacity_chart(briefing)}
    sections = [
        (
            section.title,
            charts[section.chart] if section.chart else None,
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
    forecast, scenarios = briefing.forecast, briefing.space.plan.scenarios
    assumed = [
        Mark(
            scenario.title, forecast.periods, forecast.point * scenario.factors(forecast.periods), colour, dashes="5 4"
        )
        for scenario, colour in zip(scenarios, scenario_colours(_colour(briefing)), strict=False)
    ]
    marks = [_history(briefing, _YEARS_SHOWN), *_forecast_marks(briefing, forecast, "Forecast"), *assumed]
    return Drawing("The series and its forecast", marks, _shaded(briefing))


def _test_chart(briefing: Briefing) -> Drawing | None:
    test = briefing.test
    if not isinstance(test, Backtest):
        return None
    years = 2 + test.holdout // briefing.series.frequency.per_year
    marks = [_history(briefing, years), *_forecast_marks(briefing, test.forecasts[-1], "Forecast made beforehand")]
    return Drawing("The held-out periods and their forecast", marks, _shaded(briefing))


def _capacity_chart(briefing: Briefing) -> Drawing | None:
    capacity, periods = briefing.space.plan.capacity, briefing.forecast.periods
    if capacity is None:
        return None
    limit = Mark("Capacity", periods, np.full(len(periods), capacity), CAPACITY_COLOUR, dashes="8 4")
    return Drawing("The forecast and the capacity", [*_forecast_marks(briefing, briefing.forecast, "Forecast"), limit])


def _history(briefing: Briefing, years: int) -> Mark:
    series = briefing.series
    count = max(years * series.frequency.per_year, 3 * years)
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
