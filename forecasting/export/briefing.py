"""Everything that is computed for a report or workbook, once, from one state of a workspace."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from forecasting.answer import Answer, answer
from forecasting.errors import InputError
from forecasting.evaluation import Backtest, backtest
from forecasting.events import Events
from forecasting.models import Fit, Forecast, Model, make_model
from forecasting.periods import period_code
from forecasting.planning import Outlook, planning_horizon, tables
from forecasting.series import Series
from forecasting.workspace import Workspace

Tester = Callable[[Model, Series, Events, int], Backtest]


def _backtest(model: Model, series: Series, events: Events, holdout: int) -> Backtest:
    return backtest(model, series, holdout, events=events)


@dataclass(frozen=True, eq=False)
class Briefing:
    """`fit` is the workspace's model fitted to its series. A caller with a cache of backtests passes `tester`."""

    space: Workspace
    fit: Fit
    tester: Tester = _backtest

    @classmethod
    def of(cls, space: Workspace) -> Briefing:
        return cls(space, space.model.fit(space.series, space.events))

    @property
    def series(self) -> Series:
        return self.fit.series

    @cached_property
    def forecast(self) -> Forecast:
        return self.fit.forecast(self.space.horizon)

    @cached_property
    def answer(self) -> Answer:
        return answer(self.series, self.forecast, self.space.is_rate, self.fit.events.disruptions)

    @cached_property
    def outlook(self) -> Outlook:
        """To the end of next year. A model that runs away before then is refused."""
        forecast = self.fit.forecast(planning_horizon(self.series, self.space.horizon))
        return Outlook(self.series, forecast, self.space.is_rate, self.fit.events.disruptions)

    @cached_property
    def test(self) -> Backtest | InputError:
        """The hold-out test, or why there is none: a series may be long enough to forecast but not to test."""
        return self._tested(self.fit.model)

    @cached_property
    def yardstick(self) -> Backtest | InputError:
        return self._tested(make_model("seasonal_naive"))

    def _tested(self, model: Model) -> Backtest | InputError:
        try:
            return self.tester(model, self.series, self.space.events, self.space.holdout)
        except InputError as error:
            return error

    @property
    def assumed(self) -> pd.DataFrame:
        """A column for each scenario, over the horizon."""
        return tables.assumed_table(self.forecast, self.space.plan.scenarios).drop(columns=tables.BASE)

    @property
    def rows(self) -> pd.DataFrame:
        """The forecast in the command line's columns, and then a column for each scenario."""
        frame, periods = self.forecast.to_frame().reset_index(drop=True), self.forecast.periods
        labels = {"series": self.series.name, "model": self.fit.model.name, "period": list(map(period_code, periods))}
        return pd.concat([pd.DataFrame(labels), frame, self.assumed.reset_index(drop=True)], axis="columns")


def file_stem(name: str) -> str:
    """A series' name as part of a file's name, on any system."""
    return "-".join(re.findall(r"\w+", name.lower()))[:60].strip("-") or "series"
