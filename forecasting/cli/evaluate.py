"""The `evaluate` command."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import click
import numpy as np
import pandas as pd

from forecasting import progress
from forecasting.batch import Failure
from forecasting.cli import terminal
from forecasting.cli.loading import load
from forecasting.cli.options import Job, comma_list, job_options, needs_hierarchy
from forecasting.errors import InputError
from forecasting.evaluation import Outcomes, default_holdout, mape_grade
from forecasting.evaluation.backtest import MAX_ORIGINS, TEST_LABELS, check_holdout
from forecasting.evaluation.driver_errors import errors_sentence
from forecasting.evaluation.metrics import POINT_METRICS, metric_named
from forecasting.evaluation.origins import Origins
from forecasting.events import Events
from forecasting.export.files import check_length, write_table
from forecasting.models import Model
from forecasting.models.horizon import MAX_HORIZON
from forecasting.planning import ForecastOfRecord
from forecasting.run import Results
from forecasting.series import Series
from forecasting.text import message, phrase


@click.command("evaluate")
@click.option("--holdout", type=int, metavar="N", help="Periods held out. Default: --horizon, or up to a year or two.")
@click.option("--origins", type=int, default=1, metavar="K", help="Test from this many origins.")
@click.option("--spacing", type=click.IntRange(1, MAX_HORIZON), default=1, metavar="N", help="Periods between origins.")
@click.option(
    "--metric",
    metavar="A,B",
    help="Default: mae,rmse,mape,smape,mase,bias. Also mse, mad (the same as mae), coverage_80, coverage_95, "
    "interval_score_80, interval_score_95.",
)
@click.option("--cumulative", is_flag=True, help="Step h covers steps 1 to h.")
@click.option(
    "--test",
    type=click.Choice(["multi_step", "one_step", "training"]),
    default="multi_step",
    help="Forecast the hold-out at once (the default) or one step at a time, or score the training fit.",
)
@click.option("--by-level", is_flag=True, help="With --levels, write each level's mean in place of every node.")
@job_options(several_models=True)
def evaluate_command(job: Job, holdout: int | None, metric: str | None, **flags: Any) -> None:
    """Measure models' errors on held-out periods.

    Writes series,model,metric,step,value, for steps 1 to N and then "all".
    """
    metrics = POINT_METRICS if metric is None else comma_list(metric.lower(), "--metric")
    scoring = _Scoring(holdout=job.horizon if holdout is None else holdout, metrics=metrics, **flags)
    space, names, _, models = load(job)
    scoring = replace(scoring, holdout=scoring.holdout or space.chosen_holdout or None)
    results, test, by_level = space.results, scoring.test, scoring.by_level
    is_hierarchy = bool(results.reconciling(names))
    if by_level and not is_hierarchy:
        raise needs_hierarchy("--by-level")
    if test != "multi_step" and is_hierarchy:
        template = "A hierarchy is scored by the multi-step test only. Leave out --test, or --levels."
        raise InputError(message("command.hierarchy_test", template))
    steps = 1 if test == "training" else 1 + scoring.origins_for(space.series_of(space.dataset.foremost)).holdout
    check_length(job.output, len(results.hierarchy.levels if by_level else names) * len(models) * len(metrics) * steps)
    if job.horizon not in (None, scoring.holdout):
        terminal.warn(
            message("command.horizon_unused", "--horizon is not used: the test forecasts as many periods as --holdout.")
        )
    terminal.say(phrase("{label}.", label=TEST_LABELS[test]))
    if is_hierarchy:
        terminal.say(*results.hierarchy.notes)
        terminal.warn(*results.hierarchy.warnings)
    else:
        models = (space.tested(), *models[1:])
    done, failures = terminal.parted(_scores(results, names, models, scoring))
    if not is_hierarchy:
        places = {results.title(name): place for place, name in enumerate(names)}
        done.sort(key=lambda score: places[score.name])
    terminal.say_by_series((score.name, score.notes) for score in done)
    write_table(pd.concat([score.rows for score in done], ignore_index=True), job.output)
    terminal.finish(failures)


@dataclass(frozen=True)
class _Scoring:
    """Which test to run, and what to report from it."""

    test: str
    holdout: int | None
    origins: int
    spacing: int
    metrics: tuple[str, ...]
    cumulative: bool
    by_level: bool

    def __post_init__(self) -> None:
        """Refuse once, before any work, what would otherwise fail on every series."""
        for name in self.metrics:
            metric_named(name)
        if self.holdout is not None:
            check_holdout(self.holdout)
        if not 1 <= self.origins <= MAX_ORIGINS:
            template = "There cannot be {origins} origins. Choose 1 to {most}."
            raise InputError(message("command.bad_origins", template, origins=self.origins, most=MAX_ORIGINS))

    def origins_for(self, series: Series) -> Origins:
        return Origins(self.holdout or default_holdout(series), self.origins, self.spacing)

    def rows(self, name: str, model: Model, outcomes: Outcomes) -> pd.DataFrame:
        """The training fit has no steps ahead, so it has only the overall row."""
        table = outcomes.table(self.metrics, self.cumulative).iloc[-1 if self.test == "training" else 0 :]
        return pd.DataFrame(
            {
                "series": name,
                "model": model.name,
                "metric": np.repeat(self.metrics, len(table)),
                "step": np.tile(table.index, len(self.metrics)),
                "value": table.to_numpy().T.ravel(),
            }
        )

    def remarks(self, model: Model, outcomes: Outcomes) -> tuple[str, ...]:
        """The MAPE's grade, and why any metric is empty."""
        mape = outcomes.overall("mape")
        template = "{model} has a MAPE of {mape:.2f}%, graded {grade}."
        grade = message("command.graded", template, model=model.name, mape=mape, grade=mape_grade(mape))
        return (() if np.isnan(mape) else (grade,)) + outcomes.reasons(self.metrics)


class _Score(NamedTuple):
    """`rows` go to the output, and `notes` to standard error."""

    name: str
    rows: pd.DataFrame
    notes: tuple[str, ...]


def _scores(
    results: Results, names: tuple[str, ...], models: tuple[Model, ...], scoring: _Scoring
) -> Iterator[_Score | Failure]:
    nodes = [name for name in names if results.is_reconciled(name)]
    alone = [] if scoring.by_level else [name for name in names if not results.is_reconciled(name)]
    for number, model in enumerate(models):
        with progress.stage(number, len(models), phrase("Testing {model}", model=model.title)):
            scores = [*_of_nodes(results, nodes, model, scoring), *results.each(partial(_alone, model, scoring), alone)]
        for one in scores:
            named = phrase("{name} ({model})", name=one.name, model=model.name)
            yield Failure(named, one.reason) if isinstance(one, Failure) else one


def _alone(model: Model, scoring: _Scoring, record: ForecastOfRecord) -> _Score:
    test = record.test_of(model, scoring.origins_for(record.testable))
    outcomes, fit = getattr(test, scoring.test), test.fits[-1]
    notes = (*fit.events.notes, *terminal.as_warnings(fit.warnings), *test.notes, *scoring.remarks(model, outcomes))
    by_driver = record.driver_errors(test, scoring.test)
    return _Score(record.name, scoring.rows(record.name, model, outcomes), (*notes, *filter(None, [by_driver])))


def _of_nodes(results: Results, names: list[str], model: Model, scoring: _Scoring) -> Iterator[_Score | Failure]:
    if not names:
        return
    hierarchy, whole = results.hierarchy, replace(results.reconciliation, model=model)
    origins = scoring.origins_for(hierarchy.series(0))
    try:
        test = whole.test_at(origins)
    except InputError as error:
        yield Failure.of(hierarchy.names[0], error)
        return
    terminal.say(*(terminal.about(model.name, note) for note in test.notes))
    drivers = [driver.name for driver in results.spec.events.drivers if whole.events.drivers]

    def outcomes_at(depth: int, events: Events) -> Outcomes:
        return replace(whole, events=events).test_at(origins).level_outcomes(depth)

    for depth, level in enumerate(hierarchy.levels):
        outcomes = test.level_outcomes(depth)
        by_driver = errors_sentence(partial(outcomes_at, depth), whole.events, drivers, model)
        said = (*scoring.remarks(model, outcomes), by_driver)
        terminal.say(*(terminal.about(level, note) for note in said if note))
        if scoring.by_level:
            yield _Score(level, scoring.rows(level, model, outcomes), ())
    places = dict(zip(hierarchy.ids, hierarchy.names, strict=True))
    for name in [] if scoring.by_level else names:
        title = results.title(name)
        yield _Score(title, scoring.rows(title, model, test.node_outcomes(places[name])), ())
    yield from test.failures
