"""What drivers are worth in a test: its error with their future known, with it forecast, and without them."""

import contextlib
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from forecasting.errors import InputError
from forecasting.evaluation.backtest import Backtest
from forecasting.evaluation.kept import kept_test
from forecasting.evaluation.metrics import METRICS, Outcomes
from forecasting.evaluation.scorecard import metric_text, plainest_metric
from forecasting.events import Events
from forecasting.models import Model
from forecasting.text import first_few, message, phrase


def driver_errors(test: Backtest, events: Events, kind: str = "multi_step") -> str:
    """`test` was run with `events`, and the other cases are scored on just its periods. Empty without drivers."""

    def outcomes(varied: Events) -> Outcomes:
        run = kept_test(test.model, test.series, varied, test.holdout, len(test.fits), test.spacing, test.pasts)
        return getattr(replace(run, scored=test.scored), kind)

    names = [effect.name for effect in test.fits[-1].events.drivers if kind != "training"]
    return errors_sentence(outcomes, events, names, test.model)


def errors_sentence(test: Callable[[Events], Outcomes], events: Events, names: list[str], model: Model) -> str:
    """Of the drivers with these `names`, if there are any."""
    if not names:
        return ""
    known, forecast = (
        events.with_drivers(driver.model_copy(update={"future": future}) for driver in events.drivers)
        for future in ("hindsight", "forecast")
    )
    cases, outcomes = {"known": known, "forecast": forecast, "without": events.with_drivers(())}, {}
    for case, varied in cases.items():
        with contextlib.suppress(InputError):
            outcomes[case] = test(varied)
    metric = plainest_metric(next(iter(outcomes.values())))
    errors = {case: one.overall(metric) for case, one in outcomes.items()}
    if not np.isfinite(list(errors.values())).all():
        return ""
    shown = dict.fromkeys(cases, phrase("an unknown amount"))
    return message(
        "test.driver_errors",
        "{model} was off by {known} ({metric}) with the true future of {drivers} known, by {forecast} with that future "
        "forecast, and by {without} with no driver.",
        model=model.title,
        metric=METRICS[metric].title,
        drivers=first_few(names),
        **shown | {case: metric_text(metric, error) for case, error in errors.items()},
    )
