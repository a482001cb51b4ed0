"""What the tests look at: the series as a model would learn from it, with the way back to the true periods."""

from dataclasses import dataclass

import numpy as np

from forecasting.events import Adjustment, Disruption, Events, find_events
from forecasting.events.detection import find_disruptions
from forecasting.series import Floats, Series


@dataclass(frozen=True, eq=False)
class Subject:
    """`ignored` holds the disruptions that the data shows but that were left in, because their handling is off."""

    adjustment: Adjustment
    events: Events
    ignored: tuple[Disruption, ...]

    @property
    def reported(self) -> Series:
        return self.adjustment.series

    @property
    def series(self) -> Series:
        """Whole seasons of a disruption are cut out of it, so draw its results through `on_true_periods`."""
        return self.adjustment.training.series

    @property
    def disruptions(self) -> tuple[Disruption, ...]:
        return self.adjustment.findings.disruptions + self.ignored

    @property
    def note(self) -> str:
        """The end of a sentence that says what was taken out; empty if nothing was."""
        findings, count = self.adjustment.findings, self.reported.frequency.count
        steps = []
        if findings.disruptions:
            steps.append(f"{_listed(findings.disruptions)} left out, and earlier years brought to the level after it")
        if findings.outliers:
            steps.append(f"{count(len(findings.outliers))} left out as one-off")
        if findings.effects:
            steps.append("moving holidays and events taken out")
        return f"the series as the models see it: {'; '.join(steps)}." if steps else ""

    @property
    def warning(self) -> str:
        """Empty unless a disruption distorts the results."""
        if not self.ignored:
            return ""
        return (
            f"The collapse of {_listed(self.ignored)} is left in, and it distorts these results: it passes for trend, "
            "for a unit root and for a bend, and it hides the season. Turn the handling of disruptions on."
        )

    def on_true_periods(self, values: Floats) -> Series:
        """Values as long as `series`, or short of its first few as differences are, with NaN where it was cut."""
        padding = (len(self.series) - len(values), len(self.adjustment.kept) - len(self.series))
        return self.reported.with_values(self.adjustment.scatter(np.pad(values, padding, constant_values=np.nan)))


def prepare(series: Series, events: Events | None = None) -> Subject:
    events = events or Events()
    findings = find_events(series, events)
    ignored = () if findings.disruptions or events.disruption == "auto" else find_disruptions(series, Events())
    return Subject(Adjustment(series, findings), events, ignored)


def _listed(disruptions: tuple[Disruption, ...]) -> str:
    return " and ".join(map(str, disruptions))
