"""The arguments and flags that say what to read, shared by every command."""

from __future__ import annotations

import functools
import shlex
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import click

from forecasting.cli.terminal import say, warn
from forecasting.errors import InputError
from forecasting.export.files import write_bytes
from forecasting.measures import KINDS
from forecasting.periods import FREQUENCIES
from forecasting.reading import Edits, Layout, Question, Reading, ReadOptions, Source, limits, read
from forecasting.reading.checks import concerning
from forecasting.reading.layout.fitting import Misfit
from forecasting.reading.misreading import mending_option
from forecasting.reading.options import DERIVED, YEAR_STARTS, parse_header
from forecasting.text import first_few, message, phrase, sentences

STANDARD_INPUT = "standard input"
_REPEATABLE = ("sheets", "add_sheets", "time_columns", "value_columns", "key_columns", "skip_columns")


@dataclass(frozen=True)
class DataRequest:
    """What the command line asked to be read. `measure` holds the fields of `Measure` that it overrides."""

    files: tuple[str, ...]
    options: ReadOptions
    edits: Edits
    series: tuple[str, ...]
    measure: dict[str, str] = field(default_factory=dict)
    save_layout: Path | None = None


def _choice(flag: str, *choices: str, help: str, default: str | None = None) -> Callable[..., Any]:
    return click.option(flag, type=click.Choice(choices), default=default, help=help)


_PARAMETERS = (
    click.argument("files", metavar="FILE...", nargs=-1, required=True),
    click.option("--series", multiple=True, metavar="NAME", help="Use this series; repeatable. Default: all."),
    click.option("--start", metavar="PERIOD", help="Leave out periods before this one, such as 2019-01."),
    click.option("--end", metavar="PERIOD", help="Leave out periods after this one."),
    _choice(
        "--kind",
        *KINDS,
        help="An amount that adds up, a share with a ceiling, a price or stock that averages, "
        "or a running total. Default: found from each series.",
    ),
    click.option("--unit", metavar="TEXT", help="What is counted, such as passengers. Default: as the file says."),
    _choice("--gaps", "missing", "interpolate", "zero", default="missing", help="What to put in a series' gaps."),
    click.option("--sheet", "sheets", multiple=True, metavar="NAME", help="Read this sheet; repeatable. Default: all."),
    click.option("--header", metavar="ROWS", default="", help="The header's rows: 5, 3-5, or 0 for none."),
    click.option(
        "--time-column", "time_columns", multiple=True, metavar="COLUMN", help="Periods' title or letter; repeatable."
    ),
    click.option(
        "--value-column", "value_columns", multiple=True, metavar="COLUMN", help="Values' title or letter; repeatable."
    ),
    click.option(
        "--key-column", "key_columns", multiple=True, metavar="COLUMN", help="A column that names series; repeatable."
    ),
    click.option(
        "--skip-column", "skip_columns", multiple=True, metavar="COLUMN", help="A column to leave out; repeatable."
    ),
    click.option(
        "--add-sheet", "add_sheets", multiple=True, metavar="NAME", help="Read a sheet that was set aside; repeatable."
    ),
    click.option(
        "--include",
        multiple=True,
        type=click.Choice(list(DERIVED)),
        help="Read derived figures of this kind too; repeatable.",
    ),
    click.option(
        "--month-from-names", is_flag=True, help="Take each table's month or quarter from its title, sheet or file."
    ),
    click.option("--buddhist-years", is_flag=True, help="Read 2567 as 2024, even where nothing is in Thai."),
    _choice(
        "--records", "add", "count", "no", help="Whether each row is a booking: add up its people, or count the rows."
    ),
    click.option(
        "--without", multiple=True, metavar="COLUMN=LABEL", help="Leave out rows with this label; repeatable."
    ),
    click.option("--layout", type=click.File("rb"), metavar="FILE", help="Read by a layout that was saved."),
    click.option(
        "--save-layout",
        type=click.Path(dir_okay=False, path_type=Path),
        help="Write out the layout that the files were read by.",
    ),
    _choice("--year-starts", *YEAR_STARTS, help="The month in which a financial year begins."),
    _choice("--decimal", "point", "comma", help="The decimal mark: 1,234.5 or 1.234,5."),
    _choice("--day-order", "day_first", "month_first", "year_first", help="How to read a date such as 01/02/03."),
    _choice("--frequency", *FREQUENCIES, help="Which periods to read, or to aggregate to."),
    click.option("--first-period", metavar="PERIOD", help="Where the data begins, if the file does not say."),
    _choice("--aggregate", "sum", "mean", help="How shorter periods, such as days, make longer ones."),
    _choice("--duplicates", "last", "first", "sum", "mean", help="What to do with two values for one period."),
    click.option("--encoding", metavar="NAME", help="A text file's encoding, such as cp1250."),
    click.option("--separator", metavar="CHARACTER", help="A text file's separator: a character, tab or space."),
)


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add FILE... and the reading flags to a command, which receives them all as `data: DataRequest`."""

    @functools.wraps(command)
    def gathered(*arguments: Any, **given: Any) -> Any:
        given["header"] = parse_header(given["header"])
        if file := given["layout"]:
            given["layout"] = Layout.from_json(file.read(limits.FILE_BYTES + 1), file.name)
        options = ReadOptions(**{name: given.pop(name) for name in ReadOptions.model_fields})
        edits = Edits(start=given.pop("start"), end=given.pop("end"), gaps=given.pop("gaps"))
        measure = {name: value for name in ("kind", "unit") if (value := given.pop(name)) is not None}
        data = DataRequest(given.pop("files"), options, edits, given.pop("series"), measure, given.pop("save_layout"))
        return command(*arguments, data=data, **given)

    for parameter in reversed(_PARAMETERS):
        parameter(gathered)
    return gathered


def _flag(option: str, value: str = "") -> str:
    """How a field of `ReadOptions` is set on the command line."""
    name = (option.removesuffix("s") if option in _REPEATABLE else option).replace("_", "-")
    return f"--{name} {value}".strip()


def _with_flag(finding: str, option: str, choices: Iterable[str] = ()) -> str:
    return sentences(finding, phrase("Use {flag}.", flag=_flag(option, "|".join(choices))))


def load_reading(data: DataRequest, options_for: Callable[[list[Source | str]], ReadOptions] | None = None) -> Reading:
    """Read the files whole, and print what was done to standard error. A file named - is standard input."""
    sources = [_standard_input() if name == "-" else name for name in data.files]
    try:
        options = options_for(sources) if options_for else data.options
        reading = read(*sources, options=options)
    except Misfit:
        raise
    except Question as question:
        raise InputError(_with_flag(question.message, question.option, question.choices)) from question
    if data.save_layout:
        write_bytes(options.saved(reading.layout), data.save_layout)
    notes, warnings = reading.notes, reading.warnings
    if names := [name for name in data.series if name in reading.dataset.names]:
        notes, warnings = (concerning(findings, reading.dataset, names) for findings in (notes, warnings))
    say(*notes, *data.edits.describe())
    if flags := first_few((_flag(item.option, shlex.quote(item.value)) for item in reading.set_aside), 6):
        say(message("reading.how_to_bring_back", "To read what was set aside, use {flags:or}.", flags=flags))
    warn(*(_with_flag(one, option) if (option := mending_option(one)) else one for one in warnings))
    return reading


def _standard_input() -> Source:
    return Source(STANDARD_INPUT, sys.stdin.buffer.read(limits.FILE_BYTES + 1))
