"""A Python script and a command line that give a series' forecast again."""

import math
import re
import shlex
import textwrap
from collections.abc import Iterator, Sequence
from pprint import pformat
from typing import Any

from pydantic import BaseModel

from forecasting.evaluation.origins import Origins
from forecasting.events import Events
from forecasting.export.briefing import Briefing
from forecasting.export.document import file_stem
from forecasting.export.project import release
from forecasting.export.project_format import ENDING
from forecasting.models import Model
from forecasting.periods import period_code
from forecasting.planning import Plan
from forecasting.reading import ReadOptions
from forecasting.workspace import Workspace
from forecasting.workspace.choices import Description

# What a line of code in the working paper has room for.
_WIDTH = 92
_EDIT_FLAGS, _EVENT_FLAGS = {"start", "end", "gaps"}, {"disruption", "holidays"}


def script(briefing: Briefing) -> str:
    """It holds the values, with any corrections, so it needs no file. It prints the forecast as CSV."""
    return "\n".join(_script_lines(briefing)) + "\n"


def _script_lines(briefing: Briefing) -> Iterator[str]:
    record, test = briefing.record, briefing.record.holdout_test
    series, tested = record.data, record.tested
    yield f"# Written by {release()}. Run it with the Python in which Musim is installed."
    yield "import sys\nfrom math import nan\n"
    yield "from forecasting import Events, Series, backtest, make_model"
    yield "from forecasting.measures import Measure"
    if record.departures:
        yield "from forecasting.planning import Assumed, Plan, forecast_of_record"
    yield f"\nvalues = {_numbers(series.values)}"
    yield _call("measure = Measure", **_fields(series.measure))
    yield _call(
        "series = Series",
        "values",
        repr(period_code(series.start)),
        repr(series.id),
        repr(series.season_length),
        "measure",
        *([f"filled=frozenset({sorted(series.filled)})"] if series.filled else []),
    )
    events = record.events if isinstance(test, Exception) else record.events_in_test(Origins(test.holdout))
    yield _call("events = Events", **_fields(_without_others(events)))
    yield _model_line("model", record.fit.model)
    if not (record.node or record.redrawn or isinstance(test, Exception)):
        if tested != record.model:
            yield "# Settings that were tuned on all the data are tuned again for the test."
            yield _model_line("tested", tested)
        variable = "model" if tested == record.model else "tested"
        yield f"\ntest = backtest({variable}, series, {test.holdout}, events=events)"
        yield "print(test.fits[0].label, test.fits[0].parameters, file=sys.stderr)"
        yield "print(test.multi_step.table(), file=sys.stderr)"
    if record.departures:
        yield "\n" + _call("plan = Plan", **_fields(Plan(overrides=() if record.node else record.plan.overrides)))
        given = ["model", "series", "events", "plan", str(record.horizon)]
        if record.node:
            yield "# What the hierarchy made of this series, with any adjustments."
            yield f"reconciled = {_numbers(record.node.forecast.point)}"
            yield f"deviations = {_numbers(record.node.forecast.deviations)}"
            given += ["reconciled=reconciled", "deviations=deviations"]
        if assumed := _fields(record.assumed):
            yield _call("assumed = Assumed", **assumed)
            given.append("assumed=assumed")
        yield _call("record = forecast_of_record", *given, first_month=record.first_month)
        yield "forecast = record.forecast"
    else:
        yield f"\nforecast = model.fit(series, events).forecast({record.horizon})"
    yield "forecast.to_frame().to_csv(sys.stdout)"


def _fields(settings: BaseModel) -> dict[str, Any]:
    return settings.model_dump(mode="json", exclude_defaults=True)


def _without_others(events: Events) -> Events:
    """A record has none of other series' breaks and drivers, which may not be the user's to hand in."""
    return events.with_drivers(driver.changed(drives=()) for driver in events.drivers)


def _model_line(variable: str, model: Model) -> str:
    return _call(f"{variable} = make_model", repr(model.name), **_fields(model))


def _call(opening: str, /, *arguments: str, **named: Any) -> str:
    """`arguments` are code, and `named` are values. A user's text gets in only through repr, so it is never code."""
    parts = [
        *arguments,
        *(
            f"{name}={pformat(value, width=_WIDTH - 20, compact=True, sort_dicts=False)}"
            for name, value in named.items()
        ),
    ]
    line = f"{opening}({', '.join(parts)})"
    return (
        line
        if len(line) <= _WIDTH
        else f"{opening}(\n{textwrap.indent(''.join(part + ',' + chr(10) for part in parts), '    ')})"
    )


def _numbers(values: Any) -> str:
    texts = ("nan" if math.isnan(value) else repr(value).removesuffix(".0") for value in map(float, values))
    lines = textwrap.fill(", ".join(texts), _WIDTH - 4, break_on_hyphens=False)
    return f"[\n{textwrap.indent(lines, '    ')}\n]"


def needs_project(briefing: Briefing) -> bool:
    """Whether the run holds something that the uploaded files and flags cannot give, such as a correction."""
    space, data = briefing.space, briefing.space.data
    is_as_read = (
        bool(data.sources) and not data.sample and data.reading is not None and data.reading.dataset == data.dataset
    )
    is_as_read &= not data.options.told.layout
    edits, events = (
        _fields(space.edits).keys() - _EDIT_FLAGS,
        _fields(briefing.record.events).keys() - _EVENT_FLAGS - {"shared"},
    )
    return (
        not is_as_read or space.series_name not in space.dataset or bool(edits or events or briefing.record.departures)
    )


def command_arguments(briefing: Briefing) -> list[str]:
    """What follows `musim`: the uploaded files with flags where those say it all, or else the saved project."""
    space = briefing.space
    if needs_project(briefing):
        return ["forecast", file_stem(space.series.name) + ENDING, f"--horizon={space.horizon}"]
    files = [f"./{source.name}" if source.name.startswith("-") else source.name for source in space.data.sources]
    return [
        "forecast",
        *files,
        *(f"--{flag}" if value is True else f"--{flag}={value}" for flag, value in _flags(space)),
    ]


def _flags(space: Workspace) -> Iterator[tuple[str, object]]:
    yield from _reading_flags(space.data.options.told)
    if len(space.dataset) > 1:
        yield "series", space.series_name
    yield from _fields(space.edits).items()
    if kind := space.series.measure.kind:
        yield "kind", kind
    # A unit such as % decides the kind and the ceiling, and so the forecast.
    if (unit := space.chosen(Description).unit) is not None:
        yield "unit", unit
    if space.season_length:
        yield "season-length", space.season_length
    if space.spec.hierarchy.fixed_boundaries:
        yield "fixed-boundaries", True
    yield from _event_flags(space.events)
    yield "model", space.model.name
    for name, value in _fields(space.model).items():
        yield "set", f"{name}={','.join(map(str, value)) if isinstance(value, list) else value}"
    yield "horizon", space.horizon


def _reading_flags(options: ReadOptions) -> Iterator[tuple[str, object]]:
    for name, value in _fields(options).items():
        flag = name.replace("_", "-")
        if name == "header":
            yield flag, "{}-{}".format(*value) if value[0] else 0
        elif isinstance(value, list):
            yield from ((flag.removesuffix("s"), part) for part in value)
        else:
            yield flag, {"\t": "tab", " ": "space"}.get(value, value)


def _event_flags(events: Events) -> Iterator[tuple[str, object]]:
    if isinstance(windows := events.disruption, tuple):
        yield "disruption", ",".join(window.code for window in windows) or "none"
    elif windows != "auto":
        yield "disruption", windows
    if (holidays := events.holidays) != "auto":
        yield "holidays", holidays if isinstance(holidays, str) else ",".join(holidays) or "none"


def command_line(arguments: Sequence[str]) -> str:
    return " ".join(["musim", *map(_quoted, arguments)])


def _quoted(argument: str) -> str:
    """Double quotes work on Windows too, so they are used unless a shell would act on something inside them."""
    if re.fullmatch(r"[\w./:=,+-]+", argument):
        return argument
    return shlex.quote(argument) if re.search(r'["$`\\!\n]', argument) else f'"{argument}"'
