"""The flags of every command that forecasts: the model, events, the hierarchy, where to run and where to write."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from forecasting.batch import Workers
from forecasting.cli.output import checked_output, output_option
from forecasting.cli.reading import DataRequest, reading_options
from forecasting.errors import InputError
from forecasting.events import Events
from forecasting.hierarchy.reconciliation import check_method
from forecasting.models import Model, make_model
from forecasting.models.horizon import check_horizon
from forecasting.text import message

Command = Callable[..., Any]


@dataclass(frozen=True)
class Job:
    """Only what the flags gave, each of which replaces one choice of a project or one default.

    `events` are fields of `Events`, `driver_settings` of `Driver`, and `hierarchy` of `HierarchyChoices`.
    """

    data: DataRequest
    model_names: tuple[str, ...]
    settings: dict[str, str]
    events: dict[str, Any]
    drivers: tuple[str, ...]
    driver_settings: dict[str, Any]
    horizon: int | None
    season_length: int | None
    levels: tuple[str, ...] | None
    hierarchy: dict[str, Any]
    workers: Workers
    output: Path | None

    def models(self, chosen: str, settings_of: Callable[[str], Model]) -> tuple[Model, ...]:
        """Those named, or else the `chosen` one, each with the settings that it has."""
        models = [settings_of(name) for name in self.model_names or (chosen,)]
        offered = sorted({key for model in models for key in type(model).model_fields})
        if unknown := [key for key in self.settings if key not in offered]:
            template = (
                "There is no setting named {name:repr} in {models:or}. "
                "Choose another --model, or use one of: {known:commas}."
            )
            names = [model.name for model in models]
            raise InputError(message("command.unknown_setting", template, name=unknown[0], models=names, known=offered))
        return tuple(map(self._with_settings, models))

    def _with_settings(self, model: Model) -> Model:
        given = {key: value for key, value in self.settings.items() if key in type(model).model_fields}
        return make_model(model.name, **model.model_dump(exclude_defaults=True) | given)


_PARAMETERS = (
    click.option(
        "--model",
        metavar="NAME",
        help="auto (the default), ses, holt, holt_winters, ets, theta, sarima, prophet, neural, hybrid or "
        "seasonal_naive; or, from a first course, naive, moving_average, double_moving_average, brown, trend, "
        "decomposition or fuzzy. `evaluate` takes a comma list.",
    ),
    click.option("--set", "settings", multiple=True, metavar="KEY=VALUE", help="A model's setting; repeatable."),
    click.option("--horizon", type=int, metavar="H", help="Periods ahead. Default: 12 months, 8 quarters or 3 years."),
    click.option("--season-length", type=click.IntRange(1, 120), metavar="N", help="Default: the periods in a year."),
    click.option(
        "--disruption",
        metavar="auto|none|FROM:TO",
        help="Periods not to learn from. A comma list may also hold spike:PERIOD, step:PERIOD, season:PERIOD, "
        "event:FROM:TO and ramp:FROM:TO.",
    ),
    click.option(
        "--holidays",
        metavar="auto|none|NAMES",
        help="Of eid, lunar_new_year, easter, whitsun, hajj, diwali, chuseok, nyepi, weekends, weekend_nights "
        "and leap_day.",
    ),
    click.option(
        "--driver",
        "drivers",
        multiple=True,
        metavar="NAME",
        help="A series that helps to explain the others; repeatable. Its values after their end are its future. "
        "A key value, such as seats, gives each series its own.",
    ),
    click.option("--driver-lag", type=int, metavar="N", help="Periods until a driver acts. Default: from the data."),
    click.option(
        "--driver-future",
        type=click.Choice(["given", "forecast"]),
        help="Give tests all of a driver's later values, or make forecasts and tests forecast them. Default: tests "
        "know a driver as far ahead as the forecast does.",
    ),
    click.option("--levels", metavar="A,B,C", help="A hierarchy's key columns, top first, or auto for a proposal."),
    click.option(
        "--reconcile",
        metavar="METHOD",
        help="How a hierarchy adds up: auto (the default), bottom_up, top_down, ols, wls, structural or mint.",
    ),
    click.option("--where", multiple=True, metavar="COLUMN=VALUE", help="In a hierarchy, keep one value of a column."),
    click.option("--leave-out", multiple=True, metavar="LABEL", help="In a hierarchy, drop the series with this key."),
    click.option("--keep-totals", is_flag=True, help="In a hierarchy, do not set aside rows that look like totals."),
    click.option("--weights", metavar="MEASURE|equal", help="In a hierarchy of rates, what to weight them by."),
    click.option("--fixed-boundaries", is_flag=True, help="Do not look for splits and merges."),
    click.option("--jobs", type=int, metavar="N", help="Local processes. Default: every core, if the work is long."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
    output_option,
)


def job_options(*more_endings: str, several_models: bool = False) -> Callable[[Command], Command]:
    """Add these flags and the reading flags to a command, which receives them all, checked, as `job: Job`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gathered(**given: Any) -> Any:
            job = _job(given, more_endings)
            if len(job.model_names) > 1 and not several_models:
                template = "`{command}` takes one model. Name one, or compare several with `musim evaluate`."
                raise InputError(message("command.one_model", template, command=click.get_current_context().info_name))
            return command(job, **given)

        whole = reading_options(gathered)
        for parameter in reversed(_PARAMETERS):
            parameter(whole)
        return whole

    return decorate


def _job(given: dict[str, Any], more_endings: tuple[str, ...]) -> Job:
    """Takes its flags out of `given`, and refuses what can be refused before any file is read."""

    def taken(**names: str) -> dict[str, Any]:
        return {field: value for field, flag in names.items() if (value := given.pop(flag)) not in (None, ())}

    hierarchy = taken(method="reconcile", where="where", leave_out="leave_out", weights="weights")
    hierarchy |= {"set_aside": False} if given.pop("keep_totals") else {}
    hierarchy |= {"restate": False} if given.pop("fixed_boundaries") else {}
    if "where" in hierarchy:
        hierarchy["where"] = _pairs(hierarchy["where"], "--where", "unit=nights")
    check_method(hierarchy.get("method", "auto"))
    events = taken(disruption="disruption", holidays="holidays")
    drivers = taken(lag="driver_lag", future="driver_future")
    if drivers.get("future") == "given":
        drivers["future"] = "hindsight"
    model, levels = given.pop("model"), given.pop("levels")
    job = Job(
        data=given.pop("data"),
        model_names=() if model is None else comma_list(model, "--model"),
        settings=_pairs(given.pop("settings"), "--set", "alpha=0.5"),
        events=Events(**events).model_dump(include=set(events)),
        drivers=given.pop("drivers"),
        driver_settings=drivers,
        horizon=given.pop("horizon"),
        season_length=given.pop("season_length"),
        levels=None if levels is None else comma_list(levels, "--levels"),
        hierarchy=hierarchy,
        workers=Workers(given.pop("jobs"), given.pop("scheduler")),
        output=checked_output(given.pop("output"), *more_endings),
    )
    if job.horizon is not None:
        check_horizon(job.horizon)
    if job.model_names:
        job.models("auto", make_model)
    return job


def needs_hierarchy(flag: str) -> InputError:
    template = "{flag} needs a hierarchy. Name its key columns with --levels, or use --levels auto."
    return InputError(message("command.needs_hierarchy", template, flag=flag))


def _pairs(texts: tuple[str, ...], flag: str, example: str) -> dict[str, str]:
    if bare := [text for text in texts if "=" not in text]:
        template = "{flag} {text} has no value. Write it as in {flag} {example}."
        raise InputError(message("command.no_value", template, flag=flag, text=bare[0], example=example))
    return {key.strip(): value.strip() for key, _, value in (text.partition("=") for text in texts)}


def comma_list(text: str, flag: str) -> tuple[str, ...]:
    if not (names := tuple(dict.fromkeys(part.strip() for part in text.split(",") if part.strip()))):
        template = "{flag} is empty. Give it a name, or several with commas between."
        raise InputError(message("command.empty_flag", template, flag=flag))
    return names
