"""What the user says about the future. Project files hold these fields by name: add to them, never rename."""

from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from forecasting.errors import InputError
from forecasting.events.choices import PeriodCode
from forecasting.events.drivers import DriverEffect
from forecasting.periods import MONTHLY, Frequency, as_period, frequency_of, parse_period
from forecasting.planning.years import figure, label_of, numbered_year, positions_of, year_of
from forecasting.series import Flags, Floats, Series
from forecasting.settings import Settings
from forecasting.text import Message, message, phrase, span_label

MAX_NAME = 60
MAX_REASON = 200
MAX_LENGTH = 120
MAX_YEARS = 10
CHANGES = (-100.0, 1000.0)
GROWTH_RATES = (-50.0, 100.0)
SERVICE_LEVELS = (50.0, 99.5)

_TOO_MANY = {
    "scenarios": message("scenario.too_many", "A series can have {most} scenarios. Remove one first.", most=6),
    "overrides": message("override.too_many", "A series can have {most} adjustments. Remove one first.", most=240),
    "conversions": message("conversion.too_many", "A series can have {most} conversions. Remove one first.", most=6),
}


class Scenario(Settings):
    """An assumed change of `change` percent from `start`: for good, or for `length` periods.

    With `fading` it is whole in its first period and falls in equal steps, to nothing in the period after its last.
    With `recovery` it is whole for its length, and then falls in equal steps over that many more.
    With `shape`, replayed from the break that `source` names, each period has that share of the change, and without a
    length the last share lasts. One that is in no series' plan `covers` a key value, as `column=value`, or all.
    With `driver`, the key of one of the series' drivers, it is the driver that changes, and the series follows.
    """

    name: str = Field(max_length=MAX_NAME)
    change: float = Field(ge=CHANGES[0], le=CHANGES[1])
    start: PeriodCode
    length: int | None = Field(default=None, ge=1, le=MAX_LENGTH)
    fading: bool = False
    driver: str = Field(default="", max_length=1000)
    recovery: int = Field(default=0, ge=0, le=MAX_LENGTH)
    shape: tuple[Annotated[float, Field(ge=0, le=1)], ...] = Field(default=(), max_length=MAX_LENGTH)
    source: str = Field(default="", max_length=2000)
    covers: str = Field(default="", max_length=1000)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.name.strip():
            raise InputError(message("scenario.no_name", "A scenario needs a name. Type one, such as New air route."))
        if (self.fading or self.recovery) and self.length is None:
            raise InputError(
                message(
                    "scenario.no_length",
                    "{name} fades out, but has no length. Say over how many periods it fades.",
                    name=self.name,
                )
            )
        return self

    @property
    def title(self) -> str:
        """Its name wherever it stands beside the forecast, so that nobody takes it for one."""
        return phrase("{name} (assumption)", name=self.name)

    def effect_among(self, drivers: Sequence[DriverEffect]) -> DriverEffect | None:
        return next((effect for effect in drivers if effect.key == self.driver), None)

    def factors(self, periods: pd.PeriodIndex, drivers: Sequence[DriverEffect] = ()) -> Floats:
        """What each period's forecast is multiplied by. A change to a driver that is not among these does nothing."""
        if not self.driver:
            return self.changes(periods)
        effect = self.effect_among(drivers)
        if effect is None or not effect.is_in_percent:
            return np.ones(len(periods))
        return effect.response(self.changes(periods - effect.lag))

    def changes(self, periods: pd.PeriodIndex) -> Floats:
        """What the thing that it changes, the series or a driver, is multiplied by."""
        elapsed = periods.asi8 - as_period(self.start, frequency_of(periods[0])).ordinal
        length = self.length or np.inf
        strength = 1 - elapsed / length if self.fading else (length + self.recovery - elapsed) / (self.recovery + 1)
        shape = np.take(self.shape or (1.0,), elapsed, mode="clip")
        return 1 + self.change / 100 * (elapsed >= 0) * np.clip(strength, 0, 1) * shape

    def describe(self, frequency: Frequency) -> Message:
        if self.driver and self.change < 0:
            change = phrase("{driver} {size:,.6g}% lower than expected", driver=self.driver, size=-self.change)
        elif self.driver:
            change = phrase("{driver} {size:,.6g}% higher than expected", driver=self.driver, size=self.change)
        elif self.change < 0:
            change = phrase("{size:,.6g}% less than forecast", size=-self.change)
        else:
            change = phrase("{size:,.6g}% more than forecast", size=self.change)
        values = {"change": change, "start": as_period(self.start, frequency)}
        if self.shape:
            template = "Replays a break ({source}) from {start}: at its deepest, {change}."
            return message("scenario.replayed", template, **values, source=self.source)
        if self.length is None:
            return message("scenario.for_good", "Assumes {change} from {start} onward.", **values)
        values["length"] = frequency.count(self.length)
        if self.fading:
            return message("scenario.fading", "Assumes {change} from {start}, fading out over {length}.", **values)
        if self.recovery:
            template = "Assumes {change} from {start}, for {length}, and then {recovery} to recover."
            return message("scenario.recovering", template, **values, recovery=frequency.count(self.recovery))
        return message("scenario.for_a_time", "Assumes {change} from {start}, for {length}.", **values)


class Assumption(Settings):
    """Yearly `growth` in percent, or a `ceiling` on a year's total (a rate's average), in the forecast of record.

    It `covers` a series by its id, which for a total is its branch. Growth may also cover a key value, as
    `column=value`, or if empty all. A financial year has the number of the year it ends in.
    """

    covers: str = Field(default="", max_length=1000)
    growth: float | None = None
    ceiling: float | None = None
    first_year: int | None = Field(default=None, ge=1000, le=3200)
    last_year: int | None = Field(default=None, ge=1000, le=3200)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.growth is None) == (self.ceiling is None):
            raise InputError(message("assumption.empty", "An assumption needs one number. Give growth or a ceiling."))
        if self.growth is not None and not GROWTH_RATES[0] <= self.growth <= GROWTH_RATES[1]:
            template = (
                "Growth of {growth:exact}% a year cannot last. Give {least:exact}% to {most:exact}%, or use a scenario."
            )
            limits = {"least": GROWTH_RATES[0], "most": GROWTH_RATES[1]}
            raise InputError(message("assumption.bad_growth", template, growth=self.growth, **limits))
        if self.ceiling is not None and self.ceiling <= 0:
            raise InputError(message("assumption.bad_ceiling", "A ceiling must be above zero. Raise it."))
        if self.first_year and self.last_year and self.first_year > self.last_year:
            template = "An assumption cannot end before it starts. Swap its years."
            raise InputError(message("assumption.backwards", template))
        return self

    def holds_in(self, years: np.ndarray) -> Flags:
        return (years >= (self.first_year or 0)) & (years <= (self.last_year or np.inf))

    def describe(self, scope: str, first_month: int) -> Message:
        """`scope` is the title of what it covers."""
        first, last = (
            year and label_of(numbered_year(year, first_month)) for year in (self.first_year, self.last_year)
        )
        if first and last:
            span = (
                phrase("in {year}", year=first)
                if first == last
                else phrase("from {first} to {last}", first=first, last=last)
            )
        elif first:
            span = phrase("from {first} on", first=first)
        else:
            span = phrase("up to {last}", last=last) if last else phrase("from now on")
        if self.ceiling:
            template = "{scope}: you assume a ceiling of {ceiling:exact} for a year, {span}."
            return message("assumption.ceiling", template, scope=scope, ceiling=self.ceiling, span=span)
        template = "{scope}: you assume growth of {growth:exact}% a year, {span}."
        return message("assumption.growth", template, scope=scope, growth=self.growth, span=span)


class Target(Settings):
    """A year's total to reach, or for a rate its average. A financial year has the number of the year it ends in.

    With `first_month` it keeps its own months, in whichever month the other years start.
    """

    year: int = Field(ge=1000, le=3200)
    value: float
    first_month: int | None = Field(default=None, ge=1, le=12)


class Override(Settings):
    """The planner's own `value` for one period, or for the total (a rate's average) of `first` to `last`.

    `replaced` is what the model said at the time, against which the override is judged once its periods are in.
    """

    first: PeriodCode
    last: PeriodCode
    value: float
    replaced: float
    reason: str = Field(max_length=MAX_REASON)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.reason.strip():
            raise InputError(
                message("override.no_reason", "An adjustment needs a reason. Type one, such as New hotel opens.")
            )
        if as_period(self.first, MONTHLY) > as_period(self.last, MONTHLY):
            raise InputError(
                message("override.backwards", "An adjustment cannot end before it starts. Swap its periods.")
            )
        return self

    def ends(self, frequency: Frequency) -> tuple[pd.Period, pd.Period]:
        return as_period(self.first, frequency), as_period(self.last, frequency, end=True)

    def splits_a_period(self, frequency: Frequency) -> bool:
        """As a month's figure does, once the data is read by quarters."""
        first, last = self.ends(frequency)
        starts_with_one = as_period(first, MONTHLY) == as_period(self.first, MONTHLY)
        return not (starts_with_one and as_period(last, MONTHLY, end=True) == as_period(self.last, MONTHLY, end=True))

    def positions(self, series: Series) -> range:
        first, last = self.ends(series.frequency)
        return range(first.ordinal - series.start.ordinal, last.ordinal - series.start.ordinal + 1)

    def outcome(self, series: Series) -> float:
        """What its periods came to, or NaN until all of them are in."""
        return np.nan if self.splits_a_period(series.frequency) else figure(series, self.positions(series))

    def label(self, frequency: Frequency) -> Message:
        if self.splits_a_period(frequency):
            frequency = frequency_of(parse_period(self.first))
        first, last = self.ends(frequency)
        if last.ordinal - first.ordinal + 1 == frequency.per_year:
            return label_of(year_of(first, as_period(first, MONTHLY).month))
        return span_label(first, last)

    def describe(self, frequency: Frequency) -> Message:
        return message(
            "override.made",
            "{span} was adjusted by hand to {value}, where the model had {replaced:estimate}. Reason: {reason}",
            span=self.label(frequency),
            value=self.value,
            replaced=self.replaced,
            reason=self.reason,
        )


class Conversion(Settings):
    """Each value times `factor`, and times the other `series` if one is named, is that many of `unit`.

    With `daily` it is then divided by the period's days, as room nights are to give rooms.
    """

    unit: str = Field(max_length=MAX_NAME)
    factor: float = Field(default=1.0, gt=0, le=1e15)
    series: str = Field(default="", max_length=1000)
    daily: bool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.unit.strip():
            raise InputError(message("conversion.no_unit", "A conversion needs a unit. Type one, such as nights."))
        return self


class Plan(Settings):
    """`capacity` is for one period, and `service_level` a percentage."""

    target: Target | None = None
    capacity: float | None = None
    service_level: float = Field(default=90.0, ge=SERVICE_LEVELS[0], le=SERVICE_LEVELS[1])
    scenarios: tuple[Scenario, ...] = ()
    overrides: tuple[Override, ...] = ()
    conversions: tuple[Conversion, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        for field, refusal in _TOO_MANY.items():
            if len(getattr(self, field)) > refusal.values["most"]:
                raise InputError(refusal)
        if len({scenario.name for scenario in self.scenarios}) < len(self.scenarios):
            raise InputError(message("scenario.same_name", "Two scenarios share a name. Rename one of them."))
        return self

    def reach(self, series: Series) -> int:
        """How many periods a forecast needs to finish the target's year and every adjustment."""
        ends = [override.positions(series).stop for override in self.overrides]
        if self.target and self.target.first_month:
            ends.append(positions_of(series, numbered_year(self.target.year, self.target.first_month)).stop)
        return max(ends, default=0) - len(series)

    def with_target_fixed(self, first_month: int) -> Self:
        """Before the years stop starting in `first_month`, so that the target does not move with them."""
        if self.target is None or self.target.first_month:
            return self
        return self.changed(target=self.target.changed(first_month=first_month))

    def with_scenario(self, scenario: Scenario, replacing: str | None = None) -> Self:
        """With one more scenario, or with this one in the place of the one named."""
        if replacing is None:
            return self.changed(scenarios=(*self.scenarios, scenario))
        return self.changed(scenarios=tuple(scenario if old.name == replacing else old for old in self.scenarios))

    def without_scenario(self, name: str) -> Self:
        return self.changed(scenarios=tuple(scenario for scenario in self.scenarios if scenario.name != name))

    def with_override(self, override: Override) -> Self:
        """In the place of any other for the same periods."""
        others = (old for old in self.overrides if (old.first, old.last) != (override.first, override.last))
        return self.changed(overrides=sorted((*others, override), key=lambda each: (each.last, each.first)))

    def without_override(self, override: Override) -> Self:
        return self.changed(overrides=tuple(old for old in self.overrides if old != override))

    def with_conversion(self, conversion: Conversion) -> Self:
        """In the place of any other to the same unit."""
        return self.changed(conversions=(*self.without_conversion(conversion.unit).conversions, conversion))

    def without_conversion(self, unit: str) -> Self:
        return self.changed(conversions=tuple(old for old in self.conversions if old.unit != unit))
