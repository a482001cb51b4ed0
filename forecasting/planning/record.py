"""One series' forecast of record: its fit, its test, and the planner's own figures on top."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import astuple, dataclass, field, fields, replace

import numpy as np
import pandas as pd

from forecasting.errors import InputError
from forecasting.evaluation.backtest import USUAL_PERIODS, Backtest, origin_positions
from forecasting.evaluation.driver_errors import driver_errors
from forecasting.evaluation.kept import kept_fit, kept_test
from forecasting.evaluation.origins import OriginChoices, Origins, as_far_as_possible
from forecasting.evaluation.reliability import MAYBE_MISREAD, Reliability, assess
from forecasting.events import Events
from forecasting.events.shared import for_tests
from forecasting.hierarchy.moved import MovedForecast, deviations_of
from forecasting.hierarchy.redrawn import Redrawn
from forecasting.models import Fit, Forecast, Model
from forecasting.periods import as_period, period_code
from forecasting.planning import years
from forecasting.planning.assumptions import Assumed
from forecasting.planning.choices import Override, Plan
from forecasting.planning.headline import Headline, headline_of
from forecasting.planning.latest import Span
from forecasting.planning.lazy import lazy
from forecasting.planning.outlook import Outlook
from forecasting.planning.overrides import Adjusted, adjust
from forecasting.planning.tables import periods_table, scenario_notes
from forecasting.series import Dataset, Flags, Floats, Series
from forecasting.text import Message, message

_BY_HAND = message("reliability.adjusted", "it was adjusted by hand, which no test covers")


@dataclass(frozen=True, eq=False)
class Node:
    """What a hierarchy has made of one of its series. Its `forecast` holds everybody's overrides.

    `unadjusted` are its points with none, and `before_own` those with only the others'. `test` gives its reconciled
    forecasts from earlier origins, and `failure` says why `fit` is a stand-in's, if it is.
    """

    fit: Fit
    forecast: MovedForecast
    unadjusted: Floats
    before_own: Floats
    test: Callable[[], Backtest]
    departures: tuple[Message, ...] = ()
    warnings: tuple[str, ...] = ()
    failure: str = ""
    fixed: Flags | None = None


@dataclass(frozen=True)
class ForecastOfRecord:
    """Its fields are all that it depends on, so equal records give equal figures. Each is worked out on first use.

    `tested` is the model without any values that were tuned on all the data, and `misread` says that the file may
    have been. Years start in `first_month`. What is `assumed` comes after the overrides, and `marks` say whose it is.
    `voters` are the file's series that speak for its holidays, of which a test must ask again at each origin.
    If it was `redrawn`, its `data` is on today's boundaries.
    """

    data: Series
    model: Model
    tested: Model
    events: Events
    plan: Plan
    horizon: int
    first_month: int = 1
    origin_choices: OriginChoices = field(default_factory=OriginChoices)
    misread: bool = False
    node: Node | None = None
    assumed: Assumed = field(default_factory=Assumed)
    marks: tuple[Message, ...] = ()
    voters: Dataset | None = None
    redrawn: Redrawn | None = None

    @property
    def name(self) -> str:
        return self.data.name

    @property
    def inputs(self) -> tuple[object, ...]:
        """To tell later whether it has changed, without keeping all that it has worked out."""
        return tuple(getattr(self, one.name) for one in fields(self))

    @lazy
    def series(self) -> Series:
        """The history. For a running total, the amounts between its values."""
        return self.data.refilled().amounts()

    @lazy
    def fit(self) -> Fit:
        return self.node.fit if self.node else kept_fit(self.model, self.data, self.events)

    @lazy
    def unadjusted(self) -> Forecast:
        """Before any override, and to the end of next year at least."""
        if self.node:
            return replace(self.node.forecast, point=self.node.unadjusted)
        reach = max(self.horizon, self.plan.reach(self.series))
        return self.fit.forecast(years.planning_horizon(self.series, reach, self.first_month))

    @lazy
    def adjusted(self) -> Adjusted:
        start = self.node.before_own if self.node else self.unadjusted.point
        own = adjust(self.series, start, self.plan.overrides, self.unadjusted.floor)
        return replace(own, point=self.node.forecast.point) if self.node else own

    @property
    def fixed(self) -> Flags:
        """The periods that overrides have set, its own or in a hierarchy those of a total above it."""
        return self.node.fixed if self.node and self.node.fixed is not None else self.adjusted.fixed

    @lazy
    def planned(self) -> Forecast:
        """With the overrides and the assumptions, as far as `unadjusted` runs."""
        adjusted = replace(self.unadjusted, point=self.adjusted.point)
        return self.assumed.applied(self.series, adjusted, self.fixed, self.first_month)

    @lazy
    def is_adjusted(self) -> bool:
        """By its own overrides, by an assumption, or in a hierarchy by another series'."""
        return bool(self.adjusted.in_force) or is_moved(self.planned.point, self.unadjusted.point)

    @lazy
    def forecast(self) -> Forecast:
        """Over the horizon."""
        return self.planned.head(self.horizon)

    @property
    def rows(self) -> pd.DataFrame:
        """In the columns of `musim forecast`."""
        return self.forecast.to_rows(self.name, self.fit.model.name)

    @lazy
    def outlook(self) -> Outlook:
        """To the end of next year at least, for totals, targets and capacity."""
        return Outlook(self.series, self.planned, self.fit.events, self.first_month)

    @property
    def testable(self) -> Series:
        """The part of the history in which a test's origins may lie."""
        return self.redrawn.since_opening(self.series) if self.redrawn else self.series

    @lazy
    def origins(self) -> Origins:
        """Where any model is tested on this series."""
        return self.origin_choices.settled(self.testable, self.fit.events.disrupted(self.testable))

    def events_in_test(self, origins: Origins) -> Events:
        return for_tests(self.events, self.voters, origins.periods(self.series))

    def events_up_to(self, last: pd.Period) -> Events:
        """For a fit to the history up to this period, with nothing later in them."""
        ago = self.series.end.ordinal - last.ordinal
        return self.events_in_test(Origins(ago)).as_of(last, ago) if ago else self.events

    def test_of(self, model: Model, origins: Origins) -> Backtest:
        """Of any model on this series alone."""
        pasts: tuple[Series, ...] = ()
        if self.redrawn:
            origin_positions(self.testable, *astuple(origins))  # Refuses an origin from before it began.
            pasts = tuple(self.redrawn.known_in(last, self.data) for last in sorted(origins.periods(self.series)))
        return kept_test(
            model, self.data, self.events_in_test(origins), origins.holdout, origins.count, origins.spacing, pasts
        )

    @lazy
    def test(self) -> Backtest | InputError:
        """The one test of what is shown, or why there is none: a series may be long enough only to forecast."""
        try:
            if self.node:
                return self.node.test()
            is_chosen = bool(self.origin_choices.holdout)
            return as_far_as_possible(lambda at: self.test_of(self.tested, at), self.testable, self.origins, is_chosen)
        except InputError as error:
            return error

    @property
    def holdout_test(self) -> Backtest | InputError:
        """The single hold-out: the latest origin of `test`."""
        if self.origin_choices.holdout == 0:
            return InputError(message("test.no_holdout", "Nothing was held out. Set a hold-out to test it."))
        return self.test.latest if isinstance(self.test, Backtest) else self.test

    @property
    def training_fit(self) -> Fit | None:
        """That of the single hold-out, if there is one."""
        return test.fits[-1] if isinstance(test := self.holdout_test, Backtest) else None

    def driver_errors(self, test: Backtest, kind: str = "multi_step") -> str:
        """What its drivers were worth in one of its tests. A node's would take the whole hierarchy's twice more."""
        origins = Origins(test.holdout, len(test.fits), test.spacing)
        return "" if self.node else driver_errors(test, self.events_in_test(origins), kind)

    @lazy
    def reliability(self) -> Reliability:
        found = assess(self.fit, self.unadjusted, self.test)
        return replace(found, doubts=(*found.doubts, *[MAYBE_MISREAD] * self.misread, *[_BY_HAND] * self.is_adjusted))

    @lazy
    def headline(self) -> Headline:
        return headline_of(self.outlook)

    @property
    def year_to_date(self) -> Span | None:
        """Of the year in which the data ends, so a whole year where it ends with one. None if a value is missing."""
        span = Span.to_date(self.series, self.series.end, self.first_month, self.fit.events)
        return None if np.isnan(span.value) else span

    @property
    def periods_table(self) -> pd.DataFrame:
        """Each period of the horizon beside the year before, and beside the model's own if it was adjusted."""
        return periods_table(self.outlook, self.horizon, self.unadjusted.point if self.is_adjusted else None)

    @property
    def stood_in(self) -> str:
        """Why the fit is a stand-in's, if it is."""
        return self.node.failure if self.node else ""

    @property
    def forecast_warnings(self) -> tuple[str, ...]:
        """What a reader of the periods' figures must not miss."""
        of_node = self.node.warnings if self.node else ()
        return (*self.fit.warnings, *of_node, *(reason for _, reason in self.adjusted.unmet))

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a reader of the headline alone must not miss."""
        return (*filter(None, [self.stood_in]), *self.forecast_warnings, *self.headline.caveats)

    @property
    def departures(self) -> tuple[Message, ...]:
        """How the forecast of record differs from the model's own. These stand wherever its figures do."""
        by_hand = (override.describe(self.series.frequency) for override in self.adjusted.in_force)
        assumed = self.marks if self.assumed.ceilings or is_moved(self.planned.point, self.adjusted.point) else ()
        restated = [self.redrawn.note] if self.redrawn else []
        return (*(self.node.departures if self.node else ()), *restated, *by_hand, *assumed)

    @property
    def assumptions(self) -> tuple[Message, ...]:
        """The departures, and then each scenario."""
        return (*self.departures, *scenario_notes(self.outlook, self.plan.scenarios))

    def models_own(self, period: pd.Period) -> float:
        """What a period or a year comes to before any override or assumption."""
        return years.figure(self.series, years.positions_of(self.series, period), self.unadjusted.point)

    def overriding(self, period: pd.Period, value: float, reason: str) -> Plan:
        """The plan with the planner's own figure for one period, or for a year. Refused if it cannot be met."""
        first, last = (period_code(as_period(period, self.series.frequency, end=end)) for end in (False, True))
        models_own, positions = self.models_own(period), years.positions_of(self.series, period)
        if positions.stop <= len(self.series) or np.isnan(models_own):
            raise InputError(
                message(
                    "override.not_forecast",
                    "{period} has no forecast to adjust. Choose a period or a whole year that is still to come.",
                    period=years.label_of(period),
                )
            )
        override = Override(first=first, last=last, value=value, replaced=models_own, reason=reason.strip())
        plan = self.plan.with_override(override)
        for unmet, why in replace(self, plan=plan).adjusted.unmet:
            if unmet not in dict(self.adjusted.unmet):
                raise InputError(why)
        return plan


def usual_horizon(series: Series, first_month: int = 1) -> int:
    """A year (two for quarters, three for years), or more if the headline's year ends later."""
    return max(USUAL_PERIODS[series.frequency.per_year], years.headline_horizon(series, first_month))


def is_moved(point: Floats, unadjusted: Floats) -> bool:
    return not np.allclose(point, unadjusted, rtol=1e-9, atol=0)


def forecast_of_record(
    model: Model,
    series: Series,
    events: Events | None = None,
    plan: Plan | None = None,
    horizon: int | None = None,
    *,
    reconciled: Floats | None = None,
    deviations: Floats | None = None,
    first_month: int = 1,
    assumed: Assumed | None = None,
) -> ForecastOfRecord:
    """Of one series by itself.

    An exported script passes what a hierarchy made of it: the `reconciled` points and their standard `deviations`,
    for `planning_horizon` periods.
    """
    horizon, plan = horizon or usual_horizon(series, first_month), plan or Plan()
    alone = ForecastOfRecord(
        series, model, model, events or Events(), plan, horizon, first_month, assumed=assumed or Assumed()
    )
    own = alone.unadjusted  # Refuses a model that cannot run.
    if reconciled is None:
        return alone

    def no_test() -> Backtest:
        raise InputError(message("test.needs_hierarchy", "A reconciled forecast can only be tested in its hierarchy."))

    start = np.asarray(reconciled, dtype=float)[: len(own)]
    point = adjust(alone.series, start, plan.overrides, own.floor).point
    moved = MovedForecast.of(own, point, deviations_of(own) if deviations is None else np.asarray(deviations, float))
    return replace(alone, node=Node(alone.fit, moved, start, start, no_test))
